//! The two representations of values: all that twins differ in.

use std::rc::Rc;

/// The fields of a tuple or variant, or what a closure captured.
pub type Parts<V> = Rc<Vec<V>>;

pub trait Values: Sized + 'static {
    /// Anything that a variable can hold.
    type Value: Clone + Default;
    /// What an expression gives where its type is known to be scalar.
    type Scalar: Clone + Default;

    fn int(value: i64) -> Self::Scalar;
    fn float(value: f64) -> Self::Scalar;
    fn truth(value: bool) -> Self::Scalar;
    fn as_int(scalar: Self::Scalar) -> i64;
    fn as_float(scalar: Self::Scalar) -> f64;
    fn as_truth(scalar: Self::Scalar) -> bool;
    /// A unary operator ignores `second`.
    fn apply(op: Op, first: Self::Scalar, second: Self::Scalar) -> Self::Scalar;

    fn widen(scalar: Self::Scalar) -> Self::Value;
    fn load(value: &Self::Value) -> Self::Scalar;
    fn store(slot: &mut Self::Value, scalar: Self::Scalar);

    fn data(variant: u32, fields: Option<Parts<Self::Value>>) -> Self::Value;
    fn as_data(value: &Self::Value) -> (u32, &[Self::Value]);
    fn closure(function: u32, captured: Option<Parts<Self::Value>>) -> Self::Value;
    fn as_closure(value: &Self::Value) -> (u32, &[Self::Value]);
}

/// Types are known beforehand, so scalars are bare words.
pub struct Tagless;

#[derive(Clone, Default)]
pub struct Bare {
    bits: u64,
    parts: Option<Parts<Bare>>,
}

/// Each value says what it is, and each use checks that.
pub struct Tagged;

#[derive(Clone, Default)]
pub enum Dynamic {
    #[default]
    Unit,
    Int(i64),
    Float(f64),
    Bool(bool),
    Data(u32, Option<Parts<Dynamic>>),
    Closure(u32, Option<Parts<Dynamic>>),
}

const _: () = assert!(size_of::<Bare>() == size_of::<Dynamic>());

#[cold]
fn wrong_tag() -> ! {
    panic!("a value has the wrong type")
}

#[inline(always)]
fn slice<V>(parts: &Option<Parts<V>>) -> &[V] {
    parts.as_ref().map_or(&[], |parts| parts)
}

/// Each row is one operator, on integers and on floats. The tagless twin is told which it has.
/// The tagged one takes either name to mean the operator, and goes by the tags.
macro_rules! operators {
    ($($int:ident $float:ident |$a:ident, $b:pat_param|
        $int_result:ident($on_ints:expr), $float_result:ident($on_floats:expr);)*) => {
        #[derive(Clone, Copy)]
        pub enum Op { $($int, $float,)* }

        impl Op {
            pub const ALL: &[Op] = &[$(Op::$int, Op::$float,)*];
        }

        #[inline(always)]
        fn on_words(op: Op, first: u64, second: u64) -> u64 {
            match op {$(
                Op::$int => {
                    let ($a, $b) = (Tagless::as_int(first), Tagless::as_int(second));
                    Tagless::$int_result($on_ints)
                }
                Op::$float => {
                    let ($a, $b) = (Tagless::as_float(first), Tagless::as_float(second));
                    Tagless::$float_result($on_floats)
                }
            )*}
        }

        #[inline(always)]
        fn on_tagged(op: Op, first: Dynamic, second: Dynamic) -> Dynamic {
            // Numbers own nothing, and anything else is fatal, so neither needs dropping.
            let operands = std::mem::ManuallyDrop::new((first, second));
            match op {$(
                Op::$int | Op::$float => match *operands {
                    (Dynamic::Int($a), Dynamic::Int($b)) => Tagged::$int_result($on_ints),
                    (Dynamic::Float($a), Dynamic::Float($b)) => Tagged::$float_result($on_floats),
                    _ => wrong_tag(),
                },
            )*}
        }

        /// Runs `$body` with `$constant` as the operator, known at compile time.
        macro_rules! specialise {
            ($op:expr, $constant:ident => $body:expr) => {
                match $op {$(
                    Op::$int => { const $constant: usize = Op::$int as usize; $body }
                    Op::$float => { const $constant: usize = Op::$float as usize; $body }
                )*}
            };
        }
        pub(super) use specialise;
    };
}

