use welltyped::{Node, prelude::*};

fn main() {
    // `if c { a } else { b }` to `c`
    let _ = Rules::new().on_any(|term| {
        term.open(|node| match node {
            Node::If(test, _, _) => Some(test.clone()),
            _ => None,
        })
    });
}

//~ `Option<Term<Hidden<'_>, Hidden<'_>>>`
//~ `Option<Term<Hidden<'_>, bool>>`
