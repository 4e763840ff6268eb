//! The pointer to a node.

use super::with_stack;
use std::sync::Arc;

/// An `Arc` that can be dropped however long a chain of them it holds.
pub struct Shared<T>(Arc<Guarded<T>>);

struct Guarded<T>(Option<T>);

impl<T> Drop for Guarded<T> {
    fn drop(&mut self) {
        with_stack(|| self.0 = None);
    }
}

impl<T> Shared<T> {
    /// Moves `node` to the heap.
    pub fn new(node: T) -> Self {
        Shared(Arc::new(Guarded(Some(node))))
    }

    /// The node.
    #[inline(always)]
    pub fn get(&self) -> &T {
        self.0.0.as_ref().expect("a node is there until its drop")
    }
}

impl<T> Clone for Shared<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Shared(self.0.clone())
    }
}
