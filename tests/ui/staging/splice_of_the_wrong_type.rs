use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => quote { if ~(quote { 1 }) { 2 } else { 3 } } };
}

//~ `Expr<bool>`
//~ `Expr<i64>`
