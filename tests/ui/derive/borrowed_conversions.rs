use welltyped::prelude::*;

#[derive(Clone)]
struct Wide([i64; 4]);

impl Type for Wide {
    const BRIDGE: welltyped::derive::Bridge<Self> = <i64 as Type>::BRIDGE;
}

fn main() {}

//~ `Bridge<Wide>`
//~ `Bridge<i64>`
