//! The built-in methods, each as a primitive and as a method of [`Term`].

use super::{named, try_find};
use crate::{Field, IntoTerm, Prim, Ref, Rep, Term, Tuple, Type, host};
use typenum::Unsigned;

macro_rules! families {
    ($($(#[$doc:meta])* $family:ident $message:literal: $([$($generic:tt)*] $member:ty),+;)*) => {
        mod sealed {
            $(pub trait $family {})*
        }
        $(
            $(#[$doc])*
            #[diagnostic::on_unimplemented(message = $message, label = "not for this type")]
            pub trait $family: Type + sealed::$family {}
            $(
                impl<$($generic)*> $family for $member {}
                impl<$($generic)*> sealed::$family for $member {}
            )+
        )*
    };
}

families! {
    /// `i64` and `f64`.
    Number "expected `i64` or `f64`, found `{Self}`": [] i64, [] f64;
    /// `i64`, `f64` and `bool`.
    Scalar "expected `i64`, `f64` or `bool`, found `{Self}`": [] i64, [] f64, [] bool;
    /// Strings and vectors.
    Sequence "expected a `String` or a `Vec`, found `{Self}`": [] String, [T: Type] Vec<T>;
}

/// Strings, which contain strings, and vectors, which contain their elements.
#[diagnostic::on_unimplemented(message = "`{Self}` has no `contains`")]
pub trait Container: Sequence {
    /// What it can contain.
    type Part: Type;
    /// The primitive.
    fn prim() -> Prim<(Self, Self::Part), bool>;
}

impl Container for String {
    type Part = String;

    fn prim() -> Prim<(Self, String), bool> {
        named("contains")
    }
}

impl<T: Type + PartialEq> Container for Vec<T> {
    type Part = T;

    fn prim() -> Prim<(Self, T), bool> {
        try_find("contains", &Rep::of(), &Rep::of()).unwrap_or_else(|| {
            host::method("contains").by_value2(|items: Self, item: T| items.contains(&item))
        })
    }
}

/// `a.contains(b)`.
pub fn contains<C: Container>() -> Prim<(C, C::Part), bool> {
    C::prim()
}

impl<G, C: Container> Term<G, C> {
    /// `self.contains(part)`.
    pub fn contains(self, part: impl IntoTerm<G, Type = C::Part>) -> Term<G, bool> {
        contains().apply((self, part.into_term()))
    }
}

/// A method's name in text is its name in Rust, unless another follows it.
macro_rules! methods {
    ($($generics:tt $receiver:ty { $($method:ident $params:tt -> $result:ty $(= $text:literal)?;)* })*) => {$($(
        methods!(@one $generics $receiver, $method, methods!(@name $method $($text)?), $params, $result);
    )*)*};
    (@name $method:ident) => { stringify!($method) };
    (@name $method:ident $text:literal) => { $text };
    (@one [$($generics:tt)*] $receiver:ty, $method:ident, $text:expr, ($($arg:ident: $param:ty),*), $result:ty) => {
        #[doc = concat!("`", $text, "` on a `", stringify!($receiver), "`.")]
        pub fn $method<$($generics)*>() -> Prim<($receiver, $($param,)*), $result> {
            named($text)
        }

        #[allow(missing_docs)]
        impl crate::expansion::BuiltIn {
            pub fn $method<$($generics)*>(&self) -> Prim<($receiver, $($param,)*), $result> {
                $method()
            }
        }

        #[allow(clippy::wrong_self_convention)]
        impl<G, $($generics)*> Term<G, $receiver> {
            #[doc = concat!("The object language's `", $text, "`.")]
            pub fn $method(self, $($arg: impl IntoTerm<G, Type = $param>),*) -> Term<G, $result> {
                $method().apply((self, $($arg.into_term(),)*))
            }
        }
    };
}

methods! {
    [N: Number] N {
        abs() -> N; signum() -> N; min(other: N) -> N; max(other: N) -> N; clamp(low: N, high: N) -> N;
        div_euclid(other: N) -> N; rem_euclid(other: N) -> N; to_float() -> f64 = "as f64";
    }
    [S: Scalar] S { to_int() -> i64 = "as i64"; }
    [] i64 {
        pow(exponent: i64) -> i64; isqrt() -> i64;
        count_ones() -> i64; leading_zeros() -> i64; trailing_zeros() -> i64;
        wrapping_add(other: i64) -> i64; wrapping_sub(other: i64) -> i64; wrapping_mul(other: i64) -> i64;
        wrapping_div(other: i64) -> i64; wrapping_rem(other: i64) -> i64; wrapping_pow(exponent: i64) -> i64;
        wrapping_shl(bits: i64) -> i64; wrapping_shr(bits: i64) -> i64; wrapping_neg() -> i64; wrapping_abs() -> i64;
        saturating_add(other: i64) -> i64; saturating_sub(other: i64) -> i64; saturating_mul(other: i64) -> i64;
        checked_add(other: i64) -> Option<i64>; checked_sub(other: i64) -> Option<i64>;
        checked_mul(other: i64) -> Option<i64>; checked_div(other: i64) -> Option<i64>;
        checked_rem(other: i64) -> Option<i64>;
    }
    [] f64 {
        sqrt() -> f64; cbrt() -> f64; floor() -> f64; ceil() -> f64; round() -> f64; trunc() -> f64;
        fract() -> f64; recip() -> f64; powi(exponent: i64) -> f64; powf(exponent: f64) -> f64;
        exp() -> f64; exp2() -> f64; ln() -> f64; log2() -> f64; log10() -> f64;
        sin() -> f64; cos() -> f64; tan() -> f64; asin() -> f64; acos() -> f64; atan() -> f64;
        sinh() -> f64; cosh() -> f64; tanh() -> f64; atan2(other: f64) -> f64; hypot(other: f64) -> f64;
        to_radians() -> f64; to_degrees() -> f64; is_nan() -> bool; is_finite() -> bool; is_infinite() -> bool;
    }
    [] String {
        starts_with(prefix: String) -> bool; ends_with(suffix: String) -> bool;
        to_lowercase() -> String; to_uppercase() -> String; trim() -> String;
    }
    [S: Sequence] S { len() -> i64; is_empty() -> bool; }
    [T: Type] Vec<T> { index(position: i64) -> T = "[]"; }
    [T: Type] Option<T> { is_some() -> bool; is_none() -> bool; unwrap() -> T; unwrap_or(fallback: T) -> T; }
    [T: Type] Ref<T> { get() -> T; set(content: T) -> (); }
    [T: Type] T { to_text() -> String = "to_string"; }
}

/// `push`, for [`build::update`](crate::build::update).
pub fn push<T: Type>() -> Prim<(Vec<T>, T), Vec<T>> {
    named("push")
}

/// `push_str`, for [`build::update`](crate::build::update).
pub fn push_str() -> Prim<(String, String), String> {
    named("push_str")
}

/// `vec![item; len]`.
pub fn fill<T: Type>() -> Prim<(T, i64), Vec<T>> {
    named("[;]")
}

/// `Ref::new`.
pub fn cell<T: Type>() -> Prim<(T,), Ref<T>> {
    named("Ref::new")
}

/// A tuple with a field at the position `N`, a typenum number.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no field at this position",
    label = "unknown field"
)]
pub trait Nth<N: Unsigned>: Type + Tuple {
    /// The field's type.
    type Output: Type;

    /// The field.
    fn field() -> Field<Self, Self::Output> {
        Field::known(N::USIZE)
    }
}

macro_rules! tuple_fields {
    ($($part:ident $position:ident)*) => { tuple_fields!(@grow [] $($part $position)*); };
    (@grow [$($done:tt)*]) => {};
    (@grow [$($part:ident $position:ident)*] $next:ident $at:ident $($rest:tt)*) => {
        tuple_fields!(@each [$($part)* $next] $($part $position)* $next $at);
        tuple_fields!(@grow [$($part $position)* $next $at] $($rest)*);
    };
    (@each $parts:tt $($part:ident $position:ident)*) => { $(tuple_fields!(@one $parts $part $position);)* };
    (@one [$($all:ident)*] $part:ident $position:ident) => {
        #[diagnostic::do_not_recommend]
        impl<$($all: Type),*> Nth<typenum::$position> for ($($all,)*) {
            type Output = $part;
        }
    };
}

tuple_fields!(A U0 B U1 C U2 D U3 E U4 F U5 H U6 I U7 J U8 K U9 L U10 M U11);
