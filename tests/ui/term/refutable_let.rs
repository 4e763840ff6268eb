use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let Some(x) = Some(1); x };
}

//~ this pattern does not cover `None`
//~ help: use `match` or `if let`
