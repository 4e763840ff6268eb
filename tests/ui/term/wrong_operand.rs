use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => 1 + 2.0 };
}

//~ `f64`
//~ `i64`
//~ no such operator for these types
