use welltyped::prelude::*;

fn main() {
    let count = vec![1].len();
    let _ = term! { [] => #count };
}
