//! The operations from scalars to a scalar. Every back end takes their meaning from this table.

use crate::kernel::About;
use crate::op::{Notation, Op};
use crate::{Effects, Fault, FaultKind, SomeRep};

/// The fault of a scalar operation, small enough for a register.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Trap {
    /// The operation's result does not fit, or its operand is out of range.
    Overflow(ScalarOp),
    /// The divisor is zero.
    DivideByZero,
}

impl From<Trap> for Fault {
    #[cold]
    fn from(trap: Trap) -> Self {
        let Trap::Overflow(op) = trap else {
            return Fault::new(FaultKind::DivideByZero, "attempt to divide by zero");
        };
        let message = match op {
            ScalarOp::IntShl | ScalarOp::IntShr => {
                "attempt to shift by less than 0 or more than 63".into()
            }
            ScalarOp::IntPow => {
                "the exponent of `pow` is negative, or its result does not fit in an `i64`".into()
            }
            _ => format!("the result of `{}` does not fit in an `i64`", op.name()),
        };
        Fault::new(FaultKind::Overflow, message)
    }
}

trait Bits {
    const REP: SomeRep;
    fn decode(bits: u64) -> Self;
    fn encode(self) -> u64;
}

macro_rules! bits {
    ($($scalar:ty: $rep:ident, $decode:expr, $encode:expr;)*) => {$(
        impl Bits for $scalar {
            const REP: SomeRep = SomeRep::$rep;

            #[inline(always)]
            fn decode(bits: u64) -> Self {
                $decode(bits)
            }

            #[inline(always)]
            fn encode(self) -> u64 {
                $encode(self)
            }
        }
    )*};
}

bits! {
    i64: INT, u64::cast_signed, i64::cast_unsigned;
    f64: FLOAT, f64::from_bits, f64::to_bits;
    bool: BOOL, |bits| bits != 0, u64::from;
}

/// A row marked `checked` gives `None` on overflow, and one marked `dividing` also rejects zero.
macro_rules! scalar_ops {
    ($($op:ident: $notation:ident $name:literal ($a:ident: $first:ty $(, $b:ident: $second:ty)?) -> $result:ty
        $(, $check:ident)? = $meaning:expr;)*) => {
        /// A built-in operation on `i64`, `f64` or `bool`.
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        #[non_exhaustive]
        pub enum ScalarOp {$(
            #[doc = concat!("`", $name, "` on `", stringify!($first), "`.")]
            $op,
        )*}

        impl ScalarOp {
            /// Every operation.
            pub const ALL: &[ScalarOp] = &[$(ScalarOp::$op),*];

            /// The meaning, on the operands' bits. A unary operation ignores `second`.
            /// With a constant `self`, this inlines to that one operation.
            #[doc(hidden)]
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn apply(self, first: u64, second: u64) -> Result<u64, Trap> {
                match self {$(
                    ScalarOp::$op => {
                        let $a = <$first>::decode(first);
                        $(let $b = <$second>::decode(second);)?
                        let result: $result = scalar_ops!(@run self second $meaning $(, $check)?);
                        Ok(result.encode())
                    }
                )*}
            }

            /// [`ScalarOp::apply`], for an operation that is not a constant.
            #[doc(hidden)]
            #[inline(never)]
            pub fn apply_apart(self, first: u64, second: u64) -> Result<u64, Trap> {
                self.apply(first, second)
            }

            /// Its name or symbol in text.
            pub fn name(self) -> &'static str {
                match self {$(ScalarOp::$op => $name,)*}
            }

            /// Whether some operands make it fault.
            pub fn may_fault(self) -> bool {
                match self {$(ScalarOp::$op => !stringify!($($check)?).is_empty(),)*}
            }

            /// Whether its first operand is an `f64`.
            #[doc(hidden)]
            pub fn takes_float(self) -> bool {
                match self {$(ScalarOp::$op => <$first>::REP == SomeRep::FLOAT,)*}
            }

            /// The tuple of its parameters, and its result.
            pub(crate) fn signature(self) -> (SomeRep, SomeRep) {
                match self {
                    $(ScalarOp::$op => (SomeRep::tuple([<$first>::REP $(, <$second>::REP)?]), <$result>::REP),)*
                }
            }

            pub(crate) fn about(self) -> About {
                let notation = match self {$(ScalarOp::$op => Notation::$notation,)*};
                About { op: Op::Scalar(self), name: self.name().into(), notation, effects: Effects::FAULTS.when(self.may_fault()) }
            }
        }
    };
    (@run $op:ident $second:ident $meaning:expr) => { $meaning };
    (@run $op:ident $second:ident $meaning:expr, checked) => { $meaning.ok_or(Trap::Overflow($op))? };
    (@run $op:ident $second:ident $meaning:expr, dividing) => {
        if $second == 0 { return Err(Trap::DivideByZero) } else { $meaning.ok_or(Trap::Overflow($op))? }
    };
}

