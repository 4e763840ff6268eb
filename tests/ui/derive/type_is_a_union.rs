use welltyped::prelude::*;

#[derive(Clone, Copy, Type)]
union Bits {
    int: i64,
    float: f64,
}

fn main() {}

//~ programs cannot look inside a union: add `#[welltyped(opaque)]`
