//! A term with its scope, and the one checked way to move it into another.

use super::*;

/// A term together with the scope that it is written in.
#[derive(Clone)]
pub struct ScopedTerm(SomeScope, RawTerm);

impl ScopedTerm {
    /// Hides the environment of `term`.
    pub fn new<G>(scope: &Scope<G>, term: SomeTerm<G>) -> Self {
        ScopedTerm(scope.0.clone(), term.0)
    }

    /// Names the environment for the length of `body`.
    pub fn open<R>(
        &self,
        body: impl for<'g> FnOnce(&Scope<Hidden<'g>>, &SomeTerm<Hidden<'g>>) -> R,
    ) -> R {
        body(Scope::assume_ref(&self.0), SomeTerm::assume_ref(&self.1))
    }

    /// The term's type.
    pub fn rep(&self) -> &SomeRep {
        &self.1.rep
    }

    /// The term in `scope`, if that has each variable that it uses `by` places further out, with
    /// the same type and mutability. `spend` is told of the work, and can stop it.
    pub(crate) fn move_to<H, E>(
        &self,
        scope: &Scope<H>,
        (by, shift): (usize, Shift),
        spend: &mut dyn FnMut(usize) -> Result<(), E>,
    ) -> Result<Option<SomeTerm<H>>, E> {
        let (ScopedTerm(own, term), other) = (self, &scope.0);
        let is_same_list = other.binders.skip(by).id() == own.binders.id();
        let agrees = if term.summary.reach == 0 {
            true
        } else if !own.is_whole() || is_same_list {
            // The variables of an unknown base cannot be compared, so the whole scopes are.
            other.extends(own, by)
        } else {
            let used = term.try_free_variables(spend)?;
            spend(used.len())?;
            used.iter().all(|&index| {
                let there = index.checked_add(by).and_then(|it| other.binders.get(it));
                there
                    .zip(own.binders.get(index))
                    .is_some_and(|(a, b)| a.same_entry(b))
            })
        };
        let moved = || Term::<(), ()>::assume_ref(term).weaken_lazily(Extends::assume(by), shift);
        Ok(agrees.then(|| moved().into()))
    }
}
