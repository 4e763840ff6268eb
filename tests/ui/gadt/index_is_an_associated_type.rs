welltyped::gadt! {
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
        Next<I: Iterator>(Expr<I>) -> Expr<I::Item>,
        Sum<A: std::ops::Add>(Expr<A>) -> Expr<<A as std::ops::Add>::Output>,
    }
}

fn main() {
    Expr::Int(1);
}

//~ an associated type of `I` cannot be worked out once `I` is hidden; give it a variable of its own, and relate the two with a `gadt!` witness
//~ an associated type of `A` cannot be worked out once `A` is hidden; give it a variable of its own, and relate the two with a `gadt!` witness
