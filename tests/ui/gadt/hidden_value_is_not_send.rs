use welltyped::prelude::*;

gadt! {
    enum Boxed {
        Of<A>(A),
    }
}

fn main() {
    Boxed::Of(std::rc::Rc::new(1));
}

//~ a proof cannot cast a value of type
//~ bound a type parameter by `Carry`; a type of your own implements `Leaf`, and must be `Send + Sync`
//~ a `gadt!` value is cast by its own method, as in `expr.cast(is)`, and a term by `is.term(term)`
