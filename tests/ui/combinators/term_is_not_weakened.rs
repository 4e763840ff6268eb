use welltyped::prelude::*;
use welltyped::typenum::U0;

fn main() {
    let outer: Term<HList![i64], i64> = Term::var::<U0>();
    let _: Term<HList![i64], i64> = build::let_(pat::bind("x"), build::lit(true), outer);
}

//~ `Term<HCons<bool, HCons<i64, HNil>>, i64>`
//~ `Term<HCons<i64, HNil>, i64>`
