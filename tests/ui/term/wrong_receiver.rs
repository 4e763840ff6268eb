use welltyped::prelude::*;

fn main() {
    let _ = term! { [n: i64] => n.sqrt() };
}

//~ `Expr<f64>`
//~ `Expr<i64>`
