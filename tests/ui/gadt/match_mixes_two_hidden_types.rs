use welltyped::prelude::*;

gadt! {
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
        Flag(bool) -> Expr<bool>,
        Fst<A, B>(Expr<(A, B)>) -> Expr<A>,
    }
}

fn second<T>(a: &Expr<T>, b: &Expr<T>) -> bool {
    match_gadt!(a: Expr<T>, b: Expr<T> {
        // The first parts have one type, but nothing relates the second parts.
        Expr::Fst(a), Expr::Fst(b) => [a, b].len() == 2,
        _ => false,
    })
}

fn main() {}
