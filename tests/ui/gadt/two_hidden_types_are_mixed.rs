use welltyped::prelude::*;

gadt! {
    enum Boxed {
        Of<A>(A),
    }
}

fn main() {
    Boxed::Of(1).open(|BoxedNode::Of(number)| {
        let mut numbers = vec![number.clone()];
        Boxed::Of("one").open(|BoxedNode::Of(text)| numbers.push(text.clone()));
    });
}
