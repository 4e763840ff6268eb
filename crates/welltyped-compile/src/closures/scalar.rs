//! Steps that compute with words. The common operations get one function for each mode of operands.

use super::step::{
    Arg, CONSTANT, Exit, LAST_INT, LOCAL, Mode, Registers, Run, Step, for_mode, steps,
};
use std::hint::cold_path;
use welltyped_core::op::ScalarOp;
use welltyped_core::raw::Trap;

#[cold]
#[inline(never)]
fn trapped(step: *const Step, trap: Trap) -> Exit {
    Exit::failed(step, trap.into())
}

/// Applies the operation whose number and operands' modes are in `extra`.
///
/// # Safety
/// The contract.
#[inline(always)]
unsafe fn apply_any(regs: &Registers, step: &Step) -> Result<u64, Trap> {
    let [op, first, second, _] = step.extra.to_le_bytes();
    // SAFETY: the contract.
    let read = |mode: Mode, field: u64| unsafe {
        match mode {
            LOCAL => regs.read::<LOCAL>(field),
            CONSTANT => field,
            LAST_INT => regs.int,
            _ => regs.float.to_bits(),
        }
    };
    ScalarOp::ALL[usize::from(op)].apply_outlined(read(first, step.a), read(second, step.b))
}

steps! {
    fn compute[const OP: usize, const A: Mode, const B: Mode, const IS_FLOAT: bool](regs, step) {
        match const { ScalarOp::ALL[OP] }.apply(regs.read::<A>(step.a), regs.read::<B>(step.b)) {
            Ok(word) => regs.give::<IS_FLOAT>(word),
            Err(trap) => trapped(step, trap),
        }
    }

    fn compute_any[const IS_FLOAT: bool](regs, step) {
        match apply_any(&regs, step) {
            Ok(word) => regs.give::<IS_FLOAT>(word),
            Err(trap) => trapped(step, trap),
        }
    }

    /// Jumps if the operation gives `WHEN`.
    fn test[const OP: usize, const A: Mode, const B: Mode, const WHEN: bool](regs, step) {
        if const { ScalarOp::ALL[OP] }.apply(regs.read::<A>(step.a), regs.read::<B>(step.b)) == Ok(WHEN.into()) {
            // Two jumps predict better than one to a chosen address.
            cold_path();
            return regs.jump(step.to);
        }
        regs.next()
    }

    fn test_any[const WHEN: bool](regs, step) {
        if apply_any(&regs, step) == Ok(WHEN.into()) { regs.jump(step.to) } else { regs.next() }
    }

    /// Leaves the result in the integer register, or jumps.
    fn attempt_any(regs, step) {
        match apply_any(&regs, step) {
            Ok(int) => Registers { int, ..regs }.next(),
            Err(_) => regs.jump(step.to),
        }
    }

    fn copy_word[const A: Mode, const IS_FLOAT: bool](regs, step) {
        let word = regs.read::<A>(step.a);
        regs.give::<IS_FLOAT>(word)
    }

    fn pass_word[const A: Mode](regs, step) {
        *regs.frame.at(step.to as u64) = regs.read::<A>(step.a);
        regs.next()
    }

    fn read_input[const IS_FLOAT: bool](regs, step) {
        let word = (*(*regs.frame.inputs()).byte_add(step.a as usize)).bits;
        regs.give::<IS_FLOAT>(word)
    }
}

fn any(run: Run, op: ScalarOp, [a, b]: [Arg; 2], to: i32) -> Step {
    const { assert!(ScalarOp::ALL.len() <= 256) };
    Step::new(run, a.1, b.1, to).with_extra(u32::from_le_bytes([op as u8, a.0, b.0, 0]))
}

