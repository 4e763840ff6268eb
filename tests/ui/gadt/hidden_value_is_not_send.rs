use welltyped::prelude::*;

gadt! {
    enum Boxed {
        Of<A>(A),
    }
}

fn main() {
    Boxed::Of(std::rc::Rc::new(1));
}
