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
