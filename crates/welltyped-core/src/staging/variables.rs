//! The variables of a template, in the term that is being linked.

use super::fragment::{NODE_BYTES, failure};
use super::link::{Cursor, Linker, Linking, dummy};
use super::renaming::{Renaming, Target};
use crate::kernel::{Binding, Scope, ScopedTerm, SomeTerm};
use crate::runtime::{Binder, Fault, SomeRep};

impl Linker<'_, '_> {
    /// The term that an earlier link made, if all its variables move by one distance.
    pub fn reuse<H>(
        &mut self,
        term: &ScopedTerm,
        rep: &SomeRep,
        renaming: &Renaming,
        scope: &Scope<H>,
    ) -> Result<Option<SomeTerm<H>>, Fault> {
        let (depth, mut distance, mut missing) = (self.depth(scope), None, false);
        for (index, binder) in term.used() {
            let target = match renaming.get(index) {
                // Its environments must be compared with those of its new binder.
                _ if binder.rep.has_environments() => None,
                Target::Bound(level) => depth.checked_sub(level + 1),
                Target::Free(free) => {
                    missing |= !self.record_free(free, binder.clone())?;
                    Some(depth + free)
                }
                Target::Code(..) => None,
            };
            match target.and_then(|target| target.checked_sub(index)) {
                Some(by) if *distance.get_or_insert(by) == by => {}
                _ => return Ok(None),
            }
        }
        Ok(match missing {
            true => Some(dummy(rep)),
            false => term.shifted(scope, distance.unwrap_or(0)),
        })
    }

    /// Notes a use of a free variable, and tells whether the scope of this pass allows it.
    fn record_free(&mut self, index: usize, wanted: Binder) -> Result<bool, Fault> {
        if index >= self.free.len() {
            self.cx.reserve(index.saturating_mul(NODE_BYTES))?;
            self.free.resize(index + 1, None);
        }
        match &mut self.free[index] {
            Some(known) if known.rep != wanted.rep => return Err(used_as(known, &wanted.rep)),
            Some(known) if known.mutable || !wanted.mutable => return Ok(!self.incomplete),
            slot => *slot = Some(wanted),
        }
        self.incomplete = true;
        Ok(false)
    }

    /// The binder of the output for a variable, unless it must wait for the next pass.
    pub fn binding<H>(
        &mut self,
        index: usize,
        rep: SomeRep,
        assigned: bool,
        at: &Cursor<'_>,
        scope: &Scope<H>,
    ) -> Result<Option<Binding<H>>, Fault> {
        let name = || {
            let outer = index.checked_add_signed(-at.binders);
            outer
                .and_then(|outer| at.instance.tree.names.get(outer))
                .cloned()
                .unwrap_or_default()
        };
        let is_bound = matches!(at.renaming.get(index), Target::Bound(_));
        let target = match at.renaming.get(index) {
            Target::Bound(level) => self.depth(scope).checked_sub(level + 1),
            Target::Free(free) => {
                let mut wanted = Binder::new(name(), rep.clone());
                wanted.mutable = assigned;
                if !self.record_free(free, wanted)? {
                    return Ok(None);
                }
                Some(self.depth(scope) + free)
            }
            Target::Code(..) => None,
        };
        match target.and_then(|target| scope.lookup(target)) {
            Some(found)
                if found.binder().rep != rep || is_bound && !found.binder().rep.fits(&rep) =>
            {
                Err(used_as(found.binder(), &rep))
            }
            Some(found) if found.binder().mutable || !assigned => Ok(Some(found)),
            _ => Err(failure(format!(
                "the code assigns `{}`, which is not a `let mut` variable here",
                name()
            ))),
        }
    }

    pub fn variable<H>(
        &mut self,
        index: usize,
        rep: SomeRep,
        at: &Cursor<'_>,
        scope: &Scope<H>,
    ) -> Linking<H> {
        if let Target::Code(code, renaming) = at.renaming.get(index) {
            return self.spliced(&code, &rep, &renaming, scope);
        }
        let binding = self.binding(index, rep.clone(), false, at, scope)?;
        Ok(binding.map_or_else(|| dummy(&rep), |binding| binding.term()))
    }
}

fn used_as(binder: &Binder, rep: &SomeRep) -> Fault {
    failure(format!(
        "the code uses `{}` as `{rep:.200}`, but it is `{:.200}`",
        binder.name, binder.rep
    ))
}
