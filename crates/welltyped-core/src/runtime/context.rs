//! The budget of one run: fuel, depth, memory, stack and cancellation.

use super::heap::{MOST_ROOM, ROOM};
use super::{Backend, Charge, Fault, Limits};
use crate::support::RED_ZONE;
use std::cell::Cell;
use std::ptr;

/// The most steps between two looks at the cancellation flag.
const SLICE: u64 = 4096;
/// Bulk work costs one unit of fuel for this many bytes.
const BYTES_PER_STEP: usize = 64;
const FIRST_SEGMENT: usize = 2 << 20;
const LARGEST_SEGMENT: usize = 32 << 20;

thread_local! {
    /// The run whose host function is executing, if any.
    static CALLER: Cell<*mut Context<'static>> = const { Cell::new(ptr::null_mut()) };
}

/// The state of one run, which every back end shares. Generated code may use the public fields.
#[repr(C)]
pub struct Context<'l> {
    /// Steps left before [`Context::refill`] is due, which is when this is negative.
    pub ticks: i64,
    /// Calls that may still nest. Negative means [`Context::too_deep`].
    pub depth: i64,
    /// Below this address, carry on through [`Context::on_new_stack`].
    pub stack_floor: usize,
    /// The end of the memory that the closure compiler's frames are in, while they are running.
    pub frames_end: usize,
    /// Fuel that is not in `ticks`.
    reserve: u64,
    /// The size of the stack segment in use, or zero on the thread's own stack.
    segment: usize,
    limits: &'l Limits,
    backend: Backend,
    /// The run is only to find a value early, so an effect must stop it and not happen.
    pub(crate) refuses_effects: bool,
    caller: *mut Context<'static>,
    /// The nearest run above that may watch another flag than this one. Going through every caller
    /// would make recursion through the host quadratic.
    watcher: *const Context<'static>,
}

/// Gives a finished run's spending back to its caller, also after a panic.
struct Running<'l> {
    cx: Context<'l>,
    fuel: u64,
    withheld: i64,
}

impl Drop for Running<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        ROOM.set(ROOM.get().wrapping_add(self.withheld));
        // SAFETY: the caller is suspended in `as_host`, further up this thread's stack.
        if let Some(caller) = unsafe { self.cx.caller.as_mut() } {
            caller.ticks = caller
                .ticks
                .saturating_sub_unsigned(self.fuel - self.cx.fuel_left());
            CALLER.set(self.cx.caller);
        }
    }
}

#[inline(always)]
fn stack_pointer() -> usize {
    let address: usize;
    // Taking a variable's address would keep the caller from ending in a jump.
    // SAFETY: each instruction only reads a register.
    #[allow(unused_unsafe)]
    unsafe {
        cfg_select! {
            all(target_arch = "x86_64", not(miri)) => {
                std::arch::asm!("mov {}, rsp", out(reg) address, options(nomem, nostack, preserves_flags));
            }
            all(target_arch = "aarch64", not(miri)) => {
                std::arch::asm!("mov {}, sp", out(reg) address, options(nomem, nostack, preserves_flags));
            }
            _ => {
                let marker = std::mem::MaybeUninit::<u8>::uninit();
                address = marker.as_ptr().addr();
            }
        }
    }
    address
}

#[inline(always)]
fn stack_floor() -> usize {
    let remaining = stacker::remaining_stack().unwrap_or(0);
    stack_pointer()
        .saturating_sub(remaining)
        .saturating_add(RED_ZONE)
}

impl<'l> Context<'l> {
    /// Runs `body` under `limits`, and within what is left to the run that called the host.
    #[inline(always)]
    pub(crate) fn run<R>(
        limits: &'l Limits,
        backend: Backend,
        body: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let (mut fuel, mut depth) = (limits.fuel, i64::try_from(limits.depth).unwrap_or(i64::MAX));
        let (caller, mut segment, mut watcher) = (CALLER.get(), 0, ptr::null());
        // SAFETY: as in `Running::drop`.
        if let Some(outer) = unsafe { caller.as_ref() } {
            (fuel, depth) = (fuel.min(outer.fuel_left()), depth.min(outer.depth - 1));
            segment = outer.segment;
            watcher = match limits.watches_flag_of(outer.limits) {
                true => outer.watcher,
                false => caller.cast_const(),
            };
            CALLER.set(ptr::null_mut());
        }
        let allowed = i64::try_from(limits.memory)
            .unwrap_or(i64::MAX)
            .min(MOST_ROOM);
        let withheld = ROOM.get().saturating_sub(allowed).max(0);
        ROOM.set(ROOM.get() - withheld);
        let stack_floor = stack_floor();
        let cx = Context {
            ticks: 0,
            depth,
            stack_floor,
            frames_end: 0,
            reserve: fuel,
            segment,
            limits,
            backend,
            refuses_effects: false,
            caller,
            watcher,
        };
        body(&mut Running { cx, fuel, withheld }.cx)
    }

    /// Runs host code. Any run that it starts on this thread spends this one's budget.
    #[inline]
    pub(crate) fn as_host<R>(&mut self, host: impl FnOnce() -> R) -> R {
        struct Restore(*mut Context<'static>);
        impl Drop for Restore {
            fn drop(&mut self) {
                CALLER.set(self.0);
            }
        }
        let _restore = Restore(CALLER.replace(ptr::from_mut(self).cast()));
        host()
    }

    /// The limits of this run.
    #[inline(always)]
    pub fn limits(&self) -> &'l Limits {
        self.limits
    }

