use welltyped::prelude::*;

type Pair<A> = (A, A);

gadt! {
    enum Shape<T> {
        Unit -> Shape<()>,
        Two -> Shape<(u8, u8)>,
    }
}

// The macro sees two names, and drops `Two`. rustc sees that they are one type.
fn is_unit(shape: &Shape<Pair<u8>>) -> bool {
    match_gadt!(shape: Shape<Pair<u8>> { Shape::Unit => true })
}

fn main() {}

//~ this arm may be reached: `(u8, u8)` is not known to differ from `(u8, u8)`
//~ this proof is not absurd
//~ if the two differ only in a part, `split` the proof first
