use welltyped::prelude::*;

gadt! {
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
        Flag(bool) -> Expr<bool>,
        Fst<A, B>(Expr<(A, B)>) -> Expr<A>,
    }
}

fn eval<T: Carry>(expr: &Expr<T>) -> T {
    match_gadt!(expr: Expr<T> => T {
        Expr::Int(n) => *n,
        Expr::Flag(flag) => i64::from(*flag), //~ bool
        Expr::Fst(pair) => eval(pair).0,
    })
}

fn main() {}
