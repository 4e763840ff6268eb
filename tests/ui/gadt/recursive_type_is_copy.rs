welltyped::gadt! {
    #[derive(Copy)]
    enum Expr<T> {
        Int(i64) -> Expr<i64>,
        Neg(Expr<i64>) -> Expr<i64>,
    }
}

fn main() {}

//~ a type that holds itself cannot be `Copy`; it is cheap to clone as it is
