//! What a template leaves open about its types.

use super::{Stage, Template};
use crate::kernel::{Node, SomePat};
use crate::passes::subtree::{PatLabel, pat_label};
use crate::runtime::{Shape, SomePrim, SomeRep};
use crate::support::{Folder, with_stack};
use std::collections::{BTreeSet, HashSet};

/// The numbers of some unknown types.
pub(super) type Unknowns = BTreeSet<u32>;

/// The splices and overloaded operators of a template, whose types its arguments must satisfy.
#[derive(Default)]
pub(super) struct Constraints {
    /// Each splice, with the type that its place calls for.
    pub splices: Vec<(SomePrim, SomeRep)>,
    /// Operands come before the operators that use them.
    pub overloaded: Vec<SomePrim>,
    /// How many arguments the placeholders use. Any more are witnesses.
    pub arguments: usize,
    /// Every unknown type, those of nested quotes and code patterns included.
    pub unknowns: Unknowns,
    /// The same, in the order in which they first occur.
    pub order: Vec<u32>,
    /// Those that the code of its splices decides.
    pub spliced: Unknowns,
    /// Those that a nested quote or code pattern can decide at a later stage.
    pub later: Unknowns,
    /// The holes that bind a literal.
    pub literals: Vec<usize>,
    pub has_code_patterns: bool,
}

/// Adds the unknowns of `rep` to `found`, but for those of the types that have been `seen`.
fn add_unknowns(rep: &SomeRep, seen: &mut HashSet<u64>, found: &mut impl Extend<u32>) {
    if let Shape::Unknown(number) = rep.shape() {
        found.extend([number]);
    } else if rep.mentions_unknown() && seen.insert(rep.address()) {
        with_stack(|| {
            rep.parts()
                .iter()
                .for_each(|it| add_unknowns(it, seen, found))
        });
    }
}

impl Template {
    pub(super) fn constraints(&self) -> &Constraints {
        self.0
            .constraints
            .get_or_init(|| with_stack(|| Constraints::of(self)))
    }
}

impl Constraints {
    /// Whether the template needs a solution before it can be linked.
    pub fn is_open(&self) -> bool {
        !self.unknowns.is_empty() || !self.overloaded.is_empty()
    }

    fn of(template: &Template) -> Self {
        let (mut found, mut seen) = (Constraints::default(), HashSet::new());
        let mut patterns = Folder::default();
        template.open(|text| {
            text.fold(|term, _: &[()]| {
                add_unknowns(term.rep(), &mut seen, &mut found.order);
                term.open(|node| match node {
                    Node::Prim(prim, _) => found.add_prim(prim, term.rep()),
                    Node::Assign(_, place, prim, _) => {
                        place.with_root(|_, rep| add_unknowns(rep, &mut seen, &mut found.order));
                        found.add_prim(prim, term.rep());
                    }
                    Node::Match(_, arms) => {
                        for arm in arms {
                            let pat = arm.open(|pat, _, _| pat.as_some().clone());
                            patterns.fold(pat, |pat: &SomePat, _: &[()]| {
                                if let PatLabel::View(view) = pat_label(pat) {
                                    found.add_prim(&view, pat.rep());
                                }
                            });
                        }
                    }
                    Node::Rec(functions, _) => {
                        for binder in functions.binders().list() {
                            add_unknowns(&binder.rep, &mut seen, &mut found.order);
                        }
                    }
                    _ => {}
                });
            })
        });
        found.order.retain(|&it| found.unknowns.insert(it));
        seen.clear();
        for (_, rep) in &found.splices {
            add_unknowns(rep, &mut seen, &mut found.spliced);
        }
        found
    }

    fn add_prim(&mut self, prim: &SomePrim, rep: &SomeRep) {
        match prim.stage() {
            Some(Stage::Splice { argument, .. }) => {
                self.splices.push((prim.clone(), rep.clone()));
                self.arguments = self.arguments.max(argument.saturating_add(1));
            }
            Some(Stage::Persist { argument, .. }) => {
                self.arguments = self.arguments.max(argument.saturating_add(1));
            }
            Some(Stage::Overloaded(_)) => self.overloaded.push(prim.clone()),
            Some(&Stage::Hole {
                index,
                literal: true,
            }) => self.literals.extend(index),
            Some(Stage::Pattern(nested)) => {
                self.order.extend(&nested.constraints().order);
                self.later.extend(&nested.constraints().unknowns);
                self.has_code_patterns = true;
            }
            Some(Stage::Quote(nested)) => {
                let nested = nested.constraints();
                self.order.extend(&nested.order);
                if *prim.result() == SomeRep::DYN {
                    self.later.extend(&nested.unknowns);
                } else {
                    // Its operators can decide the type of what it gives.
                    self.overloaded.extend_from_slice(&nested.overloaded);
                    self.later.extend(&nested.later);
                }
            }
            _ => {}
        }
    }
}
