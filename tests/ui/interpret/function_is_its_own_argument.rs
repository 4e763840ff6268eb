use welltyped::interpret::{Env, Outcome};
use welltyped::{Node, Term};

fn eval<G, T>(term: &Term<G, T>, env: &mut Env<G>) -> Outcome<T> {
    term.open(|node| match node {
        Node::Call(is_function, function, _) => {
            let function = env.eval(function.cast(*is_function))?;
            env.call(&function, &function)
        }
        _ => env.eval_builtin(term),
    })
}

fn main() {}