pub fn operation(op: ScalarOp, args: [Arg; 2], is_float: bool, to: i32) -> Step {
    let [(first, a), (second, b)] = args;
    macro_rules! specialised {
        ($($operands:tt -> $is_float:literal: $($op:ident)*;)*) => {
            match op {
                $($(ScalarOp::$op => specialised!(@pick $op $operands $is_float),)*)*
                _ => return any(if is_float { compute_any::<true> } else { compute_any::<false> }, op, args, to),
            }
        };
        (@pick $op:ident ($last:ident) $is_float:literal) => {
            for_mode!(first, $last, A => compute::<{ ScalarOp::$op as usize }, A, CONSTANT, $is_float> as Run)
        };
        (@pick $op:ident ($last:ident, $other:ident) $is_float:literal) => {
            for_mode!(first, $last, A => for_mode!(second, $other, B => {
                compute::<{ ScalarOp::$op as usize }, A, B, $is_float> as Run
            }))
        };
    }
    let run = specialised! {
        (LAST_INT, LAST_INT) -> false: IntAdd IntSub IntMul IntDiv IntRem IntAnd IntOr IntXor IntShl IntShr
            IntMin IntMax WrappingAdd WrappingSub WrappingMul IntEq IntLt;
        (LAST_FLOAT, LAST_FLOAT) -> true: FloatAdd FloatSub FloatMul FloatDiv FloatMin FloatMax;
        (LAST_INT) -> false: IntNeg IntAbs BoolNot BoolToInt;
        (LAST_FLOAT) -> true: FloatNeg FloatAbs Sqrt;
        (LAST_INT) -> true: IntToFloat;
        (LAST_FLOAT) -> false: FloatToInt;
    };
    Step::new(run, a, b, to)
}

/// A step that jumps if the operation gives `when`.
pub fn branch(op: ScalarOp, args: [Arg; 2], when: bool) -> Step {
    use ScalarOp::{FloatGe, FloatGt, FloatLe, FloatLt, FloatNe, IntGe, IntGt, IntLe, IntNe};
    let [(first, a), (second, b)] = args;
    macro_rules! specialised {
        ($op:ident, $last:ident) => {
            for_mode!(first, $last, A => for_mode!(second, $last, B => match when {
                true => test::<{ ScalarOp::$op as usize }, A, B, true> as Run,
                false => test::<{ ScalarOp::$op as usize }, A, B, false>,
            }))
        };
    }
    let swapped = [args[1], args[0]];
    let run = match op {
        ScalarOp::IntEq | ScalarOp::BoolEq => specialised!(IntEq, LAST_INT),
        ScalarOp::IntLt => specialised!(IntLt, LAST_INT),
        ScalarOp::FloatEq => specialised!(FloatEq, LAST_FLOAT),
        FloatLt => specialised!(FloatLt, LAST_FLOAT),
        FloatLe => specialised!(FloatLe, LAST_FLOAT),
        IntNe | ScalarOp::BoolNe => return branch(ScalarOp::IntEq, args, !when),
        IntGe => return branch(ScalarOp::IntLt, args, !when),
        IntGt => return branch(ScalarOp::IntLt, swapped, when),
        IntLe => return branch(ScalarOp::IntLt, swapped, !when),
        FloatNe => return branch(ScalarOp::FloatEq, args, !when),
        FloatGt => return branch(FloatLt, swapped, when),
        FloatGe => return branch(FloatLe, swapped, when),
        _ if when => return any(test_any::<true>, op, args, 0),
        _ => return any(test_any::<false>, op, args, 0),
    };
    Step::new(run, a, b, 0)
}

pub fn attempt(op: ScalarOp, args: [Arg; 2]) -> Step {
    any(attempt_any, op, args, 0)
}

pub fn copy((mode, field): Arg, is_float: bool, to: i32) -> Step {
    let run = match is_float {
        true => for_mode!(mode, LAST_FLOAT, A => copy_word::<A, true> as Run),
        false => for_mode!(mode, LAST_INT, A => copy_word::<A, false> as Run),
    };
    Step::new(run, field, 0, to)
}

/// Copies a word, and leaves the registers as they are.
pub fn pass((mode, field): Arg, to: i32) -> Step {
    let run = for_mode!(mode, LAST_INT | LAST_FLOAT, A => pass_word::<A> as Run);
    Step::new(run, field, 0, to)
}

/// Reads the word of the input at `offset`.
pub fn input(offset: u64, is_float: bool, to: i32) -> Step {
    let run: Run = match is_float {
        true => read_input::<true>,
        false => read_input::<false>,
    };
    Step::new(run, offset, 0, to)
}
