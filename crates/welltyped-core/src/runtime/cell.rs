//! The object behind a `Ref`: one value under a lock.

use super::{Obj, Raw};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Private, so that the safe [`Obj::downcast`] cannot reach the content and change its type.
struct Content(Mutex<Raw>);

impl Raw {
    /// A new cell.
    pub(crate) fn cell(content: Raw) -> Raw {
        Raw::object(Obj::boxed(Content(Mutex::new(content)), 0))
    }

    /// # Safety
    /// The value must be a cell.
    unsafe fn lock(&self) -> MutexGuard<'_, Raw> {
        // SAFETY: every cell comes from `cell`.
        let Content(content) = unsafe { self.obj().target() };
        content.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A copy of a cell's content.
    ///
    /// # Safety
    /// The value must be a cell.
    pub(crate) unsafe fn load(&self) -> Raw {
        // SAFETY: the caller's promise.
        unsafe { self.lock() }.clone()
    }

    /// Replaces a cell's content.
    ///
    /// # Safety
    /// The value must be a cell, and `content` must have the type that it holds.
    pub(crate) unsafe fn store(&self, content: Raw) {
        // SAFETY: the caller's promise.
        let old = std::mem::replace(&mut *unsafe { self.lock() }, content);
        // This may run a host's `Drop`, which must not find the cell locked.
        drop(old);
    }
}
