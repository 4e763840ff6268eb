use welltyped::prelude::*;
use welltyped::Is;

fn main() {
    let _ = build::lit::<HNil, i64>(1).cast::<bool>(Is::REFL);
}

//~ `Is<i64, bool>`
//~ `Is<_, _>`
