//! Steps that choose what runs next.

use super::step::{
    Arg, Flow, Frame, LAST_FLOAT, LAST_INT, Run, Shape, Source, Step, for_shape, steps,
};
use crate::ir::MOST_LEAVES;
use std::mem::{ManuallyDrop, MaybeUninit};
use welltyped_core::Fault;
use welltyped_core::raw::{Context, Raw};

steps! {
    pub fn jump(now, step) {
        now.jump(step.to)
    }

    /// Jumps in either direction, and starts a new chain there.
    pub fn resume(now, step) {
        Flow::resume(now.step.wrapping_byte_offset(step.to as isize))
    }

    pub fn repeat(now, step) {
        (*now.cx).ticks -= 1;
        if (*now.cx).ticks < 0 {
            return refill(now.step, &mut *now.cx);
        }
        Flow::resume(now.step.wrapping_byte_offset(step.to as isize))
    }

    /// A jump follows for each of `extra` cases, and one for any other value.
    fn choose[const A: Shape](now, step) {
        let case = now.read::<A>(step.a).wrapping_sub(step.b).min(step.extra.into()) as i32;
        let entry = (case + 1) * size_of::<Step>() as i32;
        let onward = (*now.step.byte_offset(entry as isize)).to;
        now.jump(entry + onward)
    }

    pub fn no_match(now, _) {
        Flow::failed(now.step, Fault::no_match())
    }

    fn return_word[const A: Shape](now, step) {
        Flow::returned(now.read::<A>(step.a))
    }

    /// `a` is the address of the [`Results`].
    pub fn return_all(now, step) {
        (*std::ptr::with_exposed_provenance::<Results>(step.a as usize)).give(now.frame)
    }
}

/// # Safety
/// The contract.
#[cold]
#[inline(never)]
unsafe fn refill(step: *const Step, cx: &mut Context<'_>) -> Flow {
    match cx.refill() {
        // SAFETY: the contract.
        Ok(()) => Flow::resume(step.wrapping_byte_offset(unsafe { (*step).to } as isize)),
        Err(fault) => Flow::failed(step, fault),
    }
}

pub fn switch((shape, field): Arg, low: i64, cases: usize) -> Step {
    let run = for_shape!(shape, LAST_INT, A => choose::<A> as Run);
    Step::new(run, field, low.cast_unsigned(), 0).with_extra(cases as u32)
}

pub fn word_return((shape, field): Arg) -> Step {
    let run = match shape {
        LAST_FLOAT => return_word::<LAST_FLOAT>,
        _ => for_shape!(shape, LAST_INT, A => return_word::<A> as Run),
    };
    Step::new(run, field, 0, 0)
}

/// What a function returns, as values at the start of its frame. The first one's bits also go in a
/// register, which is all that the caller of a function with one word reads.
pub struct Results {
    pub sources: Box<[Source]>,
    /// The offsets of the owned locals to empty, once the results are out of theirs.
    pub sweep: std::ops::Range<u64>,
}

impl Results {
    /// # Safety
    /// The contract.
    #[inline(always)]
    unsafe fn give(&self, frame: Frame) -> Flow {
        let mut taken = [const { MaybeUninit::<ManuallyDrop<Raw>>::uninit() }; MOST_LEAVES];
        // SAFETY: the contract. The results are moved, through a buffer as they may overlap.
        unsafe {
            for (place, &source) in taken.iter_mut().zip(&self.sources) {
                place.write(source.lend(frame));
                if let Source::Value(offset) = source {
                    frame.at::<Raw>(offset).write(Raw::default());
                }
            }
            sweep(frame, self.sweep.clone());
            for (index, value) in taken[..self.sources.len()].iter().enumerate() {
                frame
                    .at::<ManuallyDrop<Raw>>(0)
                    .add(index)
                    .write(value.assume_init_read());
            }
            // Without a result, the frame's first word may never have been written.
            Flow::returned(if self.sources.is_empty() {
                0
            } else {
                *frame.at(0)
            })
        }
    }
}

/// Drops the values at these offsets.
///
/// # Safety
/// They must be owned locals, of a call that is over.
#[inline]
pub unsafe fn sweep(frame: Frame, offsets: std::ops::Range<u64>) {
    // SAFETY: the caller's promise.
    offsets
        .step_by(size_of::<Raw>())
        .for_each(|offset| unsafe { frame.at::<Raw>(offset).drop_in_place() });
}
