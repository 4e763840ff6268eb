welltyped::gadt! {
    enum Tm<G, T> {
        #[variable]
        Var(usize),
    }
}

fn main() {}

//~ a `#[variable]` holds a de Bruijn index with the indices of its term, declared in the same `gadt!`, as in `enum Index<G, T> { Here -> Index<HCons<T, G>, T>, There<A>(Index<G, T>) -> Index<HCons<A, G>, T> }`
