//! What a session remembers of a name.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use welltyped_core::{Binder, ScopedTerm, SomeValue, with_stack};

use crate::resolved::{Declaration, DefinitionKind};

/// A name that a [`Session`](super::Session) knows, with its current value.
pub struct Definition {
    pub(super) declaration: Declaration,
    pub(super) value: SomeValue,
    /// Greater than that of any definition which this one uses. The functions of a group share one.
    pub(super) serial: u64,
    /// For a `fn`, the term that defines its group, and its position there.
    pub(super) group: Option<(Arc<Unlinked>, usize)>,
}

impl Definition {
    pub(super) fn new(declaration: Declaration, value: SomeValue) -> Self {
        Definition {
            declaration,
            value,
            serial: next_serial(),
            group: None,
        }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.declaration.name
    }

    /// How it was defined.
    pub fn kind(&self) -> DefinitionKind {
        self.declaration.kind
    }

    /// Its value.
    pub fn value(&self) -> &SomeValue {
        &self.value
    }

    /// Its type as text writes it. Unlike the value's own, this shows the free names of code.
    pub fn type_name(&self) -> String {
        self.declaration.ty.show()
    }

    pub(super) fn binder(&self) -> Binder {
        let mut binder = Binder::new(self.declaration.name.clone(), self.value.rep().clone());
        binder.mutable = self.kind() == DefinitionKind::LetMut;
        binder
    }
}

impl fmt::Debug for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}: {}", self.kind(), self.name(), self.type_name())
    }
}

/// One sequence for all sessions, since a session can be cloned, and code can pass between them.
pub(super) fn next_serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// A term, and the definition of each of its variables, outermost first.
pub(super) struct Unlinked {
    pub term: ScopedTerm,
    pub uses: Vec<Arc<Definition>>,
}

/// Each function can hold the one before, so the chain may be as long as the session.
impl Drop for Unlinked {
    fn drop(&mut self) {
        with_stack(|| self.uses.clear());
    }
}
