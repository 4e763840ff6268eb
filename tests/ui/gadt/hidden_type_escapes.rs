use welltyped::prelude::*;

gadt! {
    enum Boxed {
        Of<A>(A),
    }
}

fn main() {
    // Even a value that lives for ever does not make its brand `'static`.
    let boxed: &'static Boxed = Box::leak(Box::new(Boxed::Of(1)));
    boxed.open(|BoxedNode::Of(value)| {
        let _: Box<dyn std::any::Any> = Box::new(value.clone());
    });
}
