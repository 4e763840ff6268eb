use welltyped::prelude::*;

fn main() {
    let _: Term<HList![bool], i64> = term! { [x: i64] => x };
}

//~ `&Variables<HCons<bool, HNil>>`
//~ `&Variables<HCons<i64, HNil>>`
