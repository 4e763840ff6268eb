use welltyped::prelude::*;

gadt! {
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
        Flag(bool) -> Expr<bool>,
        Fst<A, B>(Expr<(A, B)>) -> Expr<A>,
    }
}

fn convert<T, U: Carry>(expr: &Expr<T>) -> Option<U> {
    match_gadt!(expr: Expr<T> => Option<U> {
        Expr::Int(n) => Some(*n),
        _ => None,
    })
}

fn main() {}

//~ `U`
//~ `i64`
