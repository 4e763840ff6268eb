use welltyped::prelude::*;

gadt! {
    #[derive(Witness)]
    enum Ty<T> {
        Int -> Ty<i64>,
    }
}

fn convert<A, B>(a: &Ty<A>) -> Option<Same<A, B>> {
    a.same(a)
}

fn main() {}

//~ `&Ty<B>`
//~ `&Ty<A>`
