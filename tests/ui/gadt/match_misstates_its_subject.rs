use welltyped::prelude::*;

gadt! {
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
        Flag(bool) -> Expr<bool>,
        Fst<A, B>(Expr<(A, B)>) -> Expr<A>,
    }
}

// With this head, `Flag` would need no arm.
fn is_int<T>(expr: &Expr<T>) -> bool {
    match_gadt!(expr: Expr<i64> { Expr::Int(_) => true, Expr::Fst(_) => false })
}

fn main() {}

//~ `&Expr<i64>`
//~ `&&Expr<T>`
