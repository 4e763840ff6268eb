//! The arguments of one call, or the fields of one variant, side by side and not boxed.

use super::{Invariant, Raw};
use smallvec::SmallVec;
use std::ops::Deref;

/// Values whose types make up the tuple `P`.
#[repr(transparent)]
pub struct Row<P>(Invariant<P>, pub(super) [Raw]);

indexed! {
    /// An owned [`Row`].
    pub struct RowBuf<P>(SmallVec<[Raw; 4]>);
}

impl<P> Row<P> {
    #[inline(always)]
    pub(super) fn assume(values: &[Raw]) -> &Self {
        // SAFETY: `Row` is transparent over the slice.
        unsafe { &*(std::ptr::from_ref(values) as *const Self) }
    }
}

impl<P> Deref for RowBuf<P> {
    type Target = Row<P>;

    #[inline(always)]
    fn deref(&self) -> &Row<P> {
        Row::assume(&self.0)
    }
}
