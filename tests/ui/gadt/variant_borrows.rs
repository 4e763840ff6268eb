welltyped::gadt! {
    enum Expr<'a, T> {
        Text(String) -> Expr<String>,
    }
}

fn main() {}

//~ a `gadt!` type cannot borrow, since a variant could hide the borrow and outlive it; hold an owned value
