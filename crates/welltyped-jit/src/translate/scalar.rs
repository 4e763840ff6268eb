//! Scalar operations, each with the meaning and the faults that the core's table gives it.

use super::body::Translator;
use super::faults::Cause;
use crate::helpers;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use welltyped_compile::ir::Operand;
use welltyped_core::op::ScalarOp;
use welltyped_core::raw::Trap;

/// The largest constant exponent of `powi` that is written out as multiplications.
const LARGEST_EXPONENT: u64 = 64;

/// An operation being translated, and the block for its failure if that is not a fault.
#[derive(Clone, Copy)]
struct CheckedOp {
    op: ScalarOp,
    failed: Option<Block>,
}

fn has_rounding() -> bool {
    cfg_select! {
        target_arch = "x86_64" => { is_x86_feature_detected!("sse4.1") }
        _ => { true }
    }
}

impl Translator<'_, '_> {
    /// The result: a word, or a condition for a `bool`.
    pub fn scalar(&mut self, op: ScalarOp, operands: [Operand; 2], failed: Option<Block>) -> Value {
        let checked_op = CheckedOp { op, failed };
        (self.checked(checked_op, operands))
            .or_else(|| self.on_integers(op, operands))
            .or_else(|| self.on_floats(op, operands))
            .unwrap_or_else(|| self.by_helper(checked_op, operands))
    }

    fn fail_if(&mut self, condition: Value, checked_op: CheckedOp, trap: Trap) {
        match checked_op.failed {
            Some(block) => self.branch_if(condition, block),
            None => self.raise_if(condition, Cause::Trap(trap)),
        }
    }

    fn overflow_if(&mut self, condition: Value, checked_op: CheckedOp) {
        self.fail_if(condition, checked_op, Trap::Overflow(checked_op.op));
    }

    fn check_divisor(&mut self, divisor: Value, checked_op: CheckedOp) {
        let is_zero = self.compare(IntCC::Equal, divisor, 0);
        self.fail_if(is_zero, checked_op, Trap::DivideByZero);
    }

    fn checked(&mut self, checked_op: CheckedOp, operands: [Operand; 2]) -> Option<Value> {
        use ScalarOp::*;
        let op = checked_op.op;
        if !op.may_fault() {
            return None;
        }
        let operands = match operands {
            [first @ Operand::Const(_), second] if op == IntAdd => [second, first],
            _ => operands,
        };
        let [a, b] = operands.map(|it| self.int(it));
        let constant = match operands[1] {
            Operand::Const(bits) => Some(bits.cast_signed()),
            Operand::Local(_) => None,
        };
        let (result, overflows) = match (op, constant) {
            // With a constant, the result is on the wrong side of the operand. That is one fused jump.
            (IntAdd | IntSub, Some(constant)) => {
                let wrong = match (op == IntAdd) == (constant > 0) {
                    true => IntCC::SignedLessThan,
                    false => IntCC::SignedGreaterThan,
                };
                let result = self.wrapping(op, a, b)?;
                (result, self.code.ins().icmp(wrong, result, a))
            }
            (IntAdd, _) => self.code.ins().sadd_overflow(a, b),
            (IntSub, _) => self.code.ins().ssub_overflow(a, b),
            (IntMul, _) => self.code.ins().smul_overflow(a, b),
            (IntNeg | IntAbs, _) => (
                self.wrapping(op, a, b)?,
                self.compare(IntCC::Equal, a, i64::MIN),
            ),
            (IntShl | IntShr, Some(0..64)) => return self.wrapping(op, a, b),
            (IntShl | IntShr, _) => {
                let result = self.wrapping(op, a, b)?;
                (result, self.compare(IntCC::UnsignedGreaterThan, b, 63))
            }
            (IntDiv | IntRem | IntRemEuclid, _) => {
                return Some(self.divide(checked_op, [a, b], constant));
            }
            _ => return None,
        };
        self.overflow_if(overflows, checked_op);
        Some(result)
    }

