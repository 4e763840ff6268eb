//! Scopes and terms whose environment is known only at run time, so that they can be stored.

use super::{Binder, Hidden, RawTerm, Scope, SomeRep, SomeTerm};
use crate::list::List;

/// A [`Scope`] without its index.
#[derive(Clone)]
pub struct SomeScope(List<Binder>);

impl<G> From<Scope<G>> for SomeScope {
    fn from(scope: Scope<G>) -> Self {
        SomeScope(scope.0)
    }
}

impl SomeScope {
    /// Names the environment for the length of `body`.
    pub fn open<R>(&self, body: impl for<'g> FnOnce(&Scope<Hidden<'g>>) -> R) -> R {
        body(Scope::assume_ref(&self.0))
    }
}

/// A term together with the scope that it is written in.
#[derive(Clone)]
pub struct ScopedTerm {
    scope: SomeScope,
    term: RawTerm,
}

impl ScopedTerm {
    /// Hides the environment of `term`.
    pub fn new<G>(scope: &Scope<G>, term: SomeTerm<G>) -> Self {
        ScopedTerm {
            scope: scope.clone().into(),
            term: term.0,
        }
    }

    /// The term's type.
    pub fn rep(&self) -> &SomeRep {
        SomeTerm::<()>::assume_ref(&self.term).rep()
    }

    /// Names the environment for the length of `body`.
    pub fn open<R>(
        &self,
        body: impl for<'g> FnOnce(&Scope<Hidden<'g>>, &SomeTerm<Hidden<'g>>) -> R,
    ) -> R {
        self.scope
            .open(|scope| body(scope, SomeTerm::assume_ref(&self.term)))
    }

    /// The term in `scope`, if that is the same environment as its own.
    pub fn expect<G>(&self, scope: &Scope<G>) -> Option<SomeTerm<G>> {
        let same = self.scope.open(|own| own.equals(scope).is_some());
        same.then(|| SomeTerm::assume(self.term.clone()))
    }
}
