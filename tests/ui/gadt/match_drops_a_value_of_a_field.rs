use welltyped::prelude::*;

gadt! {
    enum Expr<T> {
        Flag(Option<bool>) -> Expr<bool>,
    }
}

fn eval(expr: &Expr<bool>) -> bool {
    match_gadt!(expr: Expr<bool> { Expr::Flag(Some(true)) => true, Expr::Flag(None) => false })
}

fn main() {}

//~ Some(false)
