use welltyped::prelude::*;

fn main() {
    let _ = rules! { i64 { let y: i64 = ~_; ~body => body } };
}
