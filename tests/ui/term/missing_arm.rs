use welltyped::prelude::*;

fn main() {
    let _ = term! { [v: Option<bool>] => match v { Some(true) => 1, None => 0 } };
}

//~ this match does not cover `Some(false)`
