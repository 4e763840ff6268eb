//! Operators. A host type has those that it implements `std::ops` for.

use crate::kernel::{Prim, Rep};
use crate::language::primitives::{named, try_find};
use crate::language::{CodeValue, host};
use crate::runtime::{Data, Notation, SomeValue, Type, Undecided};

/// The operator that the operands' types will select, if those are left to run time.
fn overloaded<P: Type, T: Type>(symbol: &str, notation: Notation) -> Option<Prim<P, T>> {
    let (params, result) = (Rep::<P>::of(), Rep::<T>::of());
    params.mentions_unknown().then_some(())?;
    let prim = SomeValue::overloaded(symbol, notation, params.parts(), &result)?;
    prim.expect(&params, &result).cloned()
}

macro_rules! binary {
    ($($trait:ident $function:ident $symbol:literal $message:literal: $($builtin:ty),+;)*) => {$(
        #[doc = concat!("The types that have `", $symbol, "`.")]
        #[diagnostic::on_unimplemented(message = $message, label = "no such operator for these types")]
        pub trait $trait<B>: Type {
            /// The type of the result.
            type Output: Type;
            /// The primitive.
            fn prim() -> Prim<(Self, B), Self::Output>;
        }

        #[doc = concat!("`a ", $symbol, " b`.")]
        pub fn $function<A: $trait<B>, B>() -> Prim<(A, B), A::Output> {
            A::prim()
        }

        $(#[diagnostic::do_not_recommend]
        impl $trait<$builtin> for $builtin {
            type Output = Self;
            fn prim() -> Prim<(Self, Self), Self> {
                named($symbol)
            }
        })+

        #[doc(hidden)]
        #[diagnostic::do_not_recommend]
        impl<const N: u32> $trait<Self> for Undecided<N> {
            type Output = Self;
            fn prim() -> Prim<(Self, Self), Self> {
                overloaded($symbol, Notation::Infix).expect("the type is undecided")
            }
        }

        binary!(@host $trait $function $symbol [A: Data, B: Type] A);
        binary!(@host $trait $function $symbol [B: Data] i64);
        binary!(@host $trait $function $symbol [B: Data] f64);
    )*};
    (@host $trait:ident $function:ident $symbol:literal [$($generics:tt)*] $left:ty) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> $trait<B> for $left where $left: std::ops::$trait<B, Output: Type> {
            type Output = <$left as std::ops::$trait<B>>::Output;
            fn prim() -> Prim<(Self, B), <Self as $trait<B>>::Output> {
                host::operator($symbol).by_value2(<$left as std::ops::$trait<B>>::$function)
            }
        }
    };
}

binary! {
    Add add "+" "cannot add `{B}` to `{Self}`": i64, f64, String;
    Sub sub "-" "cannot subtract `{B}` from `{Self}`": i64, f64;
    Mul mul "*" "cannot multiply `{Self}` by `{B}`": i64, f64;
    Div div "/" "cannot divide `{Self}` by `{B}`": i64, f64;
    Rem rem "%" "cannot take the remainder of `{Self}` divided by `{B}`": i64, f64;
    BitAnd bitand "&" "there is no `{Self} & {B}`": i64, bool;
    BitOr bitor "|" "there is no `{Self} | {B}`": i64, bool;
    BitXor bitxor "^" "there is no `{Self} ^ {B}`": i64, bool;
    Shl shl "<<" "there is no `{Self} << {B}`": i64;
    Shr shr ">>" "there is no `{Self} >> {B}`": i64;
}

macro_rules! unary {
    ($($trait:ident $function:ident $symbol:literal $message:literal: $($builtin:ty),+;)*) => {$(
        #[doc = concat!("The types that have the prefix `", $symbol, "`.")]
        #[diagnostic::on_unimplemented(message = $message, label = "no such operator for this type")]
        pub trait $trait: Type {
            /// The type of the result.
            type Output: Type;
            /// The primitive.
            fn prim() -> Prim<(Self,), Self::Output>;
        }

        #[doc = concat!("`", $symbol, "a`.")]
        pub fn $function<A: $trait>() -> Prim<(A,), A::Output> {
            A::prim()
        }

        $(#[diagnostic::do_not_recommend]
        impl $trait for $builtin {
            type Output = Self;
            fn prim() -> Prim<(Self,), Self> {
                named($symbol)
            }
        })+

        #[doc(hidden)]
        #[diagnostic::do_not_recommend]
        impl<const N: u32> $trait for Undecided<N> {
            type Output = Self;
            fn prim() -> Prim<(Self,), Self> {
                overloaded($symbol, Notation::Prefix).expect("the type is undecided")
            }
        }

        #[diagnostic::do_not_recommend]
        impl<A: Data + std::ops::$trait<Output: Type>> $trait for A {
            type Output = <A as std::ops::$trait>::Output;
            fn prim() -> Prim<(Self,), <Self as $trait>::Output> {
                host::operator($symbol).by_value1(<A as std::ops::$trait>::$function)
            }
        }
    )*};
}

unary! {
    Neg neg "-" "cannot negate `{Self}`": i64, f64;
    Not not "!" "cannot apply `!` to `{Self}`": i64, bool;
}

macro_rules! comparisons {
    ($($function:ident $symbol:tt $bound:ident;)*) => {$(
        #[doc = concat!("`a ", stringify!($symbol), " b`. It is structural; only a type that holds an")]
        /// opaque value, and has no structure to go by, uses its Rust implementation.
        pub fn $function<T: Type + $bound>() -> Prim<(T, T), bool> {
            overloaded(stringify!($symbol), Notation::Infix)
                .or_else(|| try_find(stringify!($symbol), &Rep::of(), &Rep::of()))
                .unwrap_or_else(|| host::operator(stringify!($symbol)).by_value2(|a: T, b: T| a $symbol b))
        }
    )*};
}

comparisons! {
    equal == PartialEq;
    not_equal != PartialEq;
    less < PartialOrd;
    less_equal <= PartialOrd;
    greater > PartialOrd;
    greater_equal >= PartialOrd;
}
