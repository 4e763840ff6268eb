//! Steps that choose what runs next.

use super::step::{Arg, Exit, Frame, Mode, Run, Step, ValueArg, for_mode, steps};
use crate::ir::MAX_LEAVES;
use std::mem::{ManuallyDrop, MaybeUninit};
use welltyped_core::Fault;
use welltyped_core::raw::{Context, Raw};

steps! {
    pub fn jump(regs, step) {
        regs.jump(step.to)
    }

    /// Jumps in either direction, and starts a new chain there.
    pub fn resume(regs, step) {
        Exit::resume(regs.step.wrapping_byte_offset(step.to as isize))
    }

    pub fn repeat(regs, step) {
        (*regs.cx).ticks -= 1;
        if (*regs.cx).ticks < 0 {
            return refill(regs.step, &mut *regs.cx);
        }
        Exit::resume(regs.step.wrapping_byte_offset(step.to as isize))
    }

    /// A jump follows for each of `extra` cases, and one for any other value.
    fn choose[const A: Mode](regs, step) {
        let case = regs.read::<A>(step.a).wrapping_sub(step.b).min(step.extra.into()) as i32;
        let entry = (case + 1) * size_of::<Step>() as i32;
        let onward = (*regs.step.byte_offset(entry as isize)).to;
        regs.jump(entry + onward)
    }

    pub fn no_match(regs, _) {
        Exit::failed(regs.step, Fault::no_match())
    }

    fn return_word[const A: Mode](regs, step) {
        Exit::returned(regs.read::<A>(step.a))
    }

    /// `a` is the address of the [`ReturnValues`].
    pub fn return_all(regs, step) {
        (*std::ptr::with_exposed_provenance::<ReturnValues>(step.a as usize)).give(regs.frame)
    }
}

/// # Safety
/// The contract.
#[cold]
#[inline(never)]
unsafe fn refill(step: *const Step, cx: &mut Context<'_>) -> Exit {
    match cx.refill() {
        // SAFETY: the contract.
        Ok(()) => Exit::resume(step.wrapping_byte_offset(unsafe { (*step).to } as isize)),
        Err(fault) => Exit::failed(step, fault),
    }
}

pub fn switch((mode, field): Arg, low: i64, cases: usize) -> Step {
    let run = for_mode!(mode, LAST_INT, A => choose::<A> as Run);
    Step::new(run, field, low.cast_unsigned(), 0).with_extra(cases as u32)
}

pub fn word_return((mode, field): Arg) -> Step {
    let run = for_mode!(mode, LAST_INT | LAST_FLOAT, A => return_word::<A> as Run);
    Step::new(run, field, 0, 0)
}

/// What a function returns, as values at the start of its frame. The first one's bits also go in a
/// register, which is all that the caller of a function with one word reads.
pub struct ReturnValues {
    pub sources: Box<[ValueArg]>,
    /// The offsets of the owned locals to empty, once the results are out of theirs.
    pub sweep: std::ops::Range<u64>,
}

impl ReturnValues {
    /// # Safety
    /// The contract.
    #[inline(always)]
    unsafe fn give(&self, frame: Frame) -> Exit {
        let mut taken = [const { MaybeUninit::<ManuallyDrop<Raw>>::uninit() }; MAX_LEAVES];
        // SAFETY: the contract. The results are moved, through a buffer as they may overlap.
        unsafe {
            for (place, &source) in taken.iter_mut().zip(&self.sources) {
                place.write(source.lend(frame));
                if let ValueArg::Value(offset) = source {
                    frame.at::<Raw>(offset).write(Raw::default());
                }
            }
            drop_owned(frame, self.sweep.clone());
            let results = frame.at::<ManuallyDrop<Raw>>(0);
            for (index, value) in taken[..self.sources.len()].iter().enumerate() {
                results.add(index).write(value.assume_init_read());
            }
            // Without a result, the frame's first word may never have been written.
            Exit::returned(self.sources.first().map_or(0, |_| *frame.at(0)))
        }
    }
}

/// Drops the values at these offsets.
///
/// # Safety
/// They must be owned locals, of a call that is over.
#[inline]
pub unsafe fn drop_owned(frame: Frame, offsets: std::ops::Range<u64>) {
    // SAFETY: the caller's promise.
    offsets
        .step_by(size_of::<Raw>())
        .for_each(|offset| unsafe { frame.at::<Raw>(offset).drop_in_place() });
}
