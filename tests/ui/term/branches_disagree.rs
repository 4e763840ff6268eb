use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => if true { 1 } else { false } };
}

//~ `Expr<i64>`
//~ `Expr<bool>`
