use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => loop { 1 } };
}

//~ this language has no `loop`
//~ help: write `while condition { … }`, or a function that calls itself
