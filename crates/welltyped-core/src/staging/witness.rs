//! Tells a quote the types that were decided around it.
//!
//! In `match c { quote { let y = ~v; ~b } => quote { let t = ~v; ~f(quote { t }) } }`, only the match
//! knows the type of `t`. The outer quote finds it from `v`, but `quote { t }` splices nothing. So
//! this pass gives that quote a *witness*: a further argument, which its text does not use, and
//! whose value carries the types that were found. There are two kinds:
//!
//! - A hole carries all that its match found, for the quotes in the arm.
//! - [`Stage::Witness`] gives what the first splices of a `dyn` quote decide, for the quotes in its
//!   later splices. Those first splices are bound by `let`s, so that they still run once.
//!
//! The pass runs on a whole program, and on code when it is about to run, so code that a program
//! looks at stays as it was written. A witness is first a [`Stage::Local`], which fits under any
//! binder, and linking then makes it a variable.

use super::block::{fresh, placeholder};
use super::constraints::Unknowns;
use super::fragment::{SomeCode, Tree, or_failed, unmetered};
use super::link::link_into;
use super::{Stage, Template};
use crate::kernel::{AnyTerm, Arm, Hidden, Node, PatNode, Scope, SomeArm, SomePat, SomeTerm, Term};
use crate::passes::traverse::hidden;
use crate::runtime::{Context, Fault, SomePrim, SomeRep};
use crate::support::{Dag, with_stack};
use frunk::HNil;
use std::collections::HashMap;
use std::convert::Infallible;

struct Witness {
    term: SomeTerm<HNil>,
    decides: Unknowns,
}

#[derive(Default)]
struct Supplier {
    /// The witnesses in scope, innermost last.
    witnesses: Vec<Witness>,
    /// For each subterm, by its id, whether a quote in it may need one.
    needs: HashMap<usize, bool>,
    changed: bool,
}

impl<G> SomeTerm<G> {
    /// The term, with each quote told the types that a match or a `dyn` quote around it decides.
    #[doc(hidden)]
    pub fn with_witnesses(self, scope: &Scope<G>) -> Self {
        unmetered(|cx| supply(&self, scope, cx)).unwrap_or(self)
    }
}

/// Whether any quote in `term` may need a witness.
pub(super) fn is_needed(term: &AnyTerm) -> bool {
    term.open(|term| {
        term.effects().retains() && term.fold(|part, inner| inner.contains(&true) || may_need(part))
    })
}

pub(super) fn supply<G>(
    term: &SomeTerm<G>,
    scope: &Scope<G>,
    cx: &mut Context<'_>,
) -> Result<SomeTerm<G>, Fault> {
    term.open(|term| {
        if !is_needed(&term.into()) {
            return Ok(term.clone().into());
        }
        // The pass visits a subterm each time that it occurs.
        let (named, mut supplier) = (term.with_sharing_named(), Supplier::default());
        named.fold(|part, inner| {
            let needs = inner.contains(&true) || may_need(part);
            *supplier.needs.entry(part.id()).or_insert(needs)
        });
        let draft = SomeCode::of_tree(Tree::new((&supplier.term(&named)).into(), []), 0);
        if !supplier.changed {
            return Ok(term.clone().into());
        }
        let variables = term
            .free_variables()
            .into_iter()
            .filter(|&index| index < scope.len());
        let unmoved = Vec::from_iter(variables.map(|index| (index, index)));
        let linked = or_failed(link_into(&draft, scope, &unmoved, HashMap::new(), cx))?;
        Ok(linked.unwrap_or_else(|_| term.clone().into()))
    })
}

/// The text of a quote or a `lift` that has no witness yet, if its splices leave a type open.
fn open_text(prim: &SomePrim) -> Option<Template> {
    let text = match (prim.stage()?, prim.params()) {
        (Stage::Quote(text), params) if text.constraints().arguments == params.len() => {
            text.clone()
        }
        (Stage::Lift, [value]) if value.mentions_unknown() && !value.is_unknown() => {
            let persist = Stage::Persist {
                argument: 0,
                item: None,
            };
            Template::new(&persist.apply::<HNil>(Vec::new(), value)?, [])
        }
        _ => return None,
    };
    let is_open = !text
        .constraints()
        .unknowns
        .is_subset(&text.constraints().spliced);
    is_open.then_some(text)
}

fn may_need<G, T>(term: &Term<G, T>) -> bool {
    term.open(|node| matches!(node, Node::Prim(prim, _) if open_text(prim).is_some()))
}

fn anywhere<G>(term: &SomeTerm<HNil>) -> SomeTerm<G> {
    term.open(|term| term.anywhere().into())
}

impl Supplier {
    fn needs<G, T>(&self, term: &Term<G, T>) -> bool {
        self.needs.get(&term.id()) != Some(&false)
    }

    fn term<G, T>(&mut self, term: &Term<G, T>) -> Term<G, T> {
        if !self.needs(term) {
            return term.clone();
        }
        with_stack(|| {
            let rebuilt = term.open(|node| match node {
                Node::Match(subject, arms) => {
                    let subject = self.some_term(subject.as_some());
                    let arms: Option<Vec<_>> = arms.iter().map(|arm| self.arm(arm)).collect();
                    SomeTerm::match_(term.rep(), &subject, arms?)
                }
                Node::Prim(prim, args) if prim.stage().is_some() => self.staged(prim, args.terms()),
                _ => None,
            });
            match rebuilt.and_then(|it| it.annotated(term.rep()).expect(term.rep()).cloned()) {
                Some(rebuilt) => rebuilt.at(term.location().cloned()),
                None => term.map_children(|child| self.term(child)),
            }
        })
    }

