use welltyped::prelude::*;

#[derive(Clone, Type)]
struct Order {
    total: f64,
    count: u32,
}

fn main() {}
