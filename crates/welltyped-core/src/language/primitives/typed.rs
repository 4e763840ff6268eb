//! The typed face of a row: its function in `op`, and its methods for `Term` and for `term!`.

use crate::kernel::{Prim, Rep, Term};
use crate::language::{IntoTerm, host};
use crate::runtime::{SomePrim, Type};

/// Has a method for each built-in one, which gives its primitive. `term!` calls them, so that rustc
/// reports an unknown method as one.
pub struct BuiltIn;

/// Declares the combinators of one row, as its `as …` asks.
///
/// | `as` | declares |
/// | --- | --- |
/// | `name` | `op::name()` and the method `Term::name` |
/// | `(name)` | only `op::name()` |
/// | `{name[N: Number](a: N) -> N}` | both, for this row and the others of its family |
/// | `_` | nothing: it is an operator, or another row declares its family |
macro_rules! combinator {
    (_, $($rest:tt)*) => {};
    ({$function:ident $($signature:tt)*}, $doc:expr, $name:literal, $($own:tt)*) => {
        combinator!($function, $doc, $name, $($signature)*);
    };
    (($function:ident), $doc:expr, $name:literal, [$($generics:tt)*] ($($($arg:ident)+: $param:ty),+) -> $result:ty) => {
        #[doc = concat!("The built-in `", $name, "`.", $doc)]
        pub fn $function<$($generics)*>() -> Prim<($($param,)+), $result> {
            named($name)
        }
    };
    ($function:ident, $doc:expr, $name:literal, [$($generics:tt)*] ($this:ident: $receiver:ty $(, $arg:ident: $param:ty)*) -> $result:ty) => {
        combinator!(($function), $doc, $name, [$($generics)*] ($this: $receiver $(, $arg: $param)*) -> $result);

        #[allow(missing_docs)]
        impl BuiltIn {
            pub fn $function<$($generics)*>(&self) -> Prim<($receiver, $($param,)*), $result> {
                $function()
            }
        }

        #[allow(clippy::wrong_self_convention)]
        impl<G, $($generics)*> Term<G, $receiver> {
            #[doc = concat!("The object language's `", $name, "`.", $doc)]
            pub fn $function(self, $($arg: impl IntoTerm<G, Type = $param>),*) -> Term<G, $result> {
                $function().apply((self, $($arg.into_term(),)*))
            }
        }
    };
}
pub(super) use combinator;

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

pub(crate) fn try_find<P, T>(name: &str, params: &Rep<P>, result: &Rep<T>) -> Option<Prim<P, T>> {
    SomePrim::builtin(name, params.parts())?
        .expect(params, result)
        .cloned()
}

/// A built-in that the caller's bounds guarantee.
pub(crate) fn find<P, T>(name: &str, params: &Rep<P>, result: &Rep<T>) -> Prim<P, T> {
    try_find(name, params, result).unwrap_or_else(|| panic!("`{name}` is built in for `{params}`"))
}

pub(crate) fn named<P: Type, T: Type>(name: &str) -> Prim<P, T> {
    find(name, &Rep::of(), &Rep::of())
}
