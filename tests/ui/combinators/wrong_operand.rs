use welltyped::prelude::*;

fn main() {
    let _ = build::lit::<HNil, i64>(1) + true;
}

//~ `bool`
//~ `i64`
//~ no such operator for these types
