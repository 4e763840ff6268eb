//! Checks the splices of a `dyn` quote, and finds the types that they decide.
//!
//! Where `dyn { ~a + ~b }` does not say a type, its template has an unknown one, and where that
//! leaves an operator open, an overloaded primitive. The types of the spliced code are matched
//! against the unknowns. Each operator whose operands are then known is looked up, and its result
//! may decide more. What nothing decides is `()`.

use super::fragment::{Origin, failure};
use super::meaning::code_of;
use super::{Stage, Template};
use crate::kernel::{Node, PatNode, SomePat};
use crate::passes::subtree::Subtree;
use crate::runtime::{Context, Fault, Notation, Op, Shape, SomePrim, SomeRep, SomeValue};
use crate::support::{Dag, fold, with_stack};
use frunk::HNil;
use std::collections::HashMap;

/// The splices and overloaded operators of a template, whose types its arguments must satisfy.
#[derive(Default)]
pub(super) struct Constraints {
    splices: Vec<SomePrim>,
    /// Operands come before the operators that use them.
    overloaded: Vec<SomePrim>,
    has_unknowns: bool,
}

impl Constraints {
    fn of(template: &Template) -> Self {
        let mut found = Constraints::default();
        fold(
            template.open(|term| Subtree::from(term)),
            |part, _: &[()]| {
                found.has_unknowns |= part.rep().mentions_unknown();
                let Subtree::Term(term) = part else { return };
                let prim = term.open(|term| {
                    term.open(|node| match node {
                        Node::Prim(prim, _) => Some(SomePrim::clone(prim)),
                        Node::Assign(_, _, prim, _) => Some(SomePrim::clone(prim)),
                        _ => None,
                    })
                });
                match prim.as_ref().and_then(SomePrim::stage) {
                    Some(Stage::Splice { .. }) => found.splices.extend(prim),
                    Some(Stage::Overloaded(_)) => found.overloaded.extend(prim),
                    _ => {}
                }
            },
        );
        found
    }
}

/// The type that each unknown stands for.
#[derive(Default)]
pub(super) struct Solution(HashMap<u32, SomeRep>);

pub(super) fn has_unknowns(template: &Template) -> bool {
    template
        .0
        .constraints
        .get_or_init(|| Constraints::of(template))
        .has_unknowns
}

/// The solution, if the template has unknowns.
pub(super) fn solve(
    template: &Template,
    args: &[SomeValue],
    cx: &mut Context<'_>,
) -> Result<Option<Solution>, Fault> {
    let constraints = template
        .0
        .constraints
        .get_or_init(|| Constraints::of(template));
    let mut solution = Solution::default();
    let code_for = |splice: &SomePrim| match splice.stage() {
        Some(Stage::Splice { argument, .. }) => code_of(args.get(*argument)),
        _ => code_of(None),
    };
    for splice in &constraints.splices {
        let code = code_for(splice)?;
        if let Origin::Failed(reason) = &code.origin {
            return Err(reason.clone());
        }
        if !solution.unify(splice.result(), &code.rep) {
            return Err(Fault::wrong_splice(
                &solution.known(splice.result()),
                &code.rep,
            ));
        }
    }
    let mut waiting: Vec<&SomePrim> = constraints.overloaded.iter().collect();
    solution.select(&mut waiting, cx)?;
    // A binder's type may show only in how the spliced code uses it.
    for splice in &constraints.splices {
        if splice
            .params()
            .iter()
            .any(|rep| solution.known(rep).mentions_unknown())
        {
            for (index, binder) in code_for(splice)?.linked(cx)?.term.used() {
                // A difference is reported when the code is linked.
                splice
                    .params()
                    .get(index)
                    .map(|rep| solution.unify(rep, &binder.rep));
            }
        }
    }
    solution.select(&mut waiting, cx)?;
    Ok((constraints.has_unknowns || !constraints.overloaded.is_empty()).then_some(solution))
}

impl Solution {
    /// Unifies `open`, which may mention unknowns, with `actual`, and tells whether that worked.
    pub fn unify(&mut self, open: &SomeRep, actual: &SomeRep) -> bool {
        match open.shape() {
            _ if !open.mentions_unknown() => open == actual,
            Shape::Unknown(number) => {
                self.0.entry(number).or_insert_with(|| actual.clone()) == actual
            }
            _ => {
                let mut parts = open.parts().iter().zip(actual.parts());
                open.has_former_of(actual)
                    && with_stack(|| parts.all(|(open, actual)| self.unify(open, actual)))
            }
        }
    }

