//! Moving a term to another environment, and finding the variables that it uses.
#![forbid(unsafe_code)]

use crate::build::{let_, read_var};
use crate::kernel::{Mapping, Memo};
use crate::rebuild::{Rebuild, rebuild};
use crate::stack::with_stack;
use crate::{Extends, Is, Node, Pat, PatNode, Term};
use std::collections::HashSet;

/// The term uses a variable that has no image.
#[derive(Debug)]
pub(crate) struct Missing;

struct Replace<'m> {
    memo: &'m mut Memo,
    /// The largest weakening that may be left pending.
    most_pending: usize,
}

impl Rebuild for Replace<'_> {
    type Error = Missing;

    fn child<G, H, T>(
        &mut self,
        term: &Term<G, T>,
        mapping: &Mapping<G, H>,
    ) -> Result<Term<H, T>, Missing> {
        if let Some(image) = mapping.as_weakening(term, self.most_pending) {
            return Ok(image);
        }
        let most_pending = self.most_pending;
        self.memo.get_or(term, mapping, |memo, term, mapping| {
            let mut pass = Replace { memo, most_pending };
            with_stack(|| {
                let inside = term.as_weakened(|inner, by| pass.child(inner, &mapping.restrict(by)));
                inside.unwrap_or_else(|| rebuild(term, mapping, &mut pass))
            })
        })
    }

    fn missing(&mut self) -> Missing {
        Missing
    }
}

/// The image of `term` under `mapping`. Shared subterms stay shared.
pub(crate) fn replace<G, H, T>(
    term: &Term<G, T>,
    mapping: &Mapping<G, H>,
) -> Result<Term<H, T>, Missing> {
    Replace {
        memo: &mut Memo::default(),
        most_pending: usize::MAX,
    }
    .child(term, mapping)
}

/// Carries out a weakening, and with it all those inside, so that each node is moved only once.
pub(crate) fn shift_now<G, H, T>(term: &Term<G, T>, by: Extends<G, H>) -> Term<H, T> {
    let mut pass = Replace {
        memo: &mut Memo::default(),
        most_pending: 0,
    };
    pass.child(term, &Mapping::IDENTITY.shift(by))
        .expect("a shift has an image for every variable")
}

/// Makes `body` assign a copy of each variable outside its `own` innermost ones that it assigns.
pub(crate) fn copy_assigned<G, T>(mut body: Term<G, T>, own: usize) -> Term<G, T> {
    while body.assigned_reach() > own {
        body = copy_outermost_assigned(&body, &body, Extends::NONE)
            .expect("the summary names an assignment");
    }
    body
}

fn copy_outermost_assigned<G, H, T, U>(
    body: &Term<G, T>,
    part: &Term<H, U>,
    under: Extends<G, H>,
) -> Option<Term<G, T>> {
    if part.assigned_reach() != body.assigned_reach() + under.binders() {
        return None;
    }
    part.open(|node| {
        if let Node::Assign(_, place, ..) = node
            && node.variable() == Some(part.assigned_reach() - 1)
        {
            return place.with_root(|var, rep| {
                let var = var.strengthen(under)?;
                let copy = Pat::new(rep.clone(), PatNode::BindMut(Is::REFL, "copy".into()));
                Some(let_(
                    copy,
                    read_var(var, rep),
                    replace(body, &Mapping::redirect(var)).ok()?,
                ))
            });
        }
        let mut found = None;
        node.for_each_child(|child, binders| {
            if found.is_none() {
                found = with_stack(|| {
                    child.open(|child| copy_outermost_assigned(body, child, under.then(binders)))
                });
            }
        });
        found
    })
}

impl<G, T> Term<G, T> {
    /// The indices of the variables that the term uses, in increasing order.
    pub fn free_variables(&self) -> Vec<usize> {
        let mut search = FreeVariables::default();
        search.visit(self, 0);
        search.found.sort_unstable();
        search.found.dedup();
        search.found
    }
}

#[derive(Default)]
struct FreeVariables {
    found: Vec<usize>,
    seen: HashSet<(usize, usize)>,
}

impl FreeVariables {
    /// `bound` is the number of binders around `term`.
    fn visit<G, T>(&mut self, term: &Term<G, T>, bound: usize) {
        let seen = |search: &mut Self| {
            term.size() > 1 && term.is_shared() && !search.seen.insert((term.id(), bound))
        };
        if term.reach() <= bound || seen(self) {
            return;
        }
        with_stack(|| term.open(|node| self.visit_node(node, bound)));
    }

    fn visit_node<G, T>(&mut self, node: &Node<'_, '_, G, T>, bound: usize) {
        let mut add = |indices: &[usize]| {
            self.found
                .extend(indices.iter().filter_map(|index| index.checked_sub(bound)))
        };
        // Functions remember their answer, which keeps nested ones linear.
        match node {
            Node::Lambda(lambda) => add(lambda.captures()),
            Node::Rec(functions, body) => {
                add(functions.captures());
                self.visit(body, bound + functions.extension().binders());
            }
            _ => {
                add(node.variable().as_slice());
                node.for_each_child(|child, under| {
                    child.open(|child| self.visit(child, bound + under.binders()))
                });
            }
        }
    }
}