scalar_ops! {
    IntAdd: Infix "+" (a: i64, b: i64) -> i64, checked = a.checked_add(b);
    IntSub: Infix "-" (a: i64, b: i64) -> i64, checked = a.checked_sub(b);
    IntMul: Infix "*" (a: i64, b: i64) -> i64, checked = a.checked_mul(b);
    IntDiv: Infix "/" (a: i64, b: i64) -> i64, dividing = a.checked_div(b);
    IntRem: Infix "%" (a: i64, b: i64) -> i64, dividing = a.checked_rem(b);
    IntNeg: Prefix "-" (a: i64) -> i64, checked = a.checked_neg();
    IntNot: Prefix "!" (a: i64) -> i64 = !a;
    IntAnd: Infix "&" (a: i64, b: i64) -> i64 = a & b;
    IntOr: Infix "|" (a: i64, b: i64) -> i64 = a | b;
    IntXor: Infix "^" (a: i64, b: i64) -> i64 = a ^ b;
    IntShl: Infix "<<" (a: i64, b: i64) -> i64, checked = (0..64).contains(&b).then(|| a << b);
    IntShr: Infix ">>" (a: i64, b: i64) -> i64, checked = (0..64).contains(&b).then(|| a >> b);
    IntEq: Infix "==" (a: i64, b: i64) -> bool = a == b;
    IntNe: Infix "!=" (a: i64, b: i64) -> bool = a != b;
    IntLt: Infix "<" (a: i64, b: i64) -> bool = a < b;
    IntLe: Infix "<=" (a: i64, b: i64) -> bool = a <= b;
    IntGt: Infix ">" (a: i64, b: i64) -> bool = a > b;
    IntGe: Infix ">=" (a: i64, b: i64) -> bool = a >= b;
    IntAbs: Method "abs" (a: i64) -> i64, checked = a.checked_abs();
    IntSignum: Method "signum" (a: i64) -> i64 = a.signum();
    IntMin: Method "min" (a: i64, b: i64) -> i64 = a.min(b);
    IntMax: Method "max" (a: i64, b: i64) -> i64 = a.max(b);
    IntPow: Method "pow" (a: i64, b: i64) -> i64, checked = checked_power(a, b);
    IntDivEuclid: Method "div_euclid" (a: i64, b: i64) -> i64, dividing = a.checked_div_euclid(b);
    IntRemEuclid: Method "rem_euclid" (a: i64, b: i64) -> i64, dividing = a.checked_rem_euclid(b);
    IntSqrt: Method "isqrt" (a: i64) -> i64, checked = a.checked_isqrt();
    CountOnes: Method "count_ones" (a: i64) -> i64 = a.count_ones().into();
    LeadingZeros: Method "leading_zeros" (a: i64) -> i64 = a.leading_zeros().into();
    TrailingZeros: Method "trailing_zeros" (a: i64) -> i64 = a.trailing_zeros().into();
    WrappingAdd: Method "wrapping_add" (a: i64, b: i64) -> i64 = a.wrapping_add(b);
    WrappingSub: Method "wrapping_sub" (a: i64, b: i64) -> i64 = a.wrapping_sub(b);
    WrappingMul: Method "wrapping_mul" (a: i64, b: i64) -> i64 = a.wrapping_mul(b);
    WrappingDiv: Method "wrapping_div" (a: i64, b: i64) -> i64, dividing = Some(a.wrapping_div(b));
    WrappingRem: Method "wrapping_rem" (a: i64, b: i64) -> i64, dividing = Some(a.wrapping_rem(b));
    WrappingNeg: Method "wrapping_neg" (a: i64) -> i64 = a.wrapping_neg();
    WrappingAbs: Method "wrapping_abs" (a: i64) -> i64 = a.wrapping_abs();
    WrappingShl: Method "wrapping_shl" (a: i64, b: i64) -> i64 = a.wrapping_shl(b as u32);
    WrappingShr: Method "wrapping_shr" (a: i64, b: i64) -> i64 = a.wrapping_shr(b as u32);
    WrappingPow: Method "wrapping_pow" (a: i64, b: i64) -> i64, checked = (b >= 0).then(|| wrapping_power(a, b));
    SaturatingAdd: Method "saturating_add" (a: i64, b: i64) -> i64 = a.saturating_add(b);
    SaturatingSub: Method "saturating_sub" (a: i64, b: i64) -> i64 = a.saturating_sub(b);
    SaturatingMul: Method "saturating_mul" (a: i64, b: i64) -> i64 = a.saturating_mul(b);
    IntToInt: Cast "as i64" (a: i64) -> i64 = a;
    IntToFloat: Cast "as f64" (a: i64) -> f64 = a as f64;

    FloatAdd: Infix "+" (a: f64, b: f64) -> f64 = a + b;
    FloatSub: Infix "-" (a: f64, b: f64) -> f64 = a - b;
    FloatMul: Infix "*" (a: f64, b: f64) -> f64 = a * b;
    FloatDiv: Infix "/" (a: f64, b: f64) -> f64 = a / b;
    FloatRem: Infix "%" (a: f64, b: f64) -> f64 = a % b;
    FloatNeg: Prefix "-" (a: f64) -> f64 = -a;
    FloatEq: Infix "==" (a: f64, b: f64) -> bool = a == b;
    FloatNe: Infix "!=" (a: f64, b: f64) -> bool = a != b;
    FloatLt: Infix "<" (a: f64, b: f64) -> bool = a < b;
    FloatLe: Infix "<=" (a: f64, b: f64) -> bool = a <= b;
    FloatGt: Infix ">" (a: f64, b: f64) -> bool = a > b;
    FloatGe: Infix ">=" (a: f64, b: f64) -> bool = a >= b;
    FloatAbs: Method "abs" (a: f64) -> f64 = a.abs();
    FloatSignum: Method "signum" (a: f64) -> f64 = a.signum();
    // Rust leaves the choice between two zeros open. Back ends must agree, so the first one wins.
    FloatMin: Method "min" (a: f64, b: f64) -> f64 = if b < a || a.is_nan() { b } else { a };
    FloatMax: Method "max" (a: f64, b: f64) -> f64 = if b > a || a.is_nan() { b } else { a };
    FloatDivEuclid: Method "div_euclid" (a: f64, b: f64) -> f64 = a.div_euclid(b);
    FloatRemEuclid: Method "rem_euclid" (a: f64, b: f64) -> f64 = a.rem_euclid(b);
    Sqrt: Method "sqrt" (a: f64) -> f64 = a.sqrt();
    Cbrt: Method "cbrt" (a: f64) -> f64 = a.cbrt();
    Floor: Method "floor" (a: f64) -> f64 = a.floor();
    Ceil: Method "ceil" (a: f64) -> f64 = a.ceil();
    Round: Method "round" (a: f64) -> f64 = a.round();
    Trunc: Method "trunc" (a: f64) -> f64 = a.trunc();
    Fract: Method "fract" (a: f64) -> f64 = a.fract();
    Recip: Method "recip" (a: f64) -> f64 = a.recip();
    Powi: Method "powi" (a: f64, b: i64) -> f64 = float_power(a, b);
    Powf: Method "powf" (a: f64, b: f64) -> f64 = a.powf(b);
    Exp: Method "exp" (a: f64) -> f64 = a.exp();
    Exp2: Method "exp2" (a: f64) -> f64 = a.exp2();
    Ln: Method "ln" (a: f64) -> f64 = a.ln();
    Log2: Method "log2" (a: f64) -> f64 = a.log2();
    Log10: Method "log10" (a: f64) -> f64 = a.log10();
    Sin: Method "sin" (a: f64) -> f64 = a.sin();
    Cos: Method "cos" (a: f64) -> f64 = a.cos();
    Tan: Method "tan" (a: f64) -> f64 = a.tan();
    Asin: Method "asin" (a: f64) -> f64 = a.asin();
    Acos: Method "acos" (a: f64) -> f64 = a.acos();
    Atan: Method "atan" (a: f64) -> f64 = a.atan();
    Atan2: Method "atan2" (a: f64, b: f64) -> f64 = a.atan2(b);
    Sinh: Method "sinh" (a: f64) -> f64 = a.sinh();
    Cosh: Method "cosh" (a: f64) -> f64 = a.cosh();
    Tanh: Method "tanh" (a: f64) -> f64 = a.tanh();
    Hypot: Method "hypot" (a: f64, b: f64) -> f64 = a.hypot(b);
    ToRadians: Method "to_radians" (a: f64) -> f64 = a.to_radians();
    ToDegrees: Method "to_degrees" (a: f64) -> f64 = a.to_degrees();
    IsNan: Method "is_nan" (a: f64) -> bool = a.is_nan();
    IsFinite: Method "is_finite" (a: f64) -> bool = a.is_finite();
    IsInfinite: Method "is_infinite" (a: f64) -> bool = a.is_infinite();
    FloatToInt: Cast "as i64" (a: f64) -> i64 = a as i64;
    FloatToFloat: Cast "as f64" (a: f64) -> f64 = a;

    BoolNot: Prefix "!" (a: bool) -> bool = !a;
    BoolAnd: Infix "&" (a: bool, b: bool) -> bool = a & b;
    BoolOr: Infix "|" (a: bool, b: bool) -> bool = a | b;
    BoolXor: Infix "^" (a: bool, b: bool) -> bool = a ^ b;
    BoolEq: Infix "==" (a: bool, b: bool) -> bool = a == b;
    BoolNe: Infix "!=" (a: bool, b: bool) -> bool = a != b;
    BoolLt: Infix "<" (a: bool, b: bool) -> bool = !a & b;
    BoolLe: Infix "<=" (a: bool, b: bool) -> bool = a <= b;
    BoolGt: Infix ">" (a: bool, b: bool) -> bool = a & !b;
    BoolGe: Infix ">=" (a: bool, b: bool) -> bool = a >= b;
    BoolToInt: Cast "as i64" (a: bool) -> i64 = a.into();
}

fn checked_power(base: i64, exponent: i64) -> Option<i64> {
    match u32::try_from(exponent) {
        Ok(exponent) => base.checked_pow(exponent),
        Err(_) => {
            (exponent > 0 && (-1..=1).contains(&base)).then(|| wrapping_power(base, exponent))
        }
    }
}

fn wrapping_power(base: i64, exponent: i64) -> i64 {
    square_and_multiply(base, 1, exponent.unsigned_abs(), i64::wrapping_mul)
}

/// Rust's `powi` may round differently from one call to the next, so this fixes the method.
fn float_power(base: f64, exponent: i64) -> f64 {
    let power = square_and_multiply(base, 1.0, exponent.unsigned_abs(), |a, b| a * b);
    if exponent < 0 { 1.0 / power } else { power }
}

fn square_and_multiply<N: Copy>(
    mut base: N,
    mut power: N,
    mut exponent: u64,
    times: impl Fn(N, N) -> N,
) -> N {
    while exponent > 0 {
        if exponent & 1 == 1 {
            power = times(power, base);
        }
        (base, exponent) = (times(base, base), exponent >> 1);
    }
    power
}
