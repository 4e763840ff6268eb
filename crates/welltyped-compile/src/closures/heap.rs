//! Steps that work on values.

use super::step::{Arg, Exit, Frame, LAST_FLOAT, Mode, Run, Step, for_mode, steps};
use crate::runtime::{self, store};
use std::hint::cold_path;
use std::mem::{offset_of, transmute};
use std::ptr;
use welltyped_core::Fault;
use welltyped_core::raw::{Context, Obj, Raw, Record, Storage};

#[cold]
#[inline(never)]
fn out_of_range(step: *const Step, index: u64, len: usize) -> Exit {
    Exit::failed(step, Fault::out_of_range(index.cast_signed(), len))
}

/// The work of a step that has no function of its own.
pub trait Work: Fn(Frame, &mut Context<'_>) -> Result<(), Fault> + Send + Sync + 'static {}

impl<F: Fn(Frame, &mut Context<'_>) -> Result<(), Fault> + Send + Sync + 'static> Work for F {}

/// Keeps the work's own variables out of the step's frame, so that the step can end in a jump.
#[inline(never)]
fn out_of_line<F: Work>(work: &F, frame: Frame, cx: &mut Context<'_>) -> Result<(), Fault> {
    work(frame, cx)
}

#[inline(never)]
fn release(owner: Obj) {
    drop(owner);
}

steps! {
    /// `a` is the address of the work.
    pub fn perform[F: Work](regs, step) {
        let outcome = out_of_line::<F>(&*ptr::with_exposed_provenance(step.a as usize), regs.frame, &mut *regs.cx);
        regs.next_or_fail(outcome)
    }

    /// Marks the `b` owned locals from `a` as empty.
    pub fn prepare(regs, step) {
        // Volatile keeps a few stores from becoming a call.
        (0..step.b as usize).for_each(|index| (&raw mut (*regs.frame.at::<Raw>(step.a).add(index)).owner).write_volatile(None));
        regs.next()
    }

    pub fn lend(regs, step) {
        regs.give_value(regs.frame.at::<Raw>(step.a).read())
    }

    pub fn share(regs, step) {
        regs.give_value((*regs.frame.at::<Raw>(step.a)).clone())
    }

    pub fn take(regs, step) {
        let source = &mut *regs.frame.at::<Raw>(step.a);
        regs.give_value(Raw { bits: source.bits, owner: source.owner.take() })
    }

    pub fn clear(regs, step) {
        let owner = &raw mut (*regs.frame.at::<Raw>(step.a)).owner;
        if let Some(owner) = owner.replace(None) {
            release(owner);
        }
        regs.next()
    }

    /// Writes the value whose bits are `a`, and whose owner, which it borrows, has the address `b`.
    pub fn constant(regs, step) {
        let owner = transmute::<*mut (), Option<Obj>>(ptr::with_exposed_provenance_mut(step.b as usize));
        regs.give_value(Raw { bits: step.a, owner })
    }

    pub fn wrap_word(regs, step) {
        regs.give_value(Raw::scalar(*regs.frame.at(step.a)))
    }

    pub fn lend_input(regs, step) {
        regs.give_value((*regs.frame.inputs()).byte_add(step.a as usize).read())
    }

    pub fn lend_enclosing(regs, _) {
        let record = (*regs.frame.inputs()).byte_sub(offset_of!(Record, fields));
        regs.give_value(Raw::object(transmute::<*const Raw, Obj>(record)))
    }

    pub fn len(regs, step) {
        let len = (*regs.frame.at::<Raw>(step.a)).obj().sequence().len;
        regs.give::<false>(len as u64)
    }

    /// The vector is at `extra`, here and below.
    fn get[const A: Mode, const IS_BYTE: bool, const IS_FLOAT: bool](regs, step) {
        let (index, vector) = (regs.read::<A>(step.a), (*regs.frame.at::<Raw>(step.extra.into())).obj().sequence());
        if index >= vector.len as u64 {
            return out_of_range(step, index, vector.len);
        }
        regs.give::<IS_FLOAT>(match IS_BYTE {
            true => vector.start.add(index as usize).read().into(),
            false => vector.start.cast::<u64>().add(index as usize).read(),
        })
    }

    fn set[const A: Mode, const B: Mode, const IS_BYTE: bool](regs, step) {
        let (index, item, vector) = (regs.read::<A>(step.a), regs.read::<B>(step.b), regs.frame.at::<Raw>(step.extra.into()));
        let (object, sequence) = ((*vector).obj(), (*vector).obj().sequence());
        if index < sequence.len as u64 && sequence.capacity > 0 && object.is_unique() {
            store::<IS_BYTE>(sequence.start, index as usize, item);
            return regs.next();
        }
        cold_path();
        let storage = if IS_BYTE { Storage::Bytes } else { Storage::Words };
        let outcome = runtime::set_element(&mut *vector, index, item, storage, &mut *regs.cx);
        regs.next_or_fail(outcome)
    }

    fn append[const A: Mode, const IS_BYTE: bool](regs, step) {
        let (item, vector) = (regs.read::<A>(step.a), regs.frame.at::<Raw>(step.extra.into()));
        let sequence = (*vector).obj().as_ptr().cast::<welltyped_core::raw::Sequence>();
        if (*sequence).len < (*sequence).capacity && (*vector).obj().is_unique() {
            store::<IS_BYTE>((*sequence).start, (*sequence).len, item);
            (*sequence).len += 1;
            return regs.next();
        }
        let outcome = runtime::push(&mut *vector, item, &mut *regs.cx);
        regs.next_or_fail(outcome)
    }
}

pub fn element(vector: u32, (mode, index): Arg, storage: Storage, is_float: bool, to: i32) -> Step {
    let run = for_mode!(mode, LAST_INT, A => match (storage, is_float) {
        (Storage::Bytes, _) => get::<A, true, false> as Run,
        (_, false) => get::<A, false, false>,
        (_, true) => get::<A, false, true>,
    });
    Step::new(run, index, 0, to).with_extra(vector)
}

pub fn set_element(vector: u32, [index, item]: [Arg; 2], storage: Storage) -> Step {
    let run = for_mode!(index.0, LAST_INT, A => match (item.0, storage) {
        (LAST_FLOAT, _) => set::<A, LAST_FLOAT, false>,
        (mode, Storage::Bytes) => for_mode!(mode, LAST_INT, B => set::<A, B, true> as Run),
        (mode, _) => for_mode!(mode, LAST_INT, B => set::<A, B, false> as Run),
    });
    Step::new(run, index.1, item.1, 0).with_extra(vector)
}

pub fn push(vector: u32, (mode, item): Arg, storage: Storage) -> Step {
    let run = match (mode, storage) {
        (LAST_FLOAT, _) => append::<LAST_FLOAT, false>,
        (_, Storage::Bytes) => for_mode!(mode, LAST_INT, A => append::<A, true> as Run),
        _ => for_mode!(mode, LAST_INT, A => append::<A, false> as Run),
    };
    Step::new(run, item, 0, 0).with_extra(vector)
}
