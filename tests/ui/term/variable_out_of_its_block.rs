use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let a = { let inner = 1; inner }; a + inner };
}

//~ cannot find `inner` in this term
//~ help: write `#inner` for a Rust value, term or host function, or declare a variable in a header: `[inner: i64] => …`
