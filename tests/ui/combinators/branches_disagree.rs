use welltyped::prelude::*;
use welltyped::build::{cond, lit};

fn main() {
    let _: Term<HNil, i64> = cond(lit(true), lit(1), lit(false));
}

//~ `i64`
//~ `bool`
