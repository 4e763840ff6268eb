use welltyped::prelude::*;
use welltyped::Node;

fn drop_let<G, T>(term: &Term<G, T>) -> Term<G, T> {
    term.open(|node| -> Term<G, T> {
        match node {
            Node::Let(_, _, body) => body.clone(),
            _ => term.clone(),
        }
    })
}

fn main() {}

//~ `Term<G, T>`
