use welltyped::prelude::*;

gadt! {
    enum Index<G, T> {
        Here -> Index<HCons<T, G>, T>,
        There<A>(Index<G, T>) -> Index<HCons<A, G>, T>,
    }
    enum Tm<G, T> {
        #[variable]
        Var(Index<G, T>),
        Embed(Term<G, T>),
    }
}

fn main() {}

//~ substitution cannot reach the variables in this field: `G`, perhaps under binders, must be the first index of a term that is declared in the same `gadt!`
