//! Compiled functions, and the steps that call them.
//!
//! Frames lie one after another in a segment, so a caller writes its arguments straight into its
//! callee's frame and reads the results from there. Segments are on the thread's stack, unless one
//! frame is too large for that.

use super::CLOSURE;
use super::control::drop_owned;
use super::step::{Arg, Exit, Frame, Mode, Registers, Run, Step, drive, for_mode, steps};
use std::any::Any;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr;
use welltyped_core::raw::{Charge, Context, Raw};
use welltyped_core::{Fault, Location};

/// The words in a segment. It is smaller than a page, so making one touches no memory.
const SEGMENT: usize = 448;

type Segment = MaybeUninit<[u64; SEGMENT]>;

/// A compiled function.
#[derive(Default)]
pub struct Code {
    pub steps: Vec<Step>,
    /// The bytes of frame that it uses, with the arguments and results of its calls.
    pub frame_bytes: usize,
    /// The bytes at the start of the frame that its caller writes, and those that it reads.
    pub shared: (usize, usize),
    /// The offset of the parameter that a call's step writes itself.
    pub last_word: u64,
    /// The offsets of its owned locals.
    pub owned: Range<u64>,
    pub returns_word: bool,
    pub adapter: *const Code,
    /// For each step that can fault, by position, where to report it.
    pub locations: Vec<(usize, Location)>,
    /// The constants and closures that its steps hold addresses of.
    pub kept: Vec<std::sync::Arc<dyn Any + Send + Sync>>,
}

// SAFETY: the pointer is to code of the same module, and none of it changes.
unsafe impl Send for Code {}
// SAFETY: as above.
unsafe impl Sync for Code {}

impl Code {
    /// # Safety
    /// `function` must be one of this back end's.
    #[inline(always)]
    pub unsafe fn of(function: &Raw) -> &Code {
        // SAFETY: the caller's promise; a function keeps its module's code owner.
        unsafe { &*ptr::with_exposed_provenance(function.bits as usize) }
    }

    pub fn fits_one_segment(&self) -> bool {
        self.frame_bytes <= size_of::<Segment>()
    }

    /// Runs an entry.
    ///
    /// # Safety
    /// `inputs` must be what it takes.
    #[inline]
    pub unsafe fn enter(&self, inputs: &[Raw], cx: &mut Context<'_>) -> Result<Raw, Fault> {
        let mut shared = MaybeUninit::<Raw>::uninit();
        let frame = Frame(shared.as_mut_ptr().cast());
        // SAFETY: an entry takes only its inputs, and gives one word or one value.
        unsafe {
            frame.inputs().write(inputs.as_ptr());
            let word = cx.with_stack(|cx| self.run_in_new_segment(frame, cx))?;
            Ok(if self.returns_word {
                Raw::scalar(word)
            } else {
                shared.assume_init()
            })
        }
    }

    /// # Safety
    /// The contract.
    #[inline(always)]
    unsafe fn run(&self, frame: Frame, cx: *mut Context<'static>) -> Result<u64, Fault> {
        // SAFETY: the contract.
        unsafe {
            let exit = drive(self.steps.as_ptr(), frame, cx);
            if exit.has_returned() {
                Ok(exit.word)
            } else {
                Err(self.unwind(exit, frame))
            }
        }
    }

    /// # Safety
    /// `exit` must be the fault of a call of this function with this frame.
    #[cold]
    #[inline(never)]
    unsafe fn unwind(&self, exit: Exit, frame: Frame) -> Fault {
        // SAFETY: the caller's promise.
        let (position, fault) = unsafe {
            drop_owned(frame, self.owned.clone());
            let (step, fault) = exit.into_fault();
            (step.offset_from_unsigned(self.steps.as_ptr()), fault)
        };
        let found = self.locations.binary_search_by_key(&position, |it| it.0);
        fault.or_at(found.ok().map(|found| &self.locations[found].1))
    }

    /// Runs the function in a new segment. Its arguments are at `outer`, and its results go there.
    ///
    /// # Safety
    /// The contract, but `outer` needs room only for those.
    #[inline(never)]
    unsafe fn run_in_new_segment(&self, outer: Frame, cx: &mut Context<'_>) -> Result<u64, Fault> {
        let mut near = Segment::uninit();
        let mut far = None;
        let (start, bytes) = match self.fits_one_segment() {
            true => (near.as_mut_ptr().cast::<u8>(), size_of::<Segment>()),
            false => {
                let bytes = self.frame_bytes + size_of::<Segment>();
                let charge = Charge::new(bytes, cx)?;
                let (_, words) = far.insert((charge, Vec::<u64>::with_capacity(bytes / 8)));
                (words.as_mut_ptr().cast(), bytes)
            }
        };
        let end = std::mem::replace(&mut cx.frames_end, start.addr() + bytes);
        let copy = |from: *mut u8, to: *mut u8, bytes: usize| {
            let from = from.cast::<MaybeUninit<u64>>();
            let to = to.cast::<MaybeUninit<u64>>();
            // SAFETY: both frames have this much. Volatile keeps a few words from becoming a call.
            (0..bytes / 8)
                .for_each(|word| unsafe { to.add(word).write_volatile(from.add(word).read()) });
        };
        copy(outer.0, start, self.shared.0);
        // SAFETY: the contract, and the segment has room.
        let outcome = unsafe { self.run(Frame(start), ptr::from_mut(cx).cast()) };
        copy(start, outer.0, self.shared.1);
        cx.frames_end = end;
        outcome
    }