    fn divide(&mut self, checked_op: CheckedOp, [a, b]: [Value; 2], divisor: Option<i64>) -> Value {
        if let None | Some(0 | -1) = divisor {
            self.check_divisor(b, checked_op);
            let is_least = self.compare(IntCC::Equal, a, i64::MIN);
            let is_minus_one = self.compare(IntCC::Equal, b, -1);
            let overflows = self.code.ins().band(is_least, is_minus_one);
            self.overflow_if(overflows, checked_op);
        }
        if checked_op.op == ScalarOp::IntDiv {
            return self.code.ins().sdiv(a, b);
        }
        let remainder = self.code.ins().srem(a, b);
        if let Some(divisor) = divisor.filter(|it| *it > 0 && it.count_ones() == 1) {
            let mask = self.constant(divisor - 1);
            let low_bits = self.code.ins().band(a, mask);
            if checked_op.op == ScalarOp::IntRemEuclid {
                return low_bits;
            }
            self.zero_tests.insert(remainder, low_bits);
        }
        if checked_op.op == ScalarOp::IntRem {
            return remainder;
        }
        let is_negative = self.compare(IntCC::SignedLessThan, remainder, 0);
        let size = self.code.ins().iabs(b);
        let raised = self.code.ins().iadd(remainder, size);
        self.code.ins().select(is_negative, raised, remainder)
    }

    fn on_integers(&mut self, op: ScalarOp, operands: [Operand; 2]) -> Option<Value> {
        if op.takes_float() || op.may_fault() {
            return None;
        }
        let [mut a, b] = operands.map(|it| self.int(it));
        if matches!(op, ScalarOp::IntEq | ScalarOp::IntNe) && operands[1] == Operand::Const(0) {
            a = self.zero_tests.get(&a).copied().unwrap_or(a);
        }
        self.wrapping(op, a, b)
    }

    /// The instruction for an operation on integers, without any check for overflow.
    fn wrapping(&mut self, op: ScalarOp, a: Value, b: Value) -> Option<Value> {
        use ScalarOp as Op;
        let ins = self.code.ins();
        Some(match op {
            Op::IntEq | Op::BoolEq => ins.icmp(IntCC::Equal, a, b),
            Op::IntNe | Op::BoolNe => ins.icmp(IntCC::NotEqual, a, b),
            Op::IntLt | Op::BoolLt => ins.icmp(IntCC::SignedLessThan, a, b),
            Op::IntLe | Op::BoolLe => ins.icmp(IntCC::SignedLessThanOrEqual, a, b),
            Op::IntGt | Op::BoolGt => ins.icmp(IntCC::SignedGreaterThan, a, b),
            Op::IntGe | Op::BoolGe => ins.icmp(IntCC::SignedGreaterThanOrEqual, a, b),
            Op::IntAnd | Op::BoolAnd => ins.band(a, b),
            Op::IntOr | Op::BoolOr => ins.bor(a, b),
            Op::IntXor | Op::BoolXor => ins.bxor(a, b),
            Op::IntNot => ins.bnot(a),
            Op::IntMin => ins.smin(a, b),
            Op::IntMax => ins.smax(a, b),
            Op::CountOnes => ins.popcnt(a),
            Op::LeadingZeros => ins.clz(a),
            Op::TrailingZeros => ins.ctz(a),
            Op::WrappingAdd | Op::IntAdd => ins.iadd(a, b),
            Op::WrappingSub | Op::IntSub => ins.isub(a, b),
            Op::WrappingMul => ins.imul(a, b),
            Op::WrappingNeg | Op::IntNeg => ins.ineg(a),
            Op::WrappingAbs | Op::IntAbs => ins.iabs(a),
            Op::WrappingShl | Op::IntShl => ins.ishl(a, b),
            Op::WrappingShr | Op::IntShr => ins.sshr(a, b),
            Op::IntToFloat => ins.fcvt_from_sint(F64, a),
            Op::IntToInt | Op::BoolToInt => a,
            Op::BoolNot => self.compare(IntCC::Equal, a, 0),
            Op::IntSignum => {
                let (least, most) = (self.constant(-1), self.constant(1));
                let raised = self.code.ins().smax(a, least);
                self.code.ins().smin(raised, most)
            }
            _ => return None,
        })
    }

