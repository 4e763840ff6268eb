//! Recursion that no input can overflow.

use std::cell::Cell;
use std::mem::MaybeUninit;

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

/// How much stack one measurement of it vouches for.
const WINDOW: usize = 64 << 10;

thread_local! {
    /// Where the stack was last measured, by a call that has not yet returned.
    static MEASURED_AT: Cell<usize> = const { Cell::new(0) };
}

/// [`with_stack`] for steps so short that measuring the stack would take most of their time.
///
/// A step within `WINDOW` bytes below the last measurement needs none of its own. A step on any
/// other stack is outside that window, since the stack that holds the window is still in use.
#[inline(always)]
pub fn with_stack_inline<R>(body: impl FnOnce() -> R) -> R {
    // Unlike `get`, `try_with` is inlined across codegen units, and so becomes one load.
    let measured_at = MEASURED_AT.try_with(Cell::get).unwrap_or(0);
    match measured_at.wrapping_sub(stack_position()) < WINDOW {
        true => step(body),
        false => measure(body),
    }
}

/// The one place that calls `body`, so that the optimiser makes a single function of the two.
#[inline(never)]
fn step<R>(body: impl FnOnce() -> R) -> R {
    body()
}

#[inline(always)]
fn stack_position() -> usize {
    let local = MaybeUninit::<u8>::uninit();
    local.as_ptr().addr()
}

#[cold]
#[inline(never)]
fn measure<R>(body: impl FnOnce() -> R) -> R {
    struct Restore(usize);
    impl Drop for Restore {
        #[inline]
        fn drop(&mut self) {
            MEASURED_AT.set(self.0);
        }
    }
    stacker::maybe_grow(RED_ZONE + WINDOW, SEGMENT, || {
        let _outer = Restore(MEASURED_AT.replace(stack_position()));
        step(body)
    })
}
