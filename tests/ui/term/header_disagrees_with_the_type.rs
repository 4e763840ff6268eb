use welltyped::prelude::*;

fn main() {
    let _: Term<HList![bool], i64> = term! { [x: i64] => x };
}