    fn on_floats(&mut self, op: ScalarOp, operands: [Operand; 2]) -> Option<Value> {
        use ScalarOp as Op;
        if !op.takes_float() {
            return None;
        }
        let [a, b] = operands.map(|it| self.word(it, F64));
        let ins = self.code.ins();
        Some(match op {
            Op::FloatAdd => ins.fadd(a, b),
            Op::FloatSub => ins.fsub(a, b),
            Op::FloatMul => ins.fmul(a, b),
            Op::FloatDiv => ins.fdiv(a, b),
            Op::FloatNeg => ins.fneg(a),
            Op::FloatAbs => ins.fabs(a),
            Op::Sqrt => ins.sqrt(a),
            Op::FloatEq => ins.fcmp(FloatCC::Equal, a, b),
            Op::FloatNe | Op::IsNan => ins.fcmp(FloatCC::NotEqual, a, b),
            Op::FloatLt => ins.fcmp(FloatCC::LessThan, a, b),
            Op::FloatLe => ins.fcmp(FloatCC::LessThanOrEqual, a, b),
            Op::FloatGt => ins.fcmp(FloatCC::GreaterThan, a, b),
            Op::FloatGe => ins.fcmp(FloatCC::GreaterThanOrEqual, a, b),
            Op::Floor if has_rounding() => ins.floor(a),
            Op::Ceil if has_rounding() => ins.ceil(a),
            Op::Trunc if has_rounding() => ins.trunc(a),
            Op::FloatToInt => ins.fcvt_to_sint_sat(I64, a),
            Op::FloatToFloat => a,
            Op::Fract if has_rounding() => {
                let whole = ins.trunc(a);
                self.code.ins().fsub(a, whole)
            }
            Op::Recip => self.reciprocal(a),
            Op::IsFinite => self.against_infinity(FloatCC::LessThan, a),
            Op::IsInfinite => self.against_infinity(FloatCC::Equal, a),
            Op::FloatMin | Op::FloatMax => {
                let (less, more) = if op == Op::FloatMin { (b, a) } else { (a, b) };
                let wins = ins.fcmp(FloatCC::LessThan, less, more);
                let chosen = self.code.ins().select(wins, b, a);
                let is_nan = self.code.ins().fcmp(FloatCC::Unordered, a, a);
                self.code.ins().select(is_nan, b, chosen)
            }
            Op::Powi => match operands[1] {
                Operand::Const(bits) if bits.cast_signed().unsigned_abs() <= LARGEST_EXPONENT => {
                    self.power(a, bits.cast_signed())
                }
                _ => return None,
            },
            _ => return None,
        })
    }

    fn against_infinity(&mut self, condition: FloatCC, value: Value) -> Value {
        let size = self.code.ins().fabs(value);
        let infinity = self.code.ins().f64const(f64::INFINITY);
        self.code.ins().fcmp(condition, size, infinity)
    }

    fn reciprocal(&mut self, value: Value) -> Value {
        let one = self.code.ins().f64const(1.0);
        self.code.ins().fdiv(one, value)
    }

    /// Multiplies in the order that the table's `powi` does.
    fn power(&mut self, mut base: Value, exponent: i64) -> Value {
        let (mut power, mut bits) = (None, exponent.unsigned_abs());
        while bits > 0 {
            if bits & 1 == 1 {
                power = Some(power.map_or(base, |power| self.code.ins().fmul(power, base)));
            }
            (base, bits) = (self.code.ins().fmul(base, base), bits >> 1);
        }
        let power = power.unwrap_or_else(|| self.code.ins().f64const(1.0));
        if exponent < 0 {
            self.reciprocal(power)
        } else {
            power
        }
    }

    fn by_helper(&mut self, checked_op: CheckedOp, operands: [Operand; 2]) -> Value {
        self.detour(format!("`{}`", checked_op.op.name()));
        let [a, b] = operands.map(|it| self.int(it));
        if checked_op.op.apply(1, 0) == Err(Trap::DivideByZero) {
            self.check_divisor(b, checked_op);
        }
        let op = self.address(checked_op.op as usize);
        let result = self.buffer(size_of::<u64>());
        let succeeded = self.call_host(helpers::scalar as _, &[op, a, b, result], Some(I8))[0];
        if checked_op.op.may_fault() {
            let zero = self.code.ins().iconst(I8, 0);
            let failed = self.code.ins().icmp(IntCC::Equal, succeeded, zero);
            self.overflow_if(failed, checked_op);
        }
        self.load(result, 0)
    }
}
