use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let k = 2; { fn scale(n: i64) -> i64 { n * k } scale(1) } };
}

//~ a `fn` or `const` cannot use a `let` variable or parameter around it
//~ help: pass `k` as a parameter, or use a closure
