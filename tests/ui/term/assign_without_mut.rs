use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let x = 1; x = 2; x };
}
