//! Loops that apply one operation of the table to a block.
#![allow(unsafe_code)]

use super::BLOCK;
use welltyped_core::op::ScalarOp;

pub type Lanes = [u64; BLOCK];

/// Fills the first block from two operands and a mask. It gives `true` if a lane of the mask may
/// have faulted. It is unsafe because the processor must have its instructions.
pub type Kernel = unsafe fn(&mut Lanes, [&Lanes; 3]) -> bool;

/// Hands another macro the quick operations and the slow ones. The rest are links of chains.
macro_rules! with_operations {
    ($then:ident) => {
        $then! {
            [
                IntAdd IntSub IntMul IntNeg IntShl IntShr IntEq IntNe IntLt IntLe IntGt IntGe IntAbs
                IntSignum IntMin IntMax CountOnes LeadingZeros TrailingZeros WrappingAdd WrappingSub
                WrappingMul WrappingNeg WrappingAbs WrappingShl WrappingShr SaturatingAdd
                SaturatingSub IntToFloat FloatSignum Floor Ceil Round Trunc Fract ToRadians ToDegrees
                IsFinite IsInfinite FloatToInt BoolEq BoolLt BoolLe BoolGt BoolGe
            ]
            [
                IntDiv IntRem IntPow IntDivEuclid IntRemEuclid IntSqrt WrappingDiv WrappingRem
                WrappingPow SaturatingMul FloatRem FloatDivEuclid FloatRemEuclid Cbrt Powi Powf Exp
                Exp2 Ln Log2 Log10 Sin Cos Tan Asin Acos Atan Atan2 Sinh Cosh Tanh Hypot
            ]
        }
    };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Speed {
    /// It has vector instructions, so it is done in every lane.
    Quick,
    /// It is done lane by lane, and only in those of the mask.
    Slow,
}

impl Speed {
    /// `None` for an operation that has no kernel.
    pub fn of(op: ScalarOp) -> Option<Speed> {
        macro_rules! speeds {
            ([$($quick:ident)*] [$($slow:ident)*]) => {
                match op {
                    $(ScalarOp::$quick)|* => Some(Speed::Quick),
                    $(ScalarOp::$slow)|* => Some(Speed::Slow),
                    _ => None,
                }
            };
        }
        with_operations!(speeds)
    }
}

/// The kernels of the quick operations, compiled for one instruction set.
pub trait Quick {
    /// A [`Kernel`] for the operation at this position of [`ScalarOp::ALL`].
    unsafe fn kernel<const OP: usize>(results: &mut Lanes, operands: [&Lanes; 3]) -> bool;
}

/// The kernel of an operation that has a [`Speed`].
pub fn kernel<Q: Quick>(op: ScalarOp) -> Kernel {
    macro_rules! kernels {
        ([$($quick:ident)*] [$($slow:ident)*]) => {
            match op {
                $(ScalarOp::$quick => Q::kernel::<{ ScalarOp::$quick as usize }>,)*
                $(ScalarOp::$slow => slow_kernel::<{ ScalarOp::$slow as usize }>,)*
                _ => unreachable!("only an operation with a kernel is planned"),
            }
        };
    }
    with_operations!(kernels)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn quick(op: ScalarOp, results: &mut Lanes, [a, b, mask]: [&Lanes; 3]) -> bool {
    let mut faults = 0;
    for lane in 0..BLOCK {
        let (result, may_fault) = without_branches(op, a[lane], b[lane]);
        results[lane] = result;
        faults |= mask[lane] & u64::from(may_fault);
    }
    faults != 0
}

/// The result, and whether it may be a fault. The table's overflow flags do not vectorise.
#[cfg_attr(not(debug_assertions), inline(always))]
fn without_branches(op: ScalarOp, a: u64, b: u64) -> (u64, bool) {
    /// A product below this, computed in floats, fits an `i64` even after three rounding errors.
    const SAFE_PRODUCT: f64 = i64::MAX as f64 * (1.0 - 8.0 * f64::EPSILON);
    let (sum, difference) = (a.wrapping_add(b), a.wrapping_sub(b));
    match op {
        ScalarOp::IntAdd => (sum, ((a ^ sum) & (b ^ sum)).cast_signed() < 0),
        ScalarOp::IntSub => (difference, ((a ^ b) & (a ^ difference)).cast_signed() < 0),
        ScalarOp::IntMul => {
            let estimate = a.cast_signed() as f64 * b.cast_signed() as f64;
            (a.wrapping_mul(b), estimate.abs() > SAFE_PRODUCT)
        }
        _ => op.apply(a, b).map_or((0, true), |result| (result, false)),
    }
}

fn slow_kernel<const OP: usize>(results: &mut Lanes, operands: [&Lanes; 3]) -> bool {
    slow(const { ScalarOp::ALL[OP] }, results, operands)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn slow(op: ScalarOp, results: &mut Lanes, [a, b, mask]: [&Lanes; 3]) -> bool {
    let mut has_faulted = false;
    for lane in 0..BLOCK {
        if mask[lane] & 1 == 1 {
            match op.apply(a[lane], b[lane]) {
                Ok(result) => results[lane] = result,
                Err(_) => has_faulted = true,
            }
        }
    }
    has_faulted
}

/// Marks exactly the lanes in which `op` faults.
pub fn failures(op: ScalarOp, results: &mut Lanes, [a, b]: [&Lanes; 2]) {
    for lane in 0..BLOCK {
        results[lane] = op.apply(a[lane], b[lane]).is_err().into();
    }
}
