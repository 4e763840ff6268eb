use welltyped::prelude::*;

fn main() {
    let limit = 10_i64;
    let _ = term! { [x: i64] => x < limit };
}
