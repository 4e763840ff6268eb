use welltyped::{Hidden, Node, prelude::*};

/// `let x = value; body` to `body`
fn drop_let<'g>(term: &Term<Hidden<'g>, i64>) -> Option<Term<Hidden<'g>, i64>> {
    term.open(|node| match node {
        Node::Let(_, _, body) => Some(body.clone()),
        _ => None,
    })
}

fn main() {
    let _ = Rules::new().on::<i64>(drop_let);
}
