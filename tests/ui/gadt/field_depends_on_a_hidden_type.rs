welltyped::gadt! {
    enum Expr<T> {
        Map<A>(fn(A) -> T, Expr<A>),
    }
}

fn main() {}
