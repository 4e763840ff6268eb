use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => fn half(x: f64) -> f64 { x / 2.0 } half(3) };
}

//~ `Expr<f64>`
//~ `Expr<i64>`
