use welltyped::prelude::*;

gadt! {
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
        Flag(bool) -> Expr<bool>,
        Fst<A, B>(Expr<(A, B)>) -> Expr<A>,
    }
}

fn literal(expr: &Expr<i64>) -> i64 {
    match_gadt!(expr: Expr<i64> { Expr::Int(n) => *n })
}

fn main() {}

//~ this match has no arm for `Expr::Fst`
