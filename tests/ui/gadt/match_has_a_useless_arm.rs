use welltyped::prelude::*;

gadt! {
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
        Flag(bool) -> Expr<bool>,
        Fst<A, B>(Expr<(A, B)>) -> Expr<A>,
    }
}

fn is_int<T>(expr: &Expr<T>) -> bool {
    match_gadt!(expr {
        _ => false,
        Expr::Int(_) => true,
    })
}

fn main() {}

//~ this arm is never reached: those before it cover its cases