operators! {
    IntAdd FloatAdd |a, b| int(a.strict_add(b)), float(a + b);
    IntSub FloatSub |a, b| int(a.strict_sub(b)), float(a - b);
    IntMul FloatMul |a, b| int(a.strict_mul(b)), float(a * b);
    IntDiv FloatDiv |a, b| int(a / b), float(a / b);
    IntRem FloatRem |a, b| int(a % b), float(a % b);
    IntEq FloatEq |a, b| truth(a == b), truth(a == b);
    IntNe FloatNe |a, b| truth(a != b), truth(a != b);
    IntLt FloatLt |a, b| truth(a < b), truth(a < b);
    IntLe FloatLe |a, b| truth(a <= b), truth(a <= b);
    IntGt FloatGt |a, b| truth(a > b), truth(a > b);
    IntNeg FloatNeg |a, _| int(a.strict_neg()), float(-a);
    IntSqrt Sqrt |a, _| int(a.isqrt()), float(a.sqrt());
    IntToFloat FloatToFloat |a, _| float(a as f64), float(a);
}

/// Defines methods that are all inlined, in both twins.
macro_rules! inlined {
    ($($method:item)*) => { $(#[inline(always)] $method)* };
}

impl Values for Tagless {
    type Value = Bare;
    type Scalar = u64;

    inlined! {
        fn int(value: i64) -> u64 { value as u64 }
        fn float(value: f64) -> u64 { value.to_bits() }
        fn truth(value: bool) -> u64 { value.into() }
        fn as_int(bits: u64) -> i64 { bits as i64 }
        fn as_float(bits: u64) -> f64 { f64::from_bits(bits) }
        fn as_truth(bits: u64) -> bool { bits != 0 }
        fn apply(op: Op, first: u64, second: u64) -> u64 { on_words(op, first, second) }

        fn widen(bits: u64) -> Bare { Bare { bits, parts: None } }
        fn load(value: &Bare) -> u64 { value.bits }
        fn store(slot: &mut Bare, bits: u64) { slot.bits = bits }

        fn data(variant: u32, parts: Option<Parts<Bare>>) -> Bare { Bare { bits: variant.into(), parts } }
        fn as_data(value: &Bare) -> (u32, &[Bare]) { (value.bits as u32, slice(&value.parts)) }
        fn closure(function: u32, parts: Option<Parts<Bare>>) -> Bare { Self::data(function, parts) }
        fn as_closure(value: &Bare) -> (u32, &[Bare]) { Self::as_data(value) }
    }
}

/// The payload of a scalar, which then needs no dropping.
macro_rules! payload {
    ($value:ident, $variant:ident) => {
        match *std::mem::ManuallyDrop::new($value) {
            Dynamic::$variant(payload) => payload,
            _ => wrong_tag(),
        }
    };
}

impl Values for Tagged {
    type Value = Dynamic;
    type Scalar = Dynamic;

    inlined! {
        fn int(value: i64) -> Dynamic { Dynamic::Int(value) }
        fn float(value: f64) -> Dynamic { Dynamic::Float(value) }
        fn truth(value: bool) -> Dynamic { Dynamic::Bool(value) }
        fn as_int(value: Dynamic) -> i64 { payload!(value, Int) }
        fn as_float(value: Dynamic) -> f64 { payload!(value, Float) }
        fn as_truth(value: Dynamic) -> bool { payload!(value, Bool) }
        fn apply(op: Op, first: Dynamic, second: Dynamic) -> Dynamic { on_tagged(op, first, second) }

        fn widen(value: Dynamic) -> Dynamic { value }
        // Tests for the numbers are cheaper than the jump table of a whole `clone`.
        fn load(value: &Dynamic) -> Dynamic {
            if let Dynamic::Int(int) = *value {
                return Dynamic::Int(int);
            }
            if let Dynamic::Float(float) = *value {
                return Dynamic::Float(float);
            }
            clone_other(value)
        }
        fn store(slot: &mut Dynamic, value: Dynamic) {
            if matches!(slot, Dynamic::Data(..) | Dynamic::Closure(..)) {
                *slot = value;
            } else {
                std::mem::forget(std::mem::replace(slot, value));
            }
        }

        fn data(variant: u32, parts: Option<Parts<Dynamic>>) -> Dynamic { Dynamic::Data(variant, parts) }
        fn as_data(value: &Dynamic) -> (u32, &[Dynamic]) {
            let Dynamic::Data(variant, fields) = value else { wrong_tag() };
            (*variant, slice(fields))
        }
        fn closure(function: u32, parts: Option<Parts<Dynamic>>) -> Dynamic { Dynamic::Closure(function, parts) }
        fn as_closure(value: &Dynamic) -> (u32, &[Dynamic]) {
            let Dynamic::Closure(function, captured) = value else { wrong_tag() };
            (*function, slice(captured))
        }
    }
}

#[inline(never)]
fn clone_other(value: &Dynamic) -> Dynamic {
    value.clone()
}
