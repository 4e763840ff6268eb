use welltyped::prelude::*;

fn main() {
    let length = host::function("length").pure(|text: &str| text.len() as i64);
    let _ = term! { [] => #length(5) };
}

//~ `Expr<String>`
//~ `Expr<i64>`
