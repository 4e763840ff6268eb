welltyped::gadt! {
    enum Expr<T> {
        Map<A>(fn(A) -> T, Expr<A>),
    }
}

fn main() {}

//~ this field would depend on what `T` is, which the variant does not keep: a type variable may stand alone or index a `gadt!` type, inside tuples, arrays, `Vec`, `Option` and `Box`
