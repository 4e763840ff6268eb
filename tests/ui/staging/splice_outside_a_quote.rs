use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => 1 + ~lift(2) };
}
