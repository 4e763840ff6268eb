use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let x = 1; x = 2; x };
}

//~ cannot change `x`, which is not mutable
//~ help: bind it with `let mut x`
