//! The pointer to a node.

use crate::support::with_stack;
use triomphe::Arc;

/// An `Arc` that can be dropped however long a chain of them it holds.
///
/// triomphe's has no weak count, which makes each node a word smaller and a large tree faster to walk.
pub struct Shared<T>(Option<Arc<T>>);

const PRESENT: &str = "a placeholder is never read";

impl<T> Shared<T> {
    /// A pointer to nothing, for the sample that `InPlace` asks for. Reading it panics.
    pub const PLACEHOLDER: Self = Shared(None);

    /// Moves `node` to the heap.
    #[inline]
    pub fn new(node: T) -> Self {
        Shared(Some(Arc::new(node)))
    }

    /// The node.
    #[inline(always)]
    pub fn get(&self) -> &T {
        self.0.as_ref().expect(PRESENT)
    }
}

impl<T> Clone for Shared<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Shared(self.0.clone())
    }
}

impl<T> Unpin for Shared<T> {}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        if let Some(node) = self.0.take().and_then(Arc::into_unique) {
            with_stack(|| drop(node));
        }
    }
}
