use welltyped::prelude::*;

#[derive(Clone, Type)]
struct Order {
    total: f64,
    count: u32,
}

fn main() {}

//~ `u32` is not a type of the object language
//~ not an object type
//~ numbers are `i64` and `f64`; for a type of your own, add `#[derive(Type)]`
