use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let mut n = 1; quote { n = 2 } };
}
