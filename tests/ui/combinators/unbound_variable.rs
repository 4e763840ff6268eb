use welltyped::prelude::*;
use welltyped::typenum::U0;

fn main() {
    let _: Term<HNil, i64> = Term::var::<U0>();
}

//~ this variable is not in scope
//~ the environment has no variable with this index
//~ indices count from `U0`, the innermost variable
