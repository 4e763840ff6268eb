//! Making function values, and stepping into them.

use super::bind::{bind, constant, matched, tuple_of};
use super::reduce::Reducer;
use crate::kernel::{Functions, Mapping, Memo, Node, SomeTerm, Term};
use crate::language::rebuild::{Rebuild, rebuild};
use crate::output::print::Spelling;
use crate::passes::traverse::unmoved;
use crate::runtime::{Fault, SomeValue};
use crate::support::with_stack;
use frunk::HNil;
use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Clone)]
struct Definition {
    /// Kept so that its address stays its own.
    _value: SomeValue,
    name: Option<Arc<str>>,
    lambda: SomeTerm<HNil>,
}

/// The function values that the stepper has made, by their addresses.
#[derive(Clone, Default)]
pub(super) struct FunctionTable(Arc<Mutex<HashMap<(u64, usize), Definition>>>);

impl FunctionTable {
    fn lock(&self) -> MutexGuard<'_, HashMap<(u64, usize), Definition>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn add<G>(&self, value: &SomeValue, name: Option<Arc<str>>, lambda: &SomeTerm<G>) {
        let definition = Definition {
            _value: value.clone(),
            name,
            lambda: closed(lambda),
        };
        self.lock().insert(value.address(), definition);
    }

    pub fn spell(&self, value: &SomeValue) -> Option<Spelling> {
        let Definition { name, lambda, .. } = self.lock().get(&value.address())?.clone();
        Some(match name {
            Some(name) => Spelling::Name(name.to_string()),
            None => Spelling::Term((&lambda).into()),
        })
    }
}

/// A term whose variables have all been given values, in another environment.
pub(super) fn closed<G, H>(term: &SomeTerm<G>) -> SomeTerm<H> {
    let closed = term.open(|term| term.closed().cloned().map(SomeTerm::from));
    closed.expect("no variable is left")
}

/// Replaces each read of a free variable by its current value, as making a closure does.
struct Freeze<'f> {
    variables: &'f [SomeValue],
    memo: &'f mut Memo,
}

impl Rebuild for Freeze<'_> {
    type Error = Infallible;

    fn child<G, H, T>(
        &mut self,
        term: &Term<G, T>,
        mapping: &Mapping<G, H>,
    ) -> Result<Term<H, T>, Infallible> {
        let (bound, variables) = (mapping.erased().binders_entered(), self.variables);
        if term.reach() <= bound {
            return Ok(unmoved(term, mapping));
        }
        if term.open(|node| matches!(node, Node::Read(_))) {
            let value = &variables[variables.len() - (term.reach() - bound)];
            return Ok(constant(value, term.rep()));
        }
        self.memo.get_or(term, mapping, |memo, term, mapping| {
            with_stack(|| rebuild(term, mapping, &mut Freeze { variables, memo }))
        })
    }
}

impl Reducer {
    fn freeze<G, T>(&self, term: &Term<G, T>) -> Term<G, T> {
        let mut pass = Freeze {
            variables: &self.variables,
            memo: &mut Memo::default(),
        };
        let Ok(frozen) = pass.child(term, &Mapping::IDENTITY);
        frozen
    }

    /// The value of a closure.
    pub fn close<G, T>(&mut self, lambda: &Term<G, T>) -> Result<Term<G, T>, Fault> {
        let lambda = self.freeze(lambda);
        let value = self.evaluate(lambda.as_some())?;
        self.definitions.add(&value, None, lambda.as_some());
        Ok(constant(&value, lambda.rep()))
    }

    /// The value of each of `functions`.
    pub fn define<G, H>(&mut self, functions: &Functions<G, H>) -> Result<Vec<SomeValue>, Fault> {
        let all = tuple_of(functions.binders());
        SomeTerm::rec(functions.clone(), &all).open(|group| {
            let group = self.freeze(group);
            let values: Vec<_> = self.evaluate(group.as_some())?.data_parts().collect();
            group.open(|node| {
                if let Node::Rec(frozen, _) = node {
                    self.remember(frozen, &values);
                }
            });
            Ok(values)
        })
    }

    fn remember<G, H>(&self, functions: &Functions<G, H>, values: &[SomeValue]) {
        let binders = functions.binders();
        for (position, lambda) in functions.lambdas().iter().enumerate() {
            let lambda = SomeTerm::from(lambda.clone());
            let lambda = lambda.open(|lambda| bind(binders, values, lambda).into());
            let name = binders.list()[position].name.clone();
            self.definitions.add(&values[position], Some(name), &lambda);
        }
    }

    /// The body of `function` with `args` put in, unless the function came from elsewhere.
    pub fn enter(
        &self,
        function: &SomeValue,
        args: &[SomeValue],
    ) -> Option<Result<SomeTerm<HNil>, Fault>> {
        let definition = self.definitions.lock().get(&function.address())?.clone();
        Some(definition.lambda.as_lambda()?.open(|lambda| {
            lambda.open(|_, params, body| {
                let values = matched(params.parts(), args).ok_or_else(Fault::no_match)?;
                Ok(bind(&params.binders(), &values, body).into())
            })
        }))
    }
}