    /// [`Supplier::term`] has one instance for all the subterms that pass through here.
    fn some_term<G>(&mut self, term: &SomeTerm<G>) -> SomeTerm<G> {
        term.open(|term| {
            let Ok(term) = hidden(term, |term| Ok::<_, Infallible>(self.term(term)));
            term.into()
        })
    }

    fn arm<G, A, T>(&mut self, arm: &Arm<G, A, T>) -> Option<SomeArm<G>> {
        arm.open(|pat, guard, body| {
            let outer = self.witnesses.len();
            self.add_holes(pat.as_some());
            let guard = guard.map(|guard| self.some_term(guard.as_some()));
            let body = self.some_term(body.as_some());
            self.witnesses.truncate(outer);
            SomeArm::new(pat, guard.as_ref(), &body)
        })
    }

    /// Adds a witness for each code pattern in `pat`. An or-pattern has the binders of its first side.
    fn add_holes(&mut self, pat: &SomePat) {
        let text = pat.with_node(|node| match node {
            PatNode::View(view, _) if let Some(Stage::Pattern(text)) = view.prim().stage() => {
                Some(text.clone())
            }
            _ => None,
        });
        let mut parts = pat.parts();
        let Some(text) = text else {
            if pat.with_node(|node| matches!(node, PatNode::Or(..))) {
                parts.truncate(1);
            }
            parts.retain(|part| part.binder_count() > 0);
            return with_stack(|| parts.iter().for_each(|part| self.add_holes(part)));
        };
        let constraints = text.constraints();
        let carrier = |(index, hole): (usize, SomePat)| {
            let is_fresh = hole.rep().is_unknown() || !constraints.literals.contains(&index);
            hole.open::<HNil, _>(|hole| hole.binders().list().first().map(placeholder))
                .filter(|_| is_fresh)
        };
        let holes = parts.iter().flat_map(SomePat::parts).enumerate();
        if let Some(term) = holes.into_iter().find_map(carrier) {
            self.witnesses.push(Witness {
                term,
                decides: constraints.unknowns.clone(),
            });
        }
    }

    fn staged<G>(&mut self, prim: &SomePrim, args: &[SomeTerm<G>]) -> Option<SomeTerm<G>> {
        let (mut done, mut lets) = (Vec::new(), Vec::new());
        for arg in args {
            let arg = match prim.stage() {
                Some(Stage::Quote(text)) if *prim.result() == SomeRep::DYN => {
                    self.splice(text, arg, &mut done, &mut lets)?
                }
                _ => self.some_term(arg),
            };
            done.push(arg);
        }
        let mut stage = prim.stage()?.clone();
        if let Some(text) = open_text(prim) {
            let constraints = text.constraints();
            let mut open = &constraints.unknowns - &constraints.spliced;
            for witness in self.witnesses.iter().rev() {
                if !open.is_disjoint(&witness.decides) {
                    open = &open - &witness.decides;
                    done.push(anywhere(&witness.term));
                    (stage, self.changed) = (Stage::Quote(text.clone()), true);
                }
            }
        }
        let mut term = match done.len() == args.len() {
            true => SomeTerm::apply(prim, done)?,
            false => stage.apply(done, prim.result())?,
        };
        for (pat, value) in lets.into_iter().rev() {
            term = pat.open(|pat| SomeTerm::let_(pat, &value, &term.weaken_by(pat.extension())))?;
        }
        Some(term)
    }

    /// An argument of the `dyn` quote `text`. If it needs what those before it decide, they move
    /// from `earlier` to `lets`.
    fn splice<G>(
        &mut self,
        text: &Template,
        arg: &SomeTerm<G>,
        earlier: &mut [SomeTerm<G>],
        lets: &mut Vec<(SomePat, SomeTerm<G>)>,
    ) -> Option<SomeTerm<G>> {
        let unknowns = &text.constraints().unknowns;
        let is_helped = |part: &SomePrim| {
            open_text(part).is_some_and(|it| !it.constraints().unknowns.is_disjoint(unknowns))
        };
        let is_helped = |term: &Term<G, Hidden<'_>>| {
            self.needs(term)
                && term.fold(|part, inner| {
                    inner.contains(&true)
                        || part.open(|node| matches!(node, Node::Prim(prim, _) if is_helped(prim)))
                })
        };
        if earlier.is_empty()
            || earlier.len() >= text.constraints().arguments
            || !arg.open(is_helped)
        {
            return Some(self.some_term(arg));
        }
        for value in &mut earlier[lets.len()..] {
            let (pat, variable) = fresh("code", value.rep());
            lets.push((pat, std::mem::replace(value, variable)));
        }
        // One witness stands for all those around it, so that nesting does not multiply them.
        let variables = earlier
            .iter()
            .map(|it| it.open(|it| Some(it.closed::<HNil>()?.clone().into())));
        let around = self.witnesses.iter().rev();
        let args = variables
            .chain(around.clone().map(|it| Some(it.term.clone())))
            .collect::<Option<_>>()?;
        let stage = Stage::Witness {
            text: text.clone(),
            filled: earlier.len(),
        };
        let witness = Witness {
            term: stage.apply(args, &SomeRep::DYN)?,
            decides: around
                .flat_map(|it| &it.decides)
                .chain(unknowns)
                .copied()
                .collect(),
        };
        let outer = std::mem::replace(&mut self.witnesses, vec![witness]);
        let arg = self.some_term(arg);
        self.witnesses = outer;
        Some(arg)
    }
}
