//! The operations from scalars to a scalar: the rows of the table of primitives that compilers turn
//! into instructions. Every back end takes their meaning from here.
//!
//! ```text
//! /// What it does, if that is not just what Rust does.
//! Variant: Notation "name" (parameter: type, …) -> result, check "Rust" as combinator = meaning;
//! ```
//!
//! The check is `checked` if the meaning gives `None` on overflow, `dividing` if it also rejects
//! zero, and else `total`. Without the two, the operation is total and Rust writes it as text does.
//! `language::primitives::table` explains the template and the combinator.

use super::{About, Bits, Effects, Fault, FaultKind, Notation, Op, SomeRep};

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

macro_rules! scalar_ops {
    ($($(#[doc = $doc:literal])? $op:ident: $notation:ident $name:literal ($a:ident: $first:ty $(, $b:ident: $second:ty)?) -> $result:ty
        $(, $check:ident $rust:literal)? $(as $combinator:tt)? = $meaning:expr;)*) => {
        /// A built-in operation on `i64`, `f64` or `bool`.
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        #[non_exhaustive]
        pub enum ScalarOp {$(
            #[doc = concat!("`", $name, "` on `", stringify!($first), "`.", $($doc)?)]
            $op,
        )*}

        /// Calls the macro `$each` with the name of every operation.
        macro_rules! scalar_names {
            ($each:ident) => { $each!($($op)*) };
        }
        pub(crate) use scalar_names;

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
            pub fn apply_outlined(self, first: u64, second: u64) -> Result<u64, Trap> {
                self.apply(first, second)
            }

            /// Its name or symbol in text.
            pub fn name(self) -> &'static str {
                match self {$(ScalarOp::$op => $name,)*}
            }

            /// Whether some operands make it fault.
            pub fn may_fault(self) -> bool {
                match self {$(ScalarOp::$op => matches!(stringify!($($check)?), "checked" | "dividing"),)*}
            }

            /// Whether its first operand is an `f64`.
            #[doc(hidden)]
            pub fn takes_float(self) -> bool {
                match self {$(ScalarOp::$op => <$first>::REP == SomeRep::FLOAT,)*}
            }

            /// Whether it takes two operands, and not one.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub(crate) fn is_binary(self) -> bool {
                match self {$(ScalarOp::$op => !stringify!($($b)?).is_empty(),)*}
            }

            /// The types of its parameters, and of its result.
            pub(crate) fn signature(self) -> (Vec<SomeRep>, SomeRep) {
                match self {$(ScalarOp::$op => (vec![<$first>::REP $(, <$second>::REP)?], <$result>::REP),)*}
            }

            pub(crate) fn about(self) -> About {
                let (notation, rust, doc) = match self {$(ScalarOp::$op => (Notation::$notation, concat!($($rust)?), concat!($($doc)?)),)*};
                let effects = Effects::FAULTS.when(self.may_fault());
                let is_addition = self as usize > ScalarOp::BoolToInt as usize;
                About { effects, rust, doc, is_addition, ..About::new(Op::Scalar(self), notation, self.name()) }
            }
        }
    };
    (@run $op:ident $second:ident $meaning:expr $(, total)?) => { $meaning };
    (@run $op:ident $second:ident $meaning:expr, checked) => { $meaning.ok_or(Trap::Overflow($op))? };
    (@run $op:ident $second:ident $meaning:expr, dividing) => {
        if $second == 0 { return Err(Trap::DivideByZero) } else { $meaning.ok_or(Trap::Overflow($op))? }
    };
}

