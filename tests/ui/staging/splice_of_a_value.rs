use welltyped::prelude::*;

fn main() {
    let _ = term! { [n: i64] => quote { 1 + ~n } };
}

//~ `Expr<Code<_, _>>`
//~ `Expr<i64>`
