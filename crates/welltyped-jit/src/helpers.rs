//! The functions that machine code calls. None lets a panic into generated frames.
//!
//! Machine code keeps its ticks in a register, and gets a *status* back from each call: the ticks
//! that are left, or, if it is negative, a fault. Each function here is unsafe because it trusts
//! the translator to pass what its comment lists, at the types that the IR says.
#![allow(unsafe_code)]

use crate::program::Addresses;
use crate::translate::FaultSite;
use std::mem::transmute;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;
use welltyped_compile::runtime::{self, Change, Intrinsic};
use welltyped_core::Fault;
use welltyped_core::op::ScalarOp;
use welltyped_core::raw::{Context, Obj, Raw, Storage};

/// Takes the context, the ticks, the depth, one immediate word, and a buffer of borrowed arguments.
/// It writes its result over the first argument.
pub type Helper = unsafe extern "C" fn(&mut Context<'_>, i64, i64, usize, *mut Raw, usize) -> i64;

/// Takes the context, the code to call, and a buffer with its arguments that gets its results.
type Trampoline = unsafe extern "C" fn(&mut Context<'_>, usize, *mut Raw) -> i64;

fn encode(fault: Fault) -> i64 {
    // SAFETY: a fault is one box. That is aligned, so its lowest bit is free.
    (unsafe { transmute::<Fault, *mut ()>(fault) }.expose_provenance() >> 1) as i64 | i64::MIN
}

/// # Safety
/// `status` must be a fault, and this must be called once.
pub unsafe fn decode(status: i64) -> Fault {
    // SAFETY: the caller's promise.
    unsafe { transmute::<*mut (), Fault>(ptr::with_exposed_provenance_mut((status as usize) << 1)) }
}

#[inline(always)]
fn catch_panic<R>(work: impl FnOnce() -> Result<R, Fault>) -> Result<R, Fault> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let fault = Fault::host_panicked("host code", &*payload);
        ignore_panic(|| drop(payload));
        Err(fault)
    })
}

/// Runs destructors. One that panics has been reported by the panic hook, and stops nothing.
#[inline(always)]
fn ignore_panic(work: impl FnOnce()) {
    std::mem::forget(catch_unwind(AssertUnwindSafe(work)));
}

/// # Safety
/// `address` must be that of a live `T`.
#[inline(always)]
unsafe fn at<'a, T>(address: usize) -> &'a T {
    // SAFETY: the caller's promise.
    unsafe { &*ptr::with_exposed_provenance(address) }
}

/// # Safety
/// `address` must hold the address of an owned local.
#[inline(always)]
unsafe fn local<'a>(address: &Raw) -> &'a mut Raw {
    // SAFETY: the caller's promise.
    unsafe { &mut *ptr::with_exposed_provenance_mut(address.bits as usize) }
}

macro_rules! helpers {
    ($($(#[$meta:meta])* fn $name:ident($cx:ident, $word:pat_param, $args:pat_param) $body:block)*) => {$(
        $(#[$meta])*
        #[allow(unused_unsafe)]
        pub unsafe extern "C" fn $name(
            $cx: &mut Context<'_>,
            ticks: i64,
            depth: i64,
            $word: usize,
            buffer: *mut Raw,
            len: usize,
        ) -> i64 {
            ($cx.ticks, $cx.depth) = (ticks, depth);
            // SAFETY: see the module.
            let outcome = catch_panic(|| unsafe {
                let $args = std::slice::from_raw_parts(buffer, len);
                let result: Raw = $body?;
                if $cx.ticks < 0 {
                    $cx.refill()?;
                }
                buffer.write(result);
                Ok($cx.ticks)
            });
            outcome.unwrap_or_else(encode)
        }
    )*};
}

helpers! {
    /// Refills the ticks, which every helper does after its own work.
    fn refill(cx, _, _) {
        Ok::<Raw, Fault>(Raw::default())
    }

    /// The word is the intrinsic's address.
    fn apply(cx, intrinsic, args) {
        at::<Intrinsic>(intrinsic).run(args, cx)
    }

    /// The word is the change's address. The root's address comes before its arguments.
    fn change(cx, change, args) {
        at::<Change>(change).run(local(&args[0]), &args[1..], cx).map(|()| Raw::default())
    }

    /// The word is the address of the module's code owner. The function's bits come before its captures.
    fn close(cx, code_owner, args) {
        let capture = |index: usize| args[index + 1].clone();
        runtime::close(code_owner, args[0].bits, args.len() - 1, capture, cx)
    }

    /// The word is the field's position.
    fn field(cx, index, args) {
        Ok::<Raw, Fault>(args[0].field(index))
    }

    /// Takes the vector and the index.
    fn element(cx, _, args) {
        runtime::element(&args[0], args[1].bits, cx)
    }

    /// The word is 1 for bytes. Takes the vector's address, the index and the item.
    fn set_element(cx, is_bytes, args) {
        let storage = if is_bytes == 1 { Storage::Bytes } else { Storage::Words };
        runtime::set_element(local(&args[0]), args[1].bits, args[2].bits, storage, cx).map(|()| Raw::default())
    }

    /// Takes the vector's address and the item.
    fn push(cx, _, args) {
        runtime::push(local(&args[0]), args[1].bits, cx).map(|()| Raw::default())
    }
}

/// Retries a call whose prologue found the fuel, the depth or the stack low. `function` is the
/// address of its [`Addresses`], and the buffer has its arguments and gets its results.
pub unsafe extern "C" fn call_slow_path(
    cx: &mut Context<'_>,
    ticks: i64,
    depth: i64,
    function: usize,
    buffer: *mut Raw,
) -> i64 {
    (cx.ticks, cx.depth) = (ticks, depth);
    let outcome = catch_panic(|| {
        cx.tick()?;
        if depth <= 0 {
            return Err(cx.too_deep());
        }
        // The function counts the call once more.
        cx.ticks += 1;
        // SAFETY: see the module.
        cx.with_stack(|cx| unsafe {
            let function = at::<Addresses>(function);
            let trampoline = transmute::<usize, Trampoline>(function.trampoline);
            Ok(trampoline(cx, function.code, buffer))
        })
    });
    outcome.unwrap_or_else(encode)
}

/// Ends a call that faults at the [`FaultSite`] with this address, and drops its `len` owned locals. A
/// negative `status` is a callee's fault to pass on. Otherwise the site says which fault it is.
pub unsafe extern "C" fn unwind(
    cx: &mut Context<'_>,
    status: i64,
    site: usize,
    owned: *mut Raw,
    len: usize,
) -> i64 {
    // SAFETY: see the module. An empty local has only its owner written.
    unsafe {
        (0..len).for_each(|index| {
            ignore_panic(|| (&raw mut (*owned.add(index)).owner).drop_in_place())
        });
        if status < 0 {
            return encode(at::<FaultSite>(site).locate(decode(status)));
        }
        cx.ticks = status;
        encode(at::<FaultSite>(site).fault())
    }
}

pub extern "C" fn release(owner: Obj) {
    ignore_panic(|| drop(owner));
}

/// Applies the operation at this position of the table, and gives whether it had a result.
pub extern "C" fn scalar(op: usize, first: u64, second: u64, result: &mut u64) -> bool {
    let outcome = ScalarOp::ALL[op].apply_outlined(first, second);
    outcome.map(|word| *result = word).is_ok()
}
