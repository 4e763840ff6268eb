use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => 1 + ~lift(2) };
}

//~ this splice is outside any quote
//~ help: in `term!`, what runs before the program is Rust: write `#(…)`
