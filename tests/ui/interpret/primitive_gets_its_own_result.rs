use welltyped::interpret::{Env, Outcome};
use welltyped::{Node, Term};

fn eval<G, T>(term: &Term<G, T>, env: &mut Env<G>) -> Outcome<T> {
    term.open(|node| match node {
        Node::Prim(prim, _) => {
            let result = env.eval_builtin(term)?;
            env.apply(prim, &result)
        }
        _ => env.eval_builtin(term),
    })
}

fn main() {}
