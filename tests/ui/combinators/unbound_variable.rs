use welltyped::prelude::*;
use welltyped::typenum::U0;

fn main() {
    let _: Term<HNil, i64> = Term::var::<U0>();
}
