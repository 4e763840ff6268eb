use welltyped::gadt::expansion::{Holds, Injective};

// `lower` would prove any two types the same.
struct Constant;

impl Injective for Constant {
    type Of<A, B, C, D, E, F, G, H> = ();
}

impl Holds<Constant> for () {
    type Part = i64;
}

fn main() {}
