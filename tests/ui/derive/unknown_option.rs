use welltyped::prelude::*;

#[derive(Clone, Type)]
#[welltyped(hidden)]
struct Socket(u16);

fn main() {}

//~ expected `opaque` or `crate = path`
