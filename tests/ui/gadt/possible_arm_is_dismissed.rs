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

//~ this arm may be reached: `i64` is not known to differ from `T`
//~ this proof is not absurd
//~ if the two differ only in a part, `split` the proof first
