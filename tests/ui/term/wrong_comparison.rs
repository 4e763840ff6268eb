use welltyped::prelude::*;

fn main() {
    let _ = term! { [n: i64] => n < 2.5 };
}

//~ `Expr<i64>`
//~ `Expr<f64>`
