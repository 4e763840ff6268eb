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

use super::{Is, Mut};
use crate::runtime::{Either, Fun, Invariant, Ref};
use frunk::HCons;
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

/// A type with up to four holes, from which rustc has checked that the first can be read back.
pub trait Injective: Sized {
    /// The type with its holes filled.
    type Of<A, B, C, D>: Holds<Self, Part = A>;
}

/// How the first hole of the form `T` is read back.
pub trait Holds<T> {
    /// What fills the hole.
    type Part;
}

/// Equal types have equal parts, since a type has at most one implementation of `Holds<T>`.
pub const fn lower<T: Injective, A, B, C, D, E, F, G, H>(
    _: Same<T::Of<A, B, C, D>, T::Of<E, F, G, H>>,
) -> Same<A, E> {
    Same::AXIOM
}

/// Two uses of one type constructor, which are the same exactly when their arguments are.
///
/// Tuples, `HCons`, `Fun`, `fn(A) -> B`, `Option`, `Either`, `Vec`, `Ref` and the members of
/// declared kinds have it. Call it through [`Same::split`] and [`Same::join`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` and `{Other}` are not built by one type constructor",
    label = "this proof has no parts"
)]
pub trait Split<Other>: Sized {
    /// A proof for each argument: a tuple of them, or the only one.
    type Parts;

    /// The proofs about the arguments.
    fn split(whole: Same<Self, Other>) -> Self::Parts;

    /// The proof about the whole.
    fn join(parts: Self::Parts) -> Same<Self, Other>;
}

macro_rules! constructors {
    ($($left:ty, $right:ty: $($a:ident $b:ident),*;)*) => {$(
        #[allow(unused_parens, clippy::unused_unit)]
        #[diagnostic::do_not_recommend]
        impl<$($a, $b),*> Split<$right> for $left {
            type Parts = ($(Same<$a, $b>),*);

            fn split(_: Same<Self, $right>) -> Self::Parts {
                ($(Same::<$a, $b>::AXIOM),*)
            }

            fn join(_: Self::Parts) -> Same<Self, $right> {
                Same::AXIOM
            }
        }
    )*};
}

constructors! {
    (), (): ;
    (A,), (I,): A I;
    (A, B), (I, J): A I, B J;
    (A, B, C), (I, J, K): A I, B J, C K;
    (A, B, C, D), (I, J, K, L): A I, B J, C K, D L;
    (A, B, C, D, E), (I, J, K, L, M): A I, B J, C K, D L, E M;
    (A, B, C, D, E, F), (I, J, K, L, M, N): A I, B J, C K, D L, E M, F N;
    (A, B, C, D, E, F, G), (I, J, K, L, M, N, O): A I, B J, C K, D L, E M, F N, G O;
    (A, B, C, D, E, F, G, H), (I, J, K, L, M, N, O, P): A I, B J, C K, D L, E M, F N, G O, H P;
    HCons<A, B>, HCons<I, J>: A I, B J;
    Fun<A, B>, Fun<I, J>: A I, B J;
    fn(A) -> B, fn(I) -> J: A I, B J;
    Either<A, B>, Either<I, J>: A I, B J;
    Option<A>, Option<I>: A I;
    Vec<A>, Vec<I>: A I;
    Ref<A>, Ref<I>: A I;
    Mut<A>, Mut<I>: A I;
}
