use welltyped::prelude::*;

fn main() {
    let _ = term! { [n: i64] => if n + 1 { 1 } else { 2 } };
}

//~ `Expr<bool>`
//~ `Expr<i64>`
