use welltyped::prelude::*;

gadt! {
    enum Index<G, T> {
        Here -> Index<HCons<T, G>, T>,
        There<A>(Index<G, T>) -> Index<HCons<A, G>, T>,
    }
    enum Tm<G, T> {
        #[variable]
        Var(Index<G, T>),
    }
}

fn swap(term: &Tm<HList![i64], i64>) -> Tm<HList![i64, bool], i64> {
    term.weaken() //~ bool
}

fn main() {}
