use welltyped::prelude::*;

fn main() {
    let _ = rules! { i64 { x * 1 => x } };
}

//~ cannot find `x` in this term
//~ help: write `~x` for a hole, or `#x` to match what Rust gives