    /// The call when fuel, depth, the segment or the stack has run low. Its fuel and depth are
    /// already counted.
    ///
    /// # Safety
    /// As for [`Code::run_in_new_segment`].
    #[cold]
    #[inline(never)]
    unsafe fn call_slow_path(&self, frame: Frame, cx: &mut Context<'_>) -> Result<u64, Fault> {
        if cx.ticks < 0 {
            cx.refill()?;
        }
        if cx.depth < 0 {
            return Err(cx.too_deep());
        }
        // SAFETY: the caller's promise.
        cx.with_stack(|cx| unsafe { self.run_in_new_segment(frame, cx) })
    }
}

/// # Safety
/// `code` must be the address of a formula's code, and `inputs` what that takes.
pub unsafe extern "C" fn run_formula(code: usize, inputs: *const Raw, result: *mut u64) -> bool {
    let mut segment = Segment::uninit();
    let frame = Frame(segment.as_mut_ptr().cast());
    // SAFETY: the caller's promise. A formula fits the segment, and has no use for a context.
    unsafe {
        frame.inputs().write(inputs);
        let outcome = (*ptr::with_exposed_provenance::<Code>(code)).run(frame, ptr::dangling_mut());
        outcome.map(|word| result.write(word)).is_ok()
    }
}

/// Calls `callee` with the frame at `extra`, after writing the argument `a`.
///
/// # Safety
/// The contract.
#[inline(always)]
unsafe fn invoke<const A: Mode>(mut regs: Registers, callee: &Code) -> Exit {
    // SAFETY: the contract; the caller's frame covers the callee's parameters.
    unsafe {
        let (step, cx) = (&*regs.step, regs.cx);
        let frame = Frame(regs.frame.at(step.extra.into()));
        *frame.at(callee.last_word) = regs.read::<A>(step.a);
        (*cx).ticks -= 1;
        (*cx).depth -= 1;
        let is_low = ((*cx).ticks | (*cx).depth) < 0
            || frame.0.addr() + callee.frame_bytes > (*cx).frames_end
            || (*cx).stack_is_low();
        let outcome = if is_low {
            callee.call_slow_path(frame, &mut *cx)
        } else {
            callee.run(frame, cx)
        };
        (*cx).depth += 1;
        match outcome {
            Ok(word) => {
                regs.float = f64::from_bits(word);
                regs.give::<false>(word)
            }
            Err(fault) => Exit::failed(regs.step, fault),
        }
    }
}

steps! {
    /// `b` is the address of the code.
    fn call_known[const A: Mode](regs, step) {
        invoke::<A>(regs, &*ptr::with_exposed_provenance(step.b as usize))
    }

    /// The low half of `b` is the offset of the function. The high half is where to jump if it is foreign.
    fn call_value[const A: Mode](regs, step) {
        let function = &*regs.frame.at::<Raw>(u64::from(step.b as u32));
        if !ptr::eq(function.obj().class(), &CLOSURE) {
            return regs.jump((step.b >> 32) as i32);
        }
        *regs.frame.at(step.extra.into()) = function.obj().fields().as_ptr();
        invoke::<A>(regs, Code::of(function))
    }

    /// Gives the frame at `to` the captures of the closure at `a` as its inputs.
    pub fn pass_captures(regs, step) {
        *regs.frame.at(step.to as u64) = (*regs.frame.at::<Raw>(step.a)).obj().fields().as_ptr();
        regs.next()
    }
}

/// A call of the code at the address `callee`, or of the value at that offset.
pub fn call(callee: u64, is_known: bool, (mode, field): Arg, frame: u32, to: i32) -> Step {
    let run = match is_known {
        true => for_mode!(mode, LAST_INT | LAST_FLOAT, A => call_known::<A> as Run),
        false => for_mode!(mode, LAST_INT | LAST_FLOAT, A => call_value::<A> as Run),
    };
    Step::new(run, field, callee, to).with_extra(frame)
}
