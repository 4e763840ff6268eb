use welltyped::prelude::*;

fn main() {
    let double = |n: i64| n * 2;
    let _ = term! { [] => #double(5) };
}