    /// Looks up each of `waiting` whose operands' types are known, until no more are.
    fn select(&mut self, waiting: &mut Vec<&SomePrim>, cx: &mut Context<'_>) -> Result<(), Fault> {
        loop {
            let before = waiting.len();
            for prim in std::mem::take(waiting) {
                cx.tick()?;
                let is_open = |solution: &Self, rep| solution.known(rep).mentions_unknown();
                // Both sides of an operator have one type, unless something says otherwise.
                if let (Notation::Infix, [a, b]) = (prim.notation(), prim.params())
                    && is_open(self, a) != is_open(self, b)
                    && waiting.is_empty()
                {
                    let (open, known) = if is_open(self, a) { (a, b) } else { (b, a) };
                    self.unify(open, &self.known(known));
                }
                if prim.params().iter().any(|rep| is_open(self, rep)) {
                    waiting.push(prim);
                    continue;
                }
                let chosen = self.prim(prim)?;
                if !self.unify(prim.result(), chosen.result()) {
                    let (name, wanted) = (prim.name(), self.known(prim.result()));
                    return Err(failure(format!(
                        "`{name}` gives `{:.200}` here, but `{wanted:.200}` is needed",
                        chosen.result()
                    )));
                }
            }
            if waiting.len() == before {
                return Ok(());
            }
        }
    }

    fn replace(&self, rep: &SomeRep, otherwise: Option<&SomeRep>) -> SomeRep {
        match rep.shape() {
            _ if !rep.mentions_unknown() => rep.clone(),
            Shape::Unknown(number) => self.0.get(&number).or(otherwise).unwrap_or(rep).clone(),
            _ => with_stack(|| rep.map_parts(|part| self.replace(part, otherwise))),
        }
    }

    /// The type, as far as it is known.
    fn known(&self, rep: &SomeRep) -> SomeRep {
        self.replace(rep, None)
    }

    /// The type that `rep` ends up as.
    pub fn apply(&self, rep: &SomeRep) -> SomeRep {
        self.replace(rep, Some(&SomeRep::UNIT))
    }

    /// The same operation at the types that its own end up as.
    pub fn prim(&self, prim: &SomePrim) -> Result<SomePrim, Fault> {
        let params: Vec<SomeRep> = prim.params().iter().map(|rep| self.apply(rep)).collect();
        let result = self.apply(prim.result());
        let getter = |index| SomePrim::getter(params.first()?, index);
        let found = match (prim.op(), prim.stage()) {
            (_, Some(Stage::Overloaded(_))) if prim.notation() == Notation::Special => params
                .first()
                .and_then(|owner| field_index(owner, prim.name()))
                .and_then(getter),
            (_, Some(Stage::Overloaded(hosts))) => {
                let host = || hosts.iter().find(|it| it.params() == params).cloned();
                match SomePrim::builtin(prim.name(), &params) {
                    Some(original) if !original.is_addition() => Some(original),
                    addition => host().or(addition),
                }
            }
            _ if params == prim.params() && result == *prim.result() => Some(prim.clone()),
            (_, Some(stage)) => stage.clone().prim(&params, &result),
            (Op::Construct(index), _) => SomePrim::constructor(&result, index),
            (Op::Field(index), _) => getter(index),
            (Op::VecOf, _) => result
                .parts()
                .first()
                .map(|item| SomePrim::vec_of(item, params.len())),
            _ => SomePrim::builtin(prim.name(), &params),
        };
        found.ok_or_else(|| {
            failure(format!(
                "there is no `{}` for `{:.200}`",
                prim.name(),
                SomeRep::tuple(params)
            ))
        })
    }

    /// The same pattern at the type that its own ends up as.
    pub fn pat(&self, pat: &SomePat) -> Option<SomePat> {
        if !pat.rep().mentions_unknown() {
            return Some(pat.clone());
        }
        let rep = self.apply(pat.rep());
        let parts: Vec<SomePat> = with_stack(|| {
            pat.parts()
                .iter()
                .map(|part| self.pat(part))
                .collect::<Option<_>>()
        })?;
        pat.open::<HNil, _>(|pat| {
            pat.open(|node| match node {
                PatNode::Wild(_) => Some(SomePat::wild(&rep)),
                PatNode::Bind(_, name) => Some(SomePat::bind(name, &rep, false)),
                PatNode::BindMut(_, name) => Some(SomePat::bind(name, &rep, true)),
                PatNode::Variant(variant, _) => SomePat::variant(&rep, variant.index(), parts),
                PatNode::Or(..) => parts[0].or(&parts[1]),
                PatNode::Both(..) => parts[0].and(&parts[1]),
                _ => None,
            })
        })
    }
}

/// The position of the field that text calls `name`.
pub(super) fn field_index(owner: &SomeRep, name: &str) -> Option<usize> {
    let named = || match owner.shape() {
        Shape::Data(data) => data
            .variants()
            .first()?
            .field_names()
            .iter()
            .position(|it| *it == name),
        _ => None,
    };
    name.parse().ok().or_else(named)
}
