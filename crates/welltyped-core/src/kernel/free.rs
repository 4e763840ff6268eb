//! The free variables of a term.

use super::*;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::convert::Infallible;

/// Where a subterm stands: how many of its innermost variables are bound inside the whole term, and
/// by how much pending weakenings move the others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position(usize, usize);

impl Position {
    /// The whole term's index for one of the subterm's, if that is free.
    fn free(self, index: usize) -> Option<usize> {
        Some(index.checked_sub(self.0)? + self.1)
    }
}

impl Stored {
    /// Visits the subterms that have a free variable, each shared one once, without carrying out
    /// any weakening. `visit` is told whether one is a function's body, and says whether to go in.
    fn walk<E>(
        &self,
        mut visit: impl FnMut(&Stored, Position, bool) -> Result<bool, E>,
    ) -> Result<(), E> {
        let (mut seen, mut pending) = (HashSet::new(), vec![(self, Position(0, 0), false)]);
        while let Some((term, at @ Position(bound, moved), is_body)) = pending.pop() {
            let mut is_new = || term.summary.size <= 16 || seen.insert((&raw const *term, at));
            if term.summary.reach <= bound || !is_new() || !visit(term, at, is_body)? {
                continue;
            }
            let node = match &term.body {
                Body::Node(node) => node,
                Body::Weakened(inner, by, ..) => {
                    let at = Position(bound.saturating_sub(*by), moved + by.saturating_sub(bound));
                    pending.push((inner, at, false));
                    continue;
                }
            };
            let is_body = matches!(node, Node::Lambda(_) | Node::Rec(..));
            node.children(|child, under| {
                pending.push((child, Position(bound + under, moved), is_body))
            });
        }
        Ok(())
    }

    /// The variable that the outermost node names, unless a weakening is pending.
    fn variable(&self) -> Option<usize> {
        matches!(self.body, Body::Node(_)).then(|| self.node().variable())?
    }

    /// The free indices, in increasing order. `spend` is told of the work, and can stop it.
    ///
    /// The term remembers them, as does each function's body in it, so nested ones cost no second walk.
    pub(super) fn try_free_variables<E>(
        &self,
        spend: &mut dyn FnMut(usize) -> Result<(), E>,
    ) -> Result<&[usize], E> {
        if let Some(known) = self.free.get() {
            return Ok(known);
        }
        let mut found = BTreeSet::new();
        self.walk(|term, at, is_body| {
            if !is_body && term.free.get().is_none() {
                found.extend(term.variable().and_then(|index| at.free(index)));
                return spend(8).map(|()| true);
            }
            let known = with_stack(|| term.try_free_variables(spend))?;
            found.extend(known.iter().filter_map(|index| at.free(*index)));
            spend(known.len()).map(|()| false)
        })?;
        Ok(self.free.get_or_init(|| Arc::new(Vec::from_iter(found))))
    }

    pub(crate) fn free_variables(&self) -> &[usize] {
        let Ok(found) = self.try_free_variables::<Infallible>(&mut |_| Ok(()));
        found
    }
}

impl<G, T> Term<G, T> {
    /// The variables that the term uses, by index, at the types that it gives them and with no names.
    pub(crate) fn free_bindings(&self) -> BTreeMap<usize, Binding<G>> {
        let mut found = BTreeMap::new();
        let Ok(()) = self.0.walk::<Infallible>(|term, at, _| {
            if let Some(index) = term.variable().and_then(|index| at.free(index)) {
                let (rep, mutable) = match term.node() {
                    Node::Assign(_, place, ..) => (place.with_root(|_, rep| rep.0.clone()), true),
                    node => (term.rep.clone(), matches!(node, Node::Read(_))),
                };
                let binding = || Binding::assume((index, Binder::new("", rep).assignable(mutable)));
                found.entry(index).or_insert_with(binding);
            }
            Ok(found.len() < self.0.summary.reach)
        });
        found
    }
}
