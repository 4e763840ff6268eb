//! Descriptions of environments: each variable's name, type and mutability.

use super::SomeRep;
use crate::support::List;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// One variable of an environment.
#[derive(Clone)]
#[non_exhaustive]
pub struct Binder {
    /// The name that it prints with. Nothing else depends on it.
    pub name: Arc<str>,
    /// Its type.
    pub rep: SomeRep,
    /// Whether it is a `let mut` variable.
    pub mutable: bool,
}

impl Binder {
    /// A variable that cannot be assigned.
    pub fn new(name: impl Into<Arc<str>>, rep: SomeRep) -> Self {
        let (name, mutable) = (name.into(), false);
        Binder { name, rep, mutable }
    }

    pub(crate) fn assignable(self, mutable: bool) -> Self {
        Binder { mutable, ..self }
    }

    /// Whether one can stand in the other's place.
    pub(crate) fn same_entry(&self, other: &Binder) -> bool {
        self.rep == other.rep && self.mutable == other.mutable
    }
}

/// A [`Scope`](crate::Scope) without its index.
#[derive(Clone)]
pub struct SomeScope {
    /// Innermost first.
    pub(crate) binders: List<Binder>,
    /// Zero if the binders are all. Otherwise they stand on an environment that is not known, and
    /// two scopes have the same number only if that is the same.
    base: u64,
}

impl SomeScope {
    pub(crate) const EMPTY: Self = SomeScope {
        binders: List::EMPTY,
        base: 0,
    };

    /// No binders, on a base that no earlier scope has.
    pub(crate) fn opaque() -> Self {
        // Counting would take centuries to wrap.
        static BASES: AtomicU64 = AtomicU64::new(1);
        let base = BASES.fetch_add(1, Ordering::Relaxed);
        SomeScope {
            base,
            ..Self::EMPTY
        }
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.base == 0
    }

    /// The binders, for a caller that needs all the variables.
    pub(crate) fn whole(&self) -> &List<Binder> {
        assert!(self.is_whole(), "the scope is only partly known");
        &self.binders
    }

    pub(crate) fn under(&self, outermost_first: &[Binder]) -> Self {
        let push = |list: List<Binder>, binder: &Binder| list.push(binder.clone());
        let binders = outermost_first.iter().fold(self.binders.clone(), push);
        SomeScope { binders, ..*self }
    }

    pub(crate) fn without(&self, count: usize) -> Self {
        let binders = self.binders.skip(count).clone();
        SomeScope { binders, ..*self }
    }

    /// Whether this is `outer` under `added` more binders.
    pub(crate) fn extends(&self, outer: &SomeScope, added: usize) -> bool {
        let pairs = self.binders.skip(added).iter().zip(outer.binders.iter());
        // From a link that both lists share, the rest is shared too.
        let mut unshared = pairs.take_while(|(a, b)| !std::ptr::eq(*a, *b));
        self.base == outer.base
            && self.binders.len().checked_sub(added) == Some(outer.binders.len())
            && unshared.all(|(a, b)| a.same_entry(b))
    }
}
