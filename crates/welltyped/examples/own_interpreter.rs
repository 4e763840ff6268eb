//! A tagless interpreter for the whole language, which counts the operations that a program performs.
//!
//! No case tests a type. rustc checks each against its typing rule.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use welltyped::interpret::{Env, Exit, Interpreter, Outcome};
use welltyped::prelude::*;
use welltyped::{Node, Over, Pat, Value};

/// How often each operation has run.
#[derive(Default)]
pub struct Counter(pub Mutex<BTreeMap<String, u64>>);

impl Counter {
    fn count(&self, name: &str) {
        *self.0.lock().unwrap().entry(name.into()).or_default() += 1;
    }
}

impl Interpreter for Counter {
    fn eval<G, T>(&self, term: &Term<G, T>, env: &mut Env<G>) -> Outcome<T> {
        term.open(|node| match node {
            Node::Lit(value) => Ok(value.clone()),
            Node::Var(var) => Ok(env.get(*var)),
            Node::Read(var) => Ok(env.read(*var)),
            Node::Prim(prim, args) => {
                let args = env.eval_args(args)?;
                self.count(prim.name());
                env.apply(prim, &args)
            }
            Node::If(test, yes, no) => match env.eval(test)?.get() {
                true => env.eval_tail(yes),
                false => env.eval_tail(no),
            },
            Node::Let(pat, value, body) => {
                let value = env.eval(value)?;
                let result = env.matching(pat, &value, |env| env.eval_tail(body))?;
                result.ok_or_else(Exit::no_match)
            }
            Node::Match(subject, arms) => {
                let subject = env.eval(subject)?;
                for arm in arms {
                    let result = arm.open(|pat, guard, body| {
                        env.matching(pat, &subject, |env| match guard {
                            Some(guard) if !env.eval(guard)?.get() => Ok(None),
                            _ => env.eval_tail(body).map(Some),
                        })
                    })?;
                    if let Some(Some(result)) = result {
                        return Ok(result);
                    }
                }
                Err(Exit::no_match())
            }
            Node::Lambda(lambda) => env.close(lambda),
            Node::Call(is_function, function, args) => {
                let function = env.eval(function.cast(*is_function))?;
                let args = env.eval_args(args)?;
                self.count("call");
                env.call(&function, &args)
            }
            Node::Rec(functions, body) => env.define(functions, |env| env.eval_tail(body)),
            Node::Assign(is_unit, place, prim, operand) => {
                let operand = env.eval(operand)?;
                self.count("assign");
                Ok(env.assign(place, prim, operand)?.cast(*is_unit))
            }
            Node::While(is_unit, test, body) => {
                while env.eval(test)?.get() {
                    env.eval(body)?;
                }
                Ok(Value::new(()).cast(*is_unit))
            }
            Node::For(is_unit, pat, over, body) => {
                match over {
                    Over::Range(is_int, start, end) => {
                        let range = env.eval(start)?.get()..env.eval(end)?.get();
                        each(range.map(|n| Value::new(n).cast(*is_int)), pat, body, env)?
                    }
                    Over::RangeInclusive(is_int, start, end) => {
                        let range = env.eval(start)?.get()..=env.eval(end)?.get();
                        each(range.map(|n| Value::new(n).cast(*is_int)), pat, body, env)?
                    }
                    Over::Elements(vector) => each(env.eval(vector)?.items(), pat, body, env)?,
                    _ => return env.eval_builtin(term),
                }
                Ok(Value::new(()).cast(*is_unit))
            }
            // A form that a later release adds.
            _ => env.eval_builtin(term),
        })
    }
}

/// Runs `body` once for each item, with `pat` bound to it.
fn each<G, H, A>(
    items: impl Iterator<Item = Value<A>>,
    pat: &Pat<A, G, H>,
    body: &Term<H, ()>,
    env: &mut Env<G>,
) -> Result<(), Exit> {
    for item in items {
        let turn = env.matching(pat, &item, |env| env.eval(body))?;
        turn.ok_or_else(Exit::no_match)?;
    }
    Ok(())
}

fn main() -> Result<(), Fault> {
    let fib = term! { [n: i64] =>
        fn fib(n: i64) -> i64 { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }
        fib(n)
    };
    let counter = Arc::new(Counter::default());
    let value = counter.run(&fib, hlist![10], &Limits::default())?;
    println!("{} took {:?}", value.get(), counter.0.lock().unwrap());
    Ok(())
}
