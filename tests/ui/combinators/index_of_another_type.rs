use welltyped::prelude::*;
use welltyped::typenum::U1;

fn main() {
    let _: Term<HList![i64, bool], i64> = Term::var::<U1>();
}

//~ `i64`
//~ `bool`
