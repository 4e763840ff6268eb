//! Moving a term between scopes that agree on the variables it uses, without rebuilding it.

use super::{Hidden, RawTerm, Scope, ScopedTerm, SomeTerm, Term};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// The free variables of terms that have been moved. The terms are kept so that their ids stay theirs.
#[derive(Default)]
pub(crate) struct FreeLists(HashMap<usize, (RawTerm, Arc<[usize]>)>);

fn named(term: &RawTerm) -> &Term<Hidden<'_>, Hidden<'_>> {
    Term::assume_ref(term)
}

impl FreeLists {
    fn of<E>(
        &mut self,
        root: &RawTerm,
        spend: &mut impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Arc<[usize]>, E> {
        if let Some((_, known)) = self.0.get(&named(root).id()) {
            return Ok(known.clone());
        }
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        let mut pending = vec![(root.clone(), 0)];
        while let Some((term, bound)) = pending.pop() {
            let term = named(&term);
            spend(8)?;
            if term.reach() <= bound || !seen.insert((term.id(), bound)) {
                continue;
            }
            if let Some((_, known)) = self.0.get(&term.id()) {
                spend(known.len())?;
                found.extend(known.iter().filter_map(|index| index.checked_sub(bound)));
                continue;
            }
            term.open(|node| {
                found.extend(node.variable().and_then(|index| index.checked_sub(bound)));
                node.children(|child, binders| pending.push((child.clone(), bound + binders)));
            });
        }
        found.sort_unstable();
        found.dedup();
        let found: Arc<[usize]> = found.into();
        self.0
            .insert(named(root).id(), (root.clone(), found.clone()));
        Ok(found)
    }
}

impl ScopedTerm {
    /// The term in `scope`, if each variable that it uses has the same entry there.
    /// `spend` is told of the work, and can stop it.
    pub(crate) fn enter<H, E>(
        &self,
        scope: &Scope<H>,
        free: &mut FreeLists,
        mut spend: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Option<SomeTerm<H>>, E> {
        if named(&self.term).reach() > 0 && scope.0.id() != self.scope.0.id() {
            let indices = free.of(&self.term, &mut spend)?;
            spend(indices.len())?;
            let agrees = |index: &usize| {
                let entries = self.scope.0.get(*index).zip(scope.0.get(*index));
                entries.is_some_and(|(old, new)| old.same_entry(new))
            };
            if !indices.iter().all(agrees) {
                return Ok(None);
            }
        }
        Ok(Some(SomeTerm::assume(self.term.clone())))
    }
}
