welltyped::gadt! {
    enum Expr<T> {
        Int(i64) -> i64,
    }
}

fn main() {}

//~ a variant of `Expr` must give `Expr<…>`
