//! Matching values against patterns, and putting what they bind into a term.

use crate::kernel::{Binders, PatNode, Rep, SomePat, SomeTerm, Term};
use crate::language::build::let_;
use crate::passes::Subst;
use crate::passes::subtree::{PatLabel, pat_label};
use crate::runtime::{Atom, Limits, SomeValue};
use crate::support::{Dag, with_stack};

/// The values of the patterns' variables, if each pattern matches its value.
pub(super) fn matched(pats: &[SomePat], values: &[SomeValue]) -> Option<Vec<SomeValue>> {
    let mut bound = Vec::new();
    let mut pairs = pats.iter().zip(values);
    let all = pairs.all(|(pat, value)| matches(pat, value, &mut bound));
    all.then_some(bound)
}

fn matches(pat: &SomePat, value: &SomeValue, bound: &mut Vec<SomeValue>) -> bool {
    let (parts, before) = (pat.parts(), bound.len());
    let matches = with_stack(|| match pat_label(pat) {
        PatLabel::Wild => true,
        PatLabel::Bind | PatLabel::BindMut => {
            bound.push(value.clone());
            true
        }
        PatLabel::Int(low, high) => {
            matches!(value.as_atom(), Some(Atom::Int(int)) if (low..=high).contains(&int))
        }
        PatLabel::Float(bits) => value.as_atom() == Some(Atom::Float(f64::from_bits(bits))),
        PatLabel::Bool(truth) => value.as_atom() == Some(Atom::Bool(truth)),
        PatLabel::Text(text) => value.as_atom() == Some(Atom::Text(&text)),
        PatLabel::Variant(index) => {
            let mut fields = parts.iter().zip(value.data_parts());
            value.variant() == index && fields.all(|(pat, field)| matches(pat, &field, bound))
        }
        PatLabel::Or => parts.iter().any(|side| matches(side, value, bound)),
        PatLabel::View(view) => {
            let found = SomeTerm::apply(&view, [SomeTerm::lit(value)]);
            let holes = found.and_then(|found| found.value(&Limits::DEFAULT).ok()?.part(0));
            holes.is_some_and(|holes| matches(&parts[0], &holes, bound))
        }
        PatLabel::Both => parts.iter().all(|side| matches(side, value, bound)),
    });
    if !matches {
        bound.truncate(before);
    }
    matches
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
