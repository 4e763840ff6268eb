use welltyped::prelude::*;

gadt! {
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
        Fst<A, B>(Expr<(A, B)>) -> Expr<A>,
    }
}

fn eval<T: Carry>(expr: &Expr<T>) -> T {
    expr.open(|node| match node {
        ExprNode::Int(is, n) => is.cast(*n),
        ExprNode::Fst(is, pair) => is.cast(eval(pair).1),
    })
}

fn main() {}

//~ `'A'`
//~ `'B'`
