use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => loop { 1 } };
}
