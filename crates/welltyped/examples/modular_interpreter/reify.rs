//! From values back to syntax, for `unquote`.
//!
//! A function becomes its own code, inside a `let` for each variable that it captured. The values
//! of those are reified in turn, so the result is closed and no binder around it can capture it.

use crate::floats::Floats;
use crate::quotes::{Code, Meta, Quotes, Staged};
use crate::typed::Typed;
use welltyped::modular::stock::{Arith, Boolean, Closure, Func, State};
use welltyped::modular::{
    Analysis, Env, Error, ErrorKind, Fold, Has, Name, Outcome, Semantics, Syntax, Tree, Values,
};
use welltyped::with_stack;

/// Code that evaluates to `value`.
pub fn reify(value: &Staged) -> Result<Code, Error> {
    if let Some(function) = value.get() {
        return with_stack(|| reify_function(function));
    }
    let code = (value.get().copied().map(Arith::num))
        .or_else(|| value.get().copied().map(Floats::float))
        .or_else(|| value.get().copied().map(Boolean::bool))
        .or_else(|| value.get().map(|()| State::unit()))
        .or_else(|| value.get().cloned().map(Quotes::quote));
    code.ok_or_else(|| Error::new(ErrorKind::Other, "a cell cannot become code"))
}

fn reify_function(function: &Closure<Typed<Meta>, Staged>) -> Result<Code, Error> {
    let (code, mut captures) = (function.code(), Captures::default());
    code.fold_with(&Scoping, &mut captures)?;
    captures.found.iter().try_rfold(code, |code, name| {
        let value = reify(function.env().lookup(name)?)?;
        Ok(Func::let_(name, value, code))
    })
}

/// The analysis that finds the free variables of a function. Names inside a quote are not uses.
#[derive(Default)]
struct Captures {
    found: Vec<Name>,
    bound: Env<()>,
    level: usize,
}

impl Analysis for Captures {
    type Output = ();
    type Error = Error;
}

struct Scoping;

impl<L: Has<Func> + Has<Quotes>> Semantics<L, Captures> for Scoping {
    fn step(&self, tree: &Tree<L>, fold: &mut impl Fold<L, Captures>) -> Outcome<Captures> {
        if let Some(node) = tree.get::<Quotes>() {
            let (level, body) = node.enter(fold.level)?;
            return fold.run_in(|it| &mut it.level, level, body);
        }
        let (bound, body) = match tree.get::<Func>().filter(|_| fold.level == 0) {
            Some(Func::Var(name)) => {
                if fold.bound.lookup(name).is_err() && !fold.found.contains(name) {
                    fold.found.push(name.clone());
                }
                return Ok(());
            }
            Some(Func::Let(name, value, body)) => {
                fold.run(value)?;
                (fold.bound.bind(name, ()), body)
            }
            Some(Func::Lambda(param, _, body)) => (fold.bound.bind(param, ()), body),
            Some(Func::Recursive {
                name, param, body, ..
            }) => (fold.bound.bind(name, ()).bind(param, ()), body),
            _ => {
                return tree
                    .layer()
                    .children()
                    .try_for_each(|child| fold.run(child));
            }
        };
        fold.run_in(|it| &mut it.bound, bound, body)
    }
}
