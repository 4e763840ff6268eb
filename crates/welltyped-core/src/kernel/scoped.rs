//! Scopes and terms whose environment is known only at run time, so that they can be stored.

use super::{Binder, Extends, Hidden, RawTerm, Scope, SomeRep, SomeTerm};
use crate::list::List;
use std::sync::OnceLock;

/// A [`Scope`] without its index.
#[derive(Clone)]
pub struct SomeScope(pub(super) List<Binder>);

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
    pub(super) scope: SomeScope,
    pub(super) term: RawTerm,
    used: OnceLock<Vec<usize>>,
}

impl ScopedTerm {
    /// Hides the environment of `term`.
    pub fn new<G>(scope: &Scope<G>, term: SomeTerm<G>) -> Self {
        ScopedTerm {
            scope: scope.clone().into(),
            term: term.0,
            used: OnceLock::new(),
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

    /// The variables that the term uses, with their indices.
    pub(crate) fn used(&self) -> impl Iterator<Item = (usize, &Binder)> {
        let search = || self.open(|_, term| term.open(|term| term.free_variables()));
        let binder = |index| {
            self.scope
                .0
                .get(index)
                .expect("a scope has its term's variables")
        };
        self.used
            .get_or_init(search)
            .iter()
            .map(move |&index| (index, binder(index)))
    }

    /// The term in `scope`, if it is closed or `scope` was made by extending its own.
    pub(crate) fn under<H>(&self, scope: &Scope<H>) -> Option<SomeTerm<H>> {
        let by = match self.open(|_, term| term.open(|term| term.reach())) {
            0 => 0,
            _ => scope
                .len()
                .checked_sub(self.scope.0.len())
                .filter(|&by| scope.0.skip(by).id() == self.scope.0.id())?,
        };
        Some(SomeTerm::<()>::assume_ref(&self.term).weaken_by(Extends::assume(by)))
    }

    /// The term in `scope`, if that has each variable that it uses `by` places further out.
    pub(crate) fn shifted<H>(&self, scope: &Scope<H>, by: usize) -> Option<SomeTerm<H>> {
        let agrees = |(index, own): (usize, &Binder)| {
            let there = index.checked_add(by).and_then(|index| scope.0.get(index));
            there.is_some_and(|there| there.same_entry(own))
        };
        self.used()
            .all(agrees)
            .then(|| SomeTerm::<()>::assume_ref(&self.term).weaken_by(Extends::assume(by)))
    }
}

impl<G> Scope<G> {
    /// Hands `body` the scope without its `count` innermost variables, or without any.
    pub(crate) fn without<R>(
        &self,
        count: usize,
        body: impl for<'k> FnOnce(&Scope<Hidden<'k>>, Extends<Hidden<'k>, G>) -> R,
    ) -> R {
        let count = count.min(self.len());
        body(
            Scope::assume_ref(self.0.skip(count)),
            Extends::assume(count),
        )
    }
}
