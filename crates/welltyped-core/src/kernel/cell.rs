//! The shared, mutable cell.

use super::{Obj, Raw, Type, Value};
use crate::Fault;
use std::sync::{Mutex, MutexGuard, PoisonError};

indexed! {
    /// A cell that programs and the host can share, also across threads. Clones are one cell.
    ///
    /// Cells are reference-counted, so a cell whose content leads back to it is never freed
    /// unless it is set to something else.
    pub struct Ref<T>(Raw);
}

/// Private, so that the safe [`Obj::downcast`] cannot reach the content and change its type.
struct Content(Mutex<Raw>);

impl<T: Type> Ref<T> {
    /// A new cell.
    pub fn new(value: T) -> Self {
        Ref::assume(Value::cell(Value::new(value)).0)
    }

    /// A copy of the content. Faults as [`Value::to_rust`] does.
    pub fn get(&self) -> Result<T, Fault> {
        Value::<Self>::assume_ref(&self.0).load().to_rust()
    }

    /// Replaces the content.
    pub fn set(&self, value: T) {
        Value::<Self>::assume_ref(&self.0).store(Value::new(value));
    }
}

impl<T> Value<Ref<T>> {
    pub(crate) fn cell(content: Value<T>) -> Self {
        Value::assume(Raw::object(Obj::boxed(Content(Mutex::new(content.0)), 0)))
    }

    fn lock(&self) -> MutexGuard<'_, Raw> {
        // SAFETY: every cell comes from `cell`.
        let Content(cell) = unsafe { self.0.obj().target() };
        cell.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn load(&self) -> Value<T> {
        Value::assume(self.lock().clone())
    }

    pub(crate) fn store(&self, content: Value<T>) {
        // The old content may run a host's `Drop`, which must not find the cell locked.
        let old = std::mem::replace(&mut *self.lock(), content.0);
        drop(old);
    }
}