/// Calls the macro `$each` with the rows. Their order is that of the public [`ScalarOp`], so add new ones last.
macro_rules! scalar_rows {
    ($each:ident) => { $each! {
        IntAdd: Infix "+" (a: i64, b: i64) -> i64, checked "runtime::fits(i64::checked_add($, $))?" = a.checked_add(b);
        IntSub: Infix "-" (a: i64, b: i64) -> i64, checked "runtime::fits(i64::checked_sub($, $))?" = a.checked_sub(b);
        IntMul: Infix "*" (a: i64, b: i64) -> i64, checked "runtime::fits(i64::checked_mul($, $))?" = a.checked_mul(b);
        IntDiv: Infix "/" (a: i64, b: i64) -> i64, dividing "runtime::fits(i64::checked_div($, runtime::nonzero($)?))?"
            = a.checked_div(b);
        IntRem: Infix "%" (a: i64, b: i64) -> i64, dividing "runtime::fits(i64::checked_rem($, runtime::nonzero($)?))?"
            = a.checked_rem(b);
        IntNeg: Prefix "-" (a: i64) -> i64, checked "runtime::fits(i64::checked_neg($))?" = a.checked_neg();
        IntNot: Prefix "!" (a: i64) -> i64 = !a;
        IntAnd: Infix "&" (a: i64, b: i64) -> i64 = a & b;
        IntOr: Infix "|" (a: i64, b: i64) -> i64 = a | b;
        IntXor: Infix "^" (a: i64, b: i64) -> i64 = a ^ b;
        IntShl: Infix "<<" (a: i64, b: i64) -> i64, checked "($ << runtime::bits($)?)" = (0..64).contains(&b).then(|| a << b);
        IntShr: Infix ">>" (a: i64, b: i64) -> i64, checked "($ >> runtime::bits($)?)" = (0..64).contains(&b).then(|| a >> b);
        IntEq: Infix "==" (a: i64, b: i64) -> bool = a == b;
        IntNe: Infix "!=" (a: i64, b: i64) -> bool = a != b;
        IntLt: Infix "<" (a: i64, b: i64) -> bool = a < b;
        IntLe: Infix "<=" (a: i64, b: i64) -> bool = a <= b;
        IntGt: Infix ">" (a: i64, b: i64) -> bool = a > b;
        IntGe: Infix ">=" (a: i64, b: i64) -> bool = a >= b;
        IntAbs: Method "abs" (a: i64) -> i64, checked "runtime::fits(i64::checked_abs($))?"
            as {abs[N: Number](a: N) -> N} = a.checked_abs();
        IntSignum: Method "signum" (a: i64) -> i64 as {signum[N: Number](a: N) -> N} = a.signum();
        IntMin: Method "min" (a: i64, b: i64) -> i64 as {min[N: Number](a: N, other: N) -> N} = a.min(b);
        IntMax: Method "max" (a: i64, b: i64) -> i64 as {max[N: Number](a: N, other: N) -> N} = a.max(b);
        /// A negative exponent is an `overflow` fault.
        IntPow: Method "pow" (a: i64, exponent: i64) -> i64, checked "runtime::pow($, $)?" as pow = checked_power(a, exponent);
        IntDivEuclid: Method "div_euclid" (a: i64, b: i64) -> i64, dividing "runtime::fits(i64::checked_div_euclid($, runtime::nonzero($)?))?"
            as {div_euclid[N: Number](a: N, other: N) -> N} = a.checked_div_euclid(b);
        IntRemEuclid: Method "rem_euclid" (a: i64, b: i64) -> i64, dividing "runtime::fits(i64::checked_rem_euclid($, runtime::nonzero($)?))?"
            as {rem_euclid[N: Number](a: N, other: N) -> N} = a.checked_rem_euclid(b);
        /// A negative number is an `overflow` fault.
        IntSqrt: Method "isqrt" (a: i64) -> i64, checked "runtime::fits(i64::checked_isqrt($))?" as isqrt = a.checked_isqrt();
        CountOnes: Method "count_ones" (a: i64) -> i64, total "i64::from(i64::count_ones($))"
            as count_ones = a.count_ones().into();
        LeadingZeros: Method "leading_zeros" (a: i64) -> i64, total "i64::from(i64::leading_zeros($))"
            as leading_zeros = a.leading_zeros().into();
        TrailingZeros: Method "trailing_zeros" (a: i64) -> i64, total "i64::from(i64::trailing_zeros($))"
            as trailing_zeros = a.trailing_zeros().into();
        WrappingAdd: Method "wrapping_add" (a: i64, other: i64) -> i64 as wrapping_add = a.wrapping_add(other);
        WrappingSub: Method "wrapping_sub" (a: i64, other: i64) -> i64 as wrapping_sub = a.wrapping_sub(other);
        WrappingMul: Method "wrapping_mul" (a: i64, other: i64) -> i64 as wrapping_mul = a.wrapping_mul(other);
        WrappingDiv: Method "wrapping_div" (a: i64, other: i64) -> i64, dividing "i64::wrapping_div($, runtime::nonzero($)?)"
            as wrapping_div = Some(a.wrapping_div(other));
        WrappingRem: Method "wrapping_rem" (a: i64, other: i64) -> i64, dividing "i64::wrapping_rem($, runtime::nonzero($)?)"
            as wrapping_rem = Some(a.wrapping_rem(other));
        WrappingNeg: Method "wrapping_neg" (a: i64) -> i64 as wrapping_neg = a.wrapping_neg();
        WrappingAbs: Method "wrapping_abs" (a: i64) -> i64 as wrapping_abs = a.wrapping_abs();
        WrappingShl: Method "wrapping_shl" (a: i64, bits: i64) -> i64, total "i64::wrapping_shl($, $ as u32)"
            as wrapping_shl = a.wrapping_shl(bits as u32);
        WrappingShr: Method "wrapping_shr" (a: i64, bits: i64) -> i64, total "i64::wrapping_shr($, $ as u32)"
            as wrapping_shr = a.wrapping_shr(bits as u32);
        /// A negative exponent is an `overflow` fault.
        WrappingPow: Method "wrapping_pow" (a: i64, exponent: i64) -> i64, checked "runtime::wrapping_pow($, $)?"
            as wrapping_pow = (exponent >= 0).then(|| wrapping_power(a, exponent));
        SaturatingAdd: Method "saturating_add" (a: i64, other: i64) -> i64 as saturating_add = a.saturating_add(other);
        SaturatingSub: Method "saturating_sub" (a: i64, other: i64) -> i64 as saturating_sub = a.saturating_sub(other);
        SaturatingMul: Method "saturating_mul" (a: i64, other: i64) -> i64 as saturating_mul = a.saturating_mul(other);
        IntToInt: Cast "as i64" (a: i64) -> i64 as {to_int[S: Scalar](a: S) -> i64} = a;
        IntToFloat: Cast "as f64" (a: i64) -> f64 as {to_float[N: Number](a: N) -> f64} = a as f64;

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
        /// Of two zeros it gives the first, where Rust leaves that open.
        FloatMin: Method "min" (a: f64, b: f64) -> f64, total "runtime::min($, $)" = if b < a || a.is_nan() { b } else { a };
        /// Of two zeros it gives the first, where Rust leaves that open.
        FloatMax: Method "max" (a: f64, b: f64) -> f64, total "runtime::max($, $)" = if b > a || a.is_nan() { b } else { a };
        FloatDivEuclid: Method "div_euclid" (a: f64, b: f64) -> f64 = a.div_euclid(b);
        FloatRemEuclid: Method "rem_euclid" (a: f64, b: f64) -> f64 = a.rem_euclid(b);
        Sqrt: Method "sqrt" (a: f64) -> f64 as sqrt = a.sqrt();
        Cbrt: Method "cbrt" (a: f64) -> f64 as cbrt = a.cbrt();
        Floor: Method "floor" (a: f64) -> f64 as floor = a.floor();
        Ceil: Method "ceil" (a: f64) -> f64 as ceil = a.ceil();
        Round: Method "round" (a: f64) -> f64 as round = a.round();
        Trunc: Method "trunc" (a: f64) -> f64 as trunc = a.trunc();
        Fract: Method "fract" (a: f64) -> f64 as fract = a.fract();
        Recip: Method "recip" (a: f64) -> f64 as recip = a.recip();
        /// It squares and multiplies, so it rounds alike on every back end.
        Powi: Method "powi" (a: f64, exponent: i64) -> f64, total "runtime::powi($, $)" as powi = float_power(a, exponent);
        Powf: Method "powf" (a: f64, exponent: f64) -> f64 as powf = a.powf(exponent);
        Exp: Method "exp" (a: f64) -> f64 as exp = a.exp();
        Exp2: Method "exp2" (a: f64) -> f64 as exp2 = a.exp2();
        Ln: Method "ln" (a: f64) -> f64 as ln = a.ln();
        Log2: Method "log2" (a: f64) -> f64 as log2 = a.log2();
        Log10: Method "log10" (a: f64) -> f64 as log10 = a.log10();
        Sin: Method "sin" (a: f64) -> f64 as sin = a.sin();
        Cos: Method "cos" (a: f64) -> f64 as cos = a.cos();
        Tan: Method "tan" (a: f64) -> f64 as tan = a.tan();
        Asin: Method "asin" (a: f64) -> f64 as asin = a.asin();
        Acos: Method "acos" (a: f64) -> f64 as acos = a.acos();
        Atan: Method "atan" (a: f64) -> f64 as atan = a.atan();
        Atan2: Method "atan2" (a: f64, other: f64) -> f64 as atan2 = a.atan2(other);
        Sinh: Method "sinh" (a: f64) -> f64 as sinh = a.sinh();
        Cosh: Method "cosh" (a: f64) -> f64 as cosh = a.cosh();
        Tanh: Method "tanh" (a: f64) -> f64 as tanh = a.tanh();
        Hypot: Method "hypot" (a: f64, other: f64) -> f64 as hypot = a.hypot(other);
        ToRadians: Method "to_radians" (a: f64) -> f64 as to_radians = a.to_radians();
        ToDegrees: Method "to_degrees" (a: f64) -> f64 as to_degrees = a.to_degrees();
        IsNan: Method "is_nan" (a: f64) -> bool as is_nan = a.is_nan();
        IsFinite: Method "is_finite" (a: f64) -> bool as is_finite = a.is_finite();
        IsInfinite: Method "is_infinite" (a: f64) -> bool as is_infinite = a.is_infinite();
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
    }};
}
pub(crate) use scalar_rows;

scalar_rows!(scalar_ops);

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
