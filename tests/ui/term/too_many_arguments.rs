use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let double = |x: i64| x * 2; double(1, 2) };
}
