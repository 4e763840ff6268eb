use welltyped::prelude::*;

fn main() {
    let limit = 10_i64;
    let _ = term! { [x: i64] => x < limit };
}

//~ cannot find `limit` in this term
//~ help: write `#limit` for a Rust value, term or host function, or declare a variable in a header: `[limit: i64] => …`
