use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => 9223372036854775808 };
}
