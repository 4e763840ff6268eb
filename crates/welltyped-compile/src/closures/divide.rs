//! Division by a constant, as a shift or a multiplication.
//!
//! The multiplier is that of Granlund and Montgomery, "Division by Invariant Integers using
//! Multiplication" (1994), section 5.

use super::step::{Arg, CONSTANT, Mode, Run, Step, for_mode, steps};
use welltyped_core::op::ScalarOp;

/// `dividend / divisor`, where `log` is the divisor's logarithm, rounded up.
#[inline(always)]
fn quotient<const IS_POWER: bool>(dividend: i64, multiplier: i64, log: u32) -> i64 {
    let sign = dividend >> 63;
    if IS_POWER {
        return dividend.wrapping_add(sign & multiplier).wrapping_shr(log);
    }
    let high = ((i128::from(dividend) * i128::from(multiplier)) >> 64) as i64;
    high.wrapping_add(dividend)
        .wrapping_shr(log.wrapping_sub(1))
        .wrapping_sub(sign)
}

steps! {
    /// The high half of `a` is the divisor, `b` the multiplier and `extra` the logarithm.
    fn divide[const A: Mode, const IS_POWER: bool, const REMAINDER: bool](regs, step) {
        let dividend = regs.read::<A>(u64::from(step.a as u32)).cast_signed();
        let quotient = quotient::<IS_POWER>(dividend, step.b.cast_signed(), step.extra);
        let result = match (REMAINDER, IS_POWER) {
            (false, _) => quotient,
            (true, true) => dividend.wrapping_sub(quotient.wrapping_shl(step.extra)),
            (true, false) => dividend.wrapping_sub(quotient.wrapping_mul((step.a >> 32).cast_signed())),
        };
        regs.give::<false>(result.cast_unsigned())
    }
}

/// The step for `/` or `%`, if the divisor is a constant that suits.
pub fn by_constant(op: ScalarOp, [(mode, field), divisor]: [Arg; 2], to: i32) -> Option<Step> {
    let (CONSTANT, divisor @ 2..=0xFFFF_FFFF) = divisor else {
        return None;
    };
    let is_remainder = match op {
        ScalarOp::IntDiv if mode != CONSTANT => false,
        ScalarOp::IntRem if mode != CONSTANT => true,
        _ => return None,
    };
    let run: Run = for_mode!(mode, LAST_INT, A => match (divisor.is_power_of_two(), is_remainder) {
        (true, false) => divide::<A, true, false>,
        (false, false) => divide::<A, false, false>,
        (true, true) => divide::<A, true, true>,
        (false, true) => divide::<A, false, true>,
    });
    let log = divisor.next_power_of_two().ilog2();
    let multiplier = match divisor.is_power_of_two() {
        true => divisor - 1,
        false => ((1_u128 << (63 + log)) / u128::from(divisor) + 1) as u64,
    };
    Some(Step::new(run, field | divisor << 32, multiplier, to).with_extra(log))
}
