welltyped::gadt! {
    #[derive(Copy)]
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
        Neg(Expr<i64>) -> Expr<i64>,
    }
}

fn main() {}
