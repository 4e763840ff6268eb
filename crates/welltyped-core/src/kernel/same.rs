//! Equality of Rust types, for the syntax trees that users declare.
//!
//! An [`Is`] says that two indices are one *object* type, which `Box<i64>` and `i64` are. That does
//! not carry over to `Wrapper<Box<i64>>` and `Wrapper<i64>`. A [`Same`] says more: the two are one
//! *Rust* type once each [`Unknown`](crate::gadt::Unknown) is replaced by what it names. So it holds
//! under any type constructor, and it implies an `Is`.
//!
//! Macros call the rules below from safe code, so each must hold whatever its caller implements.
//! They rest on one fact: an associated type whose parameters have no bounds cannot look at them.
#![forbid(unsafe_code)]

use super::Is;
use crate::runtime::Invariant;
use std::marker::PhantomData;

/// Proof that `A` and `B` are the same type. Matching on a `gadt!` type yields one.
pub struct Same<A, B>(Invariant<(A, B)>);

impl<A, B> Clone for Same<A, B> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A, B> Copy for Same<A, B> {}

impl<A> Same<A, A> {
    /// Every type is itself.
    pub const REFL: Self = Same(PhantomData);
}

impl<A, B> Same<A, B> {
    pub(super) const AXIOM: Self = Same(PhantomData);

    /// Symmetry.
    pub const fn flip(self) -> Same<B, A> {
        Same::AXIOM
    }

    /// Transitivity.
    pub const fn then<C>(self, _: Same<B, C>) -> Same<A, C> {
        Same::AXIOM
    }
}

impl<A, B> From<Same<A, B>> for Is<A, B> {
    fn from(_: Same<A, B>) -> Self {
        Is::AXIOM
    }
}

/// A type with up to eight holes.
pub trait Form {
    /// The type with its holes filled.
    type Of<A, B, C, D, E, F, G, H>;
}

/// Filling the holes of a type with the same types gives the same type.
pub const fn lift<T: Form, A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P>(
    _: PhantomData<T>,
    _: (
        Same<A, I>,
        Same<B, J>,
        Same<C, K>,
        Same<D, L>,
        Same<E, M>,
        Same<F, N>,
        Same<G, O>,
        Same<H, P>,
    ),
) -> Same<T::Of<A, B, C, D, E, F, G, H>, T::Of<I, J, K, L, M, N, O, P>> {
    Same::AXIOM
}

/// A type with up to eight holes, from which rustc has checked that the first can be read back.
pub trait Injective: Sized {
    /// The type with its holes filled.
    type Of<A, B, C, D, E, F, G, H>: Holds<Self, Part = A>;
}

/// How the first hole of the form `T` is read back.
pub trait Holds<T> {
    /// What fills the hole.
    type Part;
}

/// Equal types have equal parts, since a type has at most one implementation of `Holds<T>`.
pub const fn lower<T: Injective, A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P>(
    _: Same<T::Of<A, B, C, D, E, F, G, H>, T::Of<I, J, K, L, M, N, O, P>>,
) -> Same<A, I> {
    Same::AXIOM
}
