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

fn replace(body: &Tm<HList![i64], i64>, value: &Tm<HNil, bool>) -> Tm<HNil, i64> {
    body.substitute(value) //~ bool
}

fn main() {}
