//! Matching values against patterns, and putting what they bind into a term.

use crate::kernel::{Binders, Pat, PatNode, Pats, Rep, SomeLambda, SomePat, SomeTerm, Term};
use crate::language::build::let_;
use crate::passes::Subst;
use crate::runtime::{Limits, SomeRep, SomeValue};
use crate::support::with_stack;
use frunk::HNil;
use std::slice;

/// The values of the patterns' variables, if each pattern matches its value. The evaluator decides,
/// by running `(|patterns| (variables))(values)`.
pub(super) fn matched(pats: &[SomePat], values: &[SomeValue]) -> Option<Vec<SomeValue>> {
    let function: SomeTerm<HNil> = Pats::gather(pats.to_vec(), |params| {
        let variables = tuple_of(&params.binders());
        SomeLambda::new(params, &variables).into()
    });
    let call = function.call(values.iter().map(SomeTerm::lit))?;
    Some(call.value(&Limits::DEFAULT).ok()?.data_parts().collect())
}

/// `body` with what `pat` binds put in, if it matches `value`.
pub(super) fn bind_pattern<G, H, A, T>(
    pat: &Pat<A, G, H>,
    value: &SomeValue,
    body: impl FnOnce() -> Term<H, T>,
) -> Option<Term<G, T>> {
    let values = matched(slice::from_ref(pat.as_some()), slice::from_ref(value))?;
    Some(bind(&pat.binders(), &values, &body()))
}

/// The tuple of the variables that `binders` bind.
pub(super) fn tuple_of<G, H>(binders: &Binders<G, H>) -> SomeTerm<H> {
    let rep = SomeRep::tuple(binders.list().iter().map(|binder| binder.rep.clone()));
    let each = (0..).map_while(|position| Some(binders.get(position)?.term()));
    SomeTerm::construct(&rep, 0, each).expect("the tuple is of these types")
}

/// `value`, which the typing of the term at hand says is a `T`.
pub(super) fn constant<G, T>(value: &SomeValue, rep: &Rep<T>) -> Term<G, T> {
    let term = SomeTerm::lit(value).expect(rep).cloned();
    term.expect("a step keeps every type")
}

/// `body` with a value for each of `binders`: substituted, or held by a `let mut`.
pub(super) fn bind<G, H, T>(
    binders: &Binders<G, H>,
    values: &[SomeValue],
    body: &Term<H, T>,
) -> Term<G, T> {
    let bound = binders.split_last(|earlier, last| {
        let value = constant(&values[earlier.list().len()], last.rep());
        let body = last.open(|node| match node {
            PatNode::Bind(same, _) => body.cast_env(same.flip()).subst(&Subst::slash(value)),
            _ => let_(last.clone(), value, body.clone()),
        });
        with_stack(|| bind(earlier, values, &body))
    });
    bound.unwrap_or_else(|same| body.cast_env(same.flip()).clone())
}
