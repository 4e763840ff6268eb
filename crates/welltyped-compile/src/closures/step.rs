//! Steps, frames, and the loop that runs them.
//!
//! Every step's function is unsafe for one reason: it trusts that the assembler gave it operands
//! of the right modes, and that the frame is one of its own function's, in the state that the IR
//! says. The comments here call that *the contract*.

use std::mem::{ManuallyDrop, transmute};
use std::ptr;
use welltyped_core::Fault;
use welltyped_core::raw::{Context, Raw};

pub type Run = unsafe fn(*const Step, Frame, *mut Context<'static>, u64, f64) -> Exit;

/// A closure of a fixed size. What the fields mean is up to `run`.
#[derive(Clone, Copy)]
pub struct Step {
    pub run: Run,
    pub a: u64,
    pub b: u64,
    /// The offset of the result in the frame, or in bytes of the step to jump to from this one.
    pub to: i32,
    pub extra: u32,
}

impl Step {
    pub fn new(run: Run, a: u64, b: u64, to: i32) -> Self {
        Step {
            run,
            a,
            b,
            to,
            extra: 0,
        }
    }

    pub fn with_extra(self, extra: u32) -> Self {
        Step { extra, ..self }
    }
}

/// An addressing mode: where an operand is. Its field in the step is an offset in the frame, or the constant.
pub type Mode = u8;
pub const LOCAL: Mode = 0;
pub const CONSTANT: Mode = 1;
/// The latest integer that was computed, which is still in a register.
pub const LAST_INT: Mode = 2;
/// The same for floats.
pub const LAST_FLOAT: Mode = 3;

/// An operand's mode, and its field.
pub type Arg = (Mode, u64);

/// A call's locals. Those of the function that it calls come straight after.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Frame(pub *mut u8);

impl Frame {
    #[inline(always)]
    pub fn at<T>(self, offset: u64) -> *mut T {
        self.0.wrapping_add(offset as usize).cast()
    }

    /// The function's inputs, whose address is the first word.
    #[inline(always)]
    pub fn inputs(self) -> *mut *const Raw {
        self.at(0)
    }
}

/// An operand of a step that works on values.
#[derive(Clone, Copy)]
pub enum ValueArg {
    Word(u64),
    Value(u64),
    Constant(u64),
}

impl ValueArg {
    /// A bitwise copy, which leaves the reference count alone.
    ///
    /// # Safety
    /// The contract.
    #[inline(always)]
    pub unsafe fn lend(self, frame: Frame) -> ManuallyDrop<Raw> {
        // SAFETY: the contract.
        ManuallyDrop::new(unsafe {
            match self {
                ValueArg::Word(offset) => Raw::scalar(*frame.at(offset)),
                ValueArg::Value(offset) => frame.at::<Raw>(offset).read(),
                ValueArg::Constant(bits) => Raw::scalar(bits),
            }
        })
    }
}

/// Why a chain of steps ended. It fits in two registers.
#[derive(Clone, Copy)]
pub struct Exit {
    /// The step to go on with, null after a return, or one past a step's address for its fault.
    next: *const Step,
    /// The result, or the fault.
    pub word: u64,
}

const _: () = assert!(size_of::<Fault>() == size_of::<*mut ()>());

impl Exit {
    #[inline(always)]
    pub fn returned(word: u64) -> Self {
        Exit {
            next: ptr::null(),
            word,
        }
    }

    #[inline(always)]
    pub fn resume(next: *const Step) -> Self {
        Exit { next, word: 0 }
    }

    #[inline(always)]
    pub fn failed(step: *const Step, fault: Fault) -> Self {
        // SAFETY: a fault is one box.
        let word = unsafe { transmute::<Fault, *mut ()>(fault) }.expose_provenance() as u64;
        Exit {
            next: step.wrapping_byte_add(1),
            word,
        }
    }

    #[inline(always)]
    pub fn has_returned(self) -> bool {
        self.next.is_null()
    }

    /// The step that failed, and its fault.
    ///
    /// # Safety
    /// The exit must come from [`Exit::failed`], and this must be called once.
    pub unsafe fn into_fault(self) -> (*const Step, Fault) {
        let boxed = ptr::with_exposed_provenance_mut(self.word as usize);
        // SAFETY: the caller's promise.
        let fault = unsafe { transmute::<*mut (), Fault>(boxed) };
        (self.next.wrapping_byte_sub(1), fault)
    }
}

/// Runs a function's steps until it returns or faults.
///
/// # Safety
/// The contract.
#[inline(always)]
pub unsafe fn drive(mut step: *const Step, frame: Frame, cx: *mut Context<'static>) -> Exit {
    loop {
        // SAFETY: the contract.
        let exit = unsafe { ((*step).run)(step, frame, cx, 0, 0.0) };
        if exit.next.is_null() || exit.next.addr() & 1 == 1 {
            return exit;
        }
        step = exit.next;
    }
}

/// The arguments that each step passes to the next, which stay in machine registers. Every method
/// relies on the contract.
#[derive(Clone, Copy)]
pub struct Registers {
    pub step: *const Step,
    pub frame: Frame,
    /// Dangling in a formula, whose steps never use it.
    pub cx: *mut Context<'static>,
    pub int: u64,
    pub float: f64,
}

#[allow(clippy::missing_safety_doc)]
impl Registers {
    #[inline(always)]
    pub unsafe fn read<const MODE: Mode>(&self, field: u64) -> u64 {
        match MODE {
            // SAFETY: the contract.
            LOCAL => unsafe { *self.frame.at(field) },
            CONSTANT => field,
            LAST_INT => self.int,
            _ => self.float.to_bits(),
        }
    }

    /// Goes on with the next step.
    #[inline(always)]
    pub unsafe fn next(self) -> Exit {
        // SAFETY: a step that can fall through is not the last.
        unsafe { self.jump(size_of::<Step>() as i32) }
    }

    /// Goes on with a later step.
    #[inline(always)]
    pub unsafe fn jump(self, bytes: i32) -> Exit {
        let step = self.step.wrapping_byte_offset(bytes as isize);
        // SAFETY: the contract.
        unsafe { ((*step).run)(step, self.frame, self.cx, self.int, self.float) }
    }

    /// Stores the step's result, keeps it in its register, and goes on.
    #[inline(always)]
    pub unsafe fn give<const IS_FLOAT: bool>(mut self, word: u64) -> Exit {
        match IS_FLOAT {
            true => self.float = f64::from_bits(word),
            false => self.int = word,
        }
        // SAFETY: the contract.
        unsafe {
            *self.frame.at((*self.step).to as u32 as u64) = word;
            self.next()
        }
    }

    /// Stores the step's result, which is a whole value, and goes on.
    #[inline(always)]
    pub unsafe fn give_value(self, value: Raw) -> Exit {
        // SAFETY: the contract.
        unsafe {
            self.frame.at::<Raw>((*self.step).to as u64).write(value);
            self.next()
        }
    }

    /// Goes on with the next step or faults, after work that did not keep the registers.
    #[inline(always)]
    pub unsafe fn next_or_fail(mut self, outcome: Result<(), Fault>) -> Exit {
        (self.int, self.float) = (0, 0.0);
        match outcome {
            // SAFETY: the contract.
            Ok(()) => unsafe { self.next() },
            Err(fault) => Exit::failed(self.step, fault),
        }
    }
}

/// Defines steps' functions. Each body is unsafe code that relies on the contract.
macro_rules! steps {
    ($($(#[$meta:meta])* $vis:vis fn $name:ident$([$($generics:tt)*])?($regs:ident, $step:pat_param) $body:block)*) => {$(
        $(#[$meta])*
        $vis unsafe fn $name<$($($generics)*)?>(
            step: *const $crate::closures::step::Step,
            frame: $crate::closures::step::Frame,
            cx: *mut welltyped_core::raw::Context<'static>,
            int: u64,
            float: f64,
        ) -> $crate::closures::step::Exit {
            let $regs = $crate::closures::step::Registers { step, frame, cx, int, float };
            // SAFETY: the contract.
            unsafe {
                let $step = &*step;
                $body
            }
        }
    )*};
}

/// Evaluates the body with a constant for the mode. `$last` lists the registers that it may be.
macro_rules! for_mode {
    ($mode:expr, $($last:ident)|+, $name:ident => $body:expr) => {
        for_mode!(@one_of $mode, [LOCAL CONSTANT $($last)+], $name => $body)
    };
    (@one_of $mode:expr, [$($each:ident)+], $name:ident => $body:expr) => {
        match $mode {
            $($crate::closures::step::$each => {
                const $name: u8 = $crate::closures::step::$each;
                $body
            })+
            _ => unreachable!("an operand is in the register of its own kind"),
        }
    };
}

pub(super) use {for_mode, steps};
