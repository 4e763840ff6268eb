use welltyped::prelude::*;

fn main() {
    let _ = rules! { i64 { if ~test { ~_ } else { ~_ } => test } };
}
