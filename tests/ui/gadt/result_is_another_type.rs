welltyped::gadt! {
    enum Expr<T> {
        Int(i64) -> i64,
    }
}

fn main() {}
