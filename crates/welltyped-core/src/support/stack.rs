//! Recursion that no input can overflow.

/// The stack that is kept free, for a few frames of an unoptimised build and for host functions.
pub(crate) const RED_ZONE: usize = 256 << 10;

const SEGMENT: usize = 8 << 20;

/// Runs `body`, on a new stack if little is left of this one.
///
/// Wrap each step of a recursive pass in it, and the pass can take terms of any depth.
#[inline(always)]
pub fn with_stack<R>(body: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, SEGMENT, body)
}
