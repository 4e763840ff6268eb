use welltyped::prelude::*;

gadt! {
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
        Fst<A, B>(Expr<(A, B)>) -> Expr<A>,
    }
}

fn literal<T>(expr: &Expr<T>) {
    expr.open(|node| match node {
        ExprNode::Int(is, _) => is.absurd(),
        ExprNode::Fst(..) => {}
    })
}

fn main() {}
