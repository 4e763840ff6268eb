use welltyped::prelude::*;

fn main() {
    let _ = rules! { i64 { x * 1 => x } };
}
