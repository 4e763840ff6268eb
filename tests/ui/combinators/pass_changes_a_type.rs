use welltyped::prelude::*;
use welltyped::Node;

fn prune<G, T>(term: &Term<G, T>) -> Term<G, T> {
    term.open(|node| -> Term<G, T> {
        match node {
            Node::If(test, _, _) => test.clone(),
            _ => term.clone(),
        }
    })
}

fn main() {}

//~ `Term<G, T>`
//~ `Term<G, bool>`
