use welltyped::prelude::*;
use welltyped::typenum::U2;

fn main() {
    let _: Term<HList![i64, i64], i64> = Term::var::<U2>();
}

//~ this variable is not in scope
//~ the environment has no variable with this index
//~ indices count from `U0`, the innermost variable