    /// The back end that started this run.
    #[inline(always)]
    pub fn backend(&self) -> Backend {
        self.backend
    }

    pub(crate) fn fuel_left(&self) -> u64 {
        self.reserve.saturating_add_signed(self.ticks)
    }

    /// Spends one unit of fuel, as each call and each turn of a loop does.
    #[inline(always)]
    pub fn tick(&mut self) -> Result<(), Fault> {
        self.ticks -= 1;
        if self.ticks < 0 {
            self.refill()
        } else {
            Ok(())
        }
    }

    /// Spends the fuel for copying or scanning `bytes`.
    #[inline]
    pub fn spend_on_bytes(&mut self, bytes: usize) -> Result<(), Fault> {
        self.spend((bytes / BYTES_PER_STEP) as u64)
    }

    /// Spends so many units of fuel.
    #[inline]
    pub(crate) fn spend(&mut self, fuel: u64) -> Result<(), Fault> {
        self.ticks = self.ticks.saturating_sub_unsigned(fuel);
        if self.ticks < 0 {
            self.refill()
        } else {
            Ok(())
        }
    }

    /// Makes `ticks` non-negative again, unless the fuel is spent or the run is cancelled.
    #[cold]
    pub fn refill(&mut self) -> Result<(), Fault> {
        let left = self
            .reserve
            .checked_add_signed(std::mem::take(&mut self.ticks));
        self.reserve = left.unwrap_or(0);
        self.check_cancelled()?;
        let slice = left.ok_or_else(Fault::out_of_fuel)?.min(SLICE);
        (self.ticks, self.reserve) = (slice as i64, self.reserve - slice);
        Ok(())
    }

    #[inline]
    pub(crate) fn check_cancelled(&self) -> Result<(), Fault> {
        let mut run: Option<&Context<'_>> = Some(self);
        while let Some(cx) = run {
            if cx.limits.is_cancelled() {
                return Err(Fault::cancelled());
            }
            // SAFETY: as in `Running::drop`.
            run = unsafe { cx.watcher.as_ref() };
        }
        Ok(())
    }

    /// Faults unless `bytes` more fit within the memory limit.
    #[inline(always)]
    pub fn reserve(&self, bytes: usize) -> Result<(), Fault> {
        match i64::try_from(bytes) {
            Ok(bytes) if bytes <= ROOM.get() => Ok(()),
            _ => Err(Fault::out_of_memory(self.limits.memory)),
        }
    }

    /// Faults if the run is over its memory limit. Small objects are allocated first and checked after.
    #[inline(always)]
    pub fn check_memory(&self) -> Result<(), Fault> {
        self.reserve(0)
    }

    /// The fault for a call past the depth limit.
    #[cold]
    pub fn too_deep(&self) -> Fault {
        Fault::too_deep(self.limits.depth)
    }

    /// Runs the body of a function: one unit of fuel, one level of depth, and enough stack.
    #[inline(always)]
    pub fn call<R>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        self.tick()?;
        self.depth -= 1;
        let outcome = if self.depth < 0 {
            Err(self.too_deep())
        } else {
            self.with_stack(body)
        };
        self.depth += 1;
        outcome
    }

    /// Whether less than the red zone is left of the stack.
    ///
    /// This knows of one stack only, so code that has a context must not switch stacks by other means
    /// and then run a program.
    #[inline(always)]
    pub fn stack_is_low(&self) -> bool {
        stack_pointer() < self.stack_floor
    }

    /// Finds the stack's end again, after code that may have switched stacks.
    pub(crate) fn find_stack(&mut self) {
        self.stack_floor = stack_floor();
    }

    /// Runs `body`, on a new stack if this one is low.
    #[inline(always)]
    pub fn with_stack<R>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        if self.stack_is_low() {
            self.on_new_stack(body)
        } else {
            body(self)
        }
    }

    /// Runs `body` on a new stack. The segments that have filled up count as memory.
    #[cold]
    #[inline(never)]
    pub fn on_new_stack<R>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        Self::on_new_stack_in(self, |cx| cx, body)
    }

    /// [`Context::with_stack`], for a pass that holds the run, which `cx` finds in it.
    pub(crate) fn with_stack_in<P, R>(
        pass: &mut P,
        cx: fn(&mut P) -> &mut Self,
        body: impl FnOnce(&mut P) -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        match cx(pass).stack_is_low() {
            true => Self::on_new_stack_in(pass, cx, body),
            false => body(pass),
        }
    }

    #[cold]
    pub(super) fn on_new_stack_in<P, R>(
        pass: &mut P,
        cx: fn(&mut P) -> &mut Self,
        body: impl FnOnce(&mut P) -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        let run = cx(pass);
        let (floor, full) = (run.stack_floor, run.segment);
        let _charge = Charge::new(full, run).map_err(|_| Fault::out_of_stack(run.limits.memory))?;
        run.segment = (full * 2).clamp(FIRST_SEGMENT, LARGEST_SEGMENT);
        let outcome = stacker::grow(run.segment, || {
            cx(pass).stack_floor = stack_floor();
            body(pass)
        });
        (cx(pass).stack_floor, cx(pass).segment) = (floor, full);
        outcome
    }
}
