welltyped::gadt! {
    enum Expr<'a, T> {
        Text(String) -> Expr<String>,
    }
}

fn main() {}
