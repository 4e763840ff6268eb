use welltyped::prelude::*;
use welltyped::build::{arm, lit, match_};

fn main() {
    let _: Term<HNil, i64> = match_(lit(1_i64), [arm(pat::boolean(true), lit(0))]);
}

//~ `Arm<HNil, i64, _>`
//~ `Arm<HNil, bool, i64>`
