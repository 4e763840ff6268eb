//! The two representations of values: all that twins differ in.

use std::rc::Rc;

/// A variant's index and fields, or a closure's function and what it captured.
pub struct Object<V>(u32, Vec<V>);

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

    fn data(variant: u32, fields: Vec<Self::Value>) -> Self::Value;
    fn as_data(value: &Self::Value) -> (u32, &[Self::Value]);
    fn closure(function: u32, captured: Vec<Self::Value>) -> Self::Value;
    fn as_closure(value: &Self::Value) -> (u32, &[Self::Value]);
}

/// Types are known beforehand, so scalars are bare words.
pub struct Tagless;

#[derive(Clone, Default)]
pub struct Bare {
    bits: u64,
    object: Option<Rc<Object<Bare>>>,
}

/// Each value says what it is, and each use checks that.
pub struct Tagged;

/// Every payload is one word or pointer, so that rustc returns a value in two registers. With an
/// `f64` among them it would go through memory, and the twin would lose by more than its tags.
pub enum Dynamic {
    Int(i64),
    Float(u64),
    Bool(u64),
    /// A variant without fields.
    Variant(u64),
    Data(Rc<Object<Dynamic>>),
    /// A closure that captured nothing.
    Function(u64),
    Closure(Rc<Object<Dynamic>>),
}

impl Default for Dynamic {
    #[inline(always)]
    fn default() -> Self {
        Dynamic::Int(0)
    }
}

impl Clone for Dynamic {
    #[inline(always)]
    fn clone(&self) -> Self {
        match self {
            Dynamic::Int(int) => Dynamic::Int(*int),
            Dynamic::Float(bits) => Dynamic::Float(*bits),
            Dynamic::Bool(truth) => Dynamic::Bool(*truth),
            Dynamic::Variant(index) => Dynamic::Variant(*index),
            Dynamic::Data(object) => Dynamic::Data(object.clone()),
            Dynamic::Function(index) => Dynamic::Function(*index),
            Dynamic::Closure(object) => Dynamic::Closure(object.clone()),
        }
    }
}

const _: () = assert!(size_of::<Bare>() == size_of::<Dynamic>());

#[cold]
fn wrong_tag() -> ! {
    panic!("a value has the wrong type")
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
                    (Dynamic::Float(first), Dynamic::Float(second)) => {
                        let ($a, $b) = (f64::from_bits(first), f64::from_bits(second));
                        Tagged::$float_result($on_floats)
                    }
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

        fn widen(bits: u64) -> Bare { Bare { bits, object: None } }
        fn load(value: &Bare) -> u64 { value.bits }
        fn store(slot: &mut Bare, bits: u64) { slot.bits = bits }

        fn data(index: u32, parts: Vec<Bare>) -> Bare {
            let object = (!parts.is_empty()).then(|| Rc::new(Object(index, parts)));
            Bare { bits: index.into(), object }
        }
        fn as_data(value: &Bare) -> (u32, &[Bare]) {
            (value.bits as u32, value.object.as_ref().map_or(&[], |object| &object.1))
        }
        fn closure(function: u32, captured: Vec<Bare>) -> Bare { Self::data(function, captured) }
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
        fn float(value: f64) -> Dynamic { Dynamic::Float(value.to_bits()) }
        fn truth(value: bool) -> Dynamic { Dynamic::Bool(value.into()) }
        fn as_int(value: Dynamic) -> i64 { payload!(value, Int) }
        fn as_float(value: Dynamic) -> f64 { f64::from_bits(payload!(value, Float)) }
        fn as_truth(value: Dynamic) -> bool { payload!(value, Bool) != 0 }
        fn apply(op: Op, first: Dynamic, second: Dynamic) -> Dynamic { on_tagged(op, first, second) }

        fn widen(value: Dynamic) -> Dynamic { value }
        // Two tests cost less than the jump table of a whole `clone`.
        fn load(value: &Dynamic) -> Dynamic {
            match *value {
                Dynamic::Int(int) => Dynamic::Int(int),
                Dynamic::Float(bits) => Dynamic::Float(bits),
                _ => clone_other(value),
            }
        }
        fn store(slot: &mut Dynamic, value: Dynamic) {
            if matches!(slot, Dynamic::Data(_) | Dynamic::Closure(_)) {
                *slot = value;
            } else {
                std::mem::forget(std::mem::replace(slot, value));
            }
        }

        fn data(variant: u32, fields: Vec<Dynamic>) -> Dynamic {
            match fields.is_empty() {
                true => Dynamic::Variant(variant.into()),
                false => Dynamic::Data(Rc::new(Object(variant, fields))),
            }
        }
        fn as_data(value: &Dynamic) -> (u32, &[Dynamic]) {
            match value {
                Dynamic::Variant(variant) => (*variant as u32, &[]),
                Dynamic::Data(object) => (object.0, &object.1),
                _ => wrong_tag(),
            }
        }
        fn closure(function: u32, captured: Vec<Dynamic>) -> Dynamic {
            match captured.is_empty() {
                true => Dynamic::Function(function.into()),
                false => Dynamic::Closure(Rc::new(Object(function, captured))),
            }
        }
        fn as_closure(value: &Dynamic) -> (u32, &[Dynamic]) {
            match value {
                Dynamic::Function(function) => (*function as u32, &[]),
                Dynamic::Closure(object) => (object.0, &object.1),
                _ => wrong_tag(),
            }
        }
    }
}

#[inline(never)]
fn clone_other(value: &Dynamic) -> Dynamic {
    value.clone()
}
