use welltyped::interpret::{Env, Outcome};
use welltyped::{Node, Term};

fn eval<G, T>(term: &Term<G, T>, env: &mut Env<G>) -> Outcome<T> {
    term.open(|node| match node {
        Node::Let(_, _, body) => env.eval(body),
        _ => env.eval_builtin(term),
    })
}

fn main() {}
