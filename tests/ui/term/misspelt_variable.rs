use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let width = 1; widht + 1 };
}
