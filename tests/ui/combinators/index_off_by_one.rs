use welltyped::prelude::*;
use welltyped::typenum::U2;

fn main() {
    let _: Term<HList![i64, i64], i64> = Term::var::<U2>();
}
