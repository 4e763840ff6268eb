welltyped::gadt! {
    #[derive(Witness)]
    enum Ty<T> {
        Int -> Ty<i64>,
        List<A> -> Ty<Vec<A>>,
    }
}

fn main() {}

//~ two values of `List` may differ in `A`, so `Witness` cannot be derived: give it a field such as `Ty<A>`
