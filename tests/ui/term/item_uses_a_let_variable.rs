use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let k = 2; { fn scale(n: i64) -> i64 { n * k } scale(1) } };
}
