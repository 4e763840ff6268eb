use welltyped::prelude::*;

fn main() {
    let _ = rules! { f64 { ~x * 1 => x } };
}
