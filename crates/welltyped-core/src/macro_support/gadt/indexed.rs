//! The types that a variant's field can have when it mentions a type variable.

use super::{Same, Unknown};
use crate::kernel::{Prim, Rep, Term, Var};
use crate::passes::equality::equal;
use std::marker::PhantomData;

/// A type whose parameters are all indices, so that proofs can rename them.
///
/// `Proofs` is a tuple with a [`Same`] for each parameter. Every `gadt!` type has it, as have
/// [`Term`], [`Prim`], [`Rep`], [`Var`] and `Same`.
#[diagnostic::on_unimplemented(
    message = "a field of type `{Self}` cannot mention a type variable",
    label = "its parameters cannot be renamed",
    note = "a type variable may stand alone, or index a `gadt!` type, `Term`, `Prim`, `Rep` or `Var`",
    note = "these may be inside tuples, arrays, `Vec`, `Option` and `Box`; write aliases out in full"
)]
pub trait Indexed<Proofs> {
    /// The type with its parameters renamed.
    type Renamed;

    /// The same value at that type.
    fn renamed(&self, proofs: Proofs) -> Self::Renamed;
}

macro_rules! indexed {
    ($($name:ident<$($from:ident $to:ident),+>: |$it:pat_param, $proofs:pat_param| $cast:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($from, $to),+> Indexed<($(Same<$from, $to>,)+)> for $name<$($from),+> {
            type Renamed = $name<$($to),+>;

            fn renamed(&self, $proofs: ($(Same<$from, $to>,)+)) -> Self::Renamed {
                let $it = self;
                $cast
            }
        }
    )*};
}

indexed! {
    Term<G H, T U>: |term, (env, ty)| term.cast_env(env.into()).cast(ty.into()).clone();
    Var<G H, T U>: |var, (env, ty)| var.cast(env.into(), ty.into());
    Prim<P Q, T U>: |prim, (params, result)| prim.cast(params.into(), result.into()).clone();
    Rep<T U>: |rep, (ty,)| rep.cast(ty.into()).clone();
    Same<A C, B D>: |same, (left, right)| left.flip().then(*same).then(right);
    PhantomData<T U>: |_, _| PhantomData;
}

/// Equality of two values whose indices are not known to be the same.
#[diagnostic::on_unimplemented(
    message = "`PartialEq` cannot be derived with a field of type `{Self}`",
    note = "a `gadt!` type in a field must derive `PartialEq` too"
)]
pub trait Alike<Other> {
    /// Whether the two have the same structure and contents.
    fn alike(&self, other: &Other) -> bool;
}

macro_rules! alike {
    ($([$($generics:tt)*] $left:ty, $right:ty: |$a:pat_param, $b:pat_param| $test:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Alike<$right> for $left {
            fn alike(&self, $b: &$right) -> bool {
                let $a = self;
                $test
            }
        }
    )*};
}

alike! {
    [const A: char, const B: char] Unknown<'_, A>, Unknown<'_, B>: |a, b| a.carried() == b.carried();
    [G, H, T, U] Var<G, T>, Var<H, U>: |a, b| a.index() == b.index();
    [G, H, T, U] Term<G, T>, Term<H, U>: |a, b| **a.rep() == **b.rep() && equal(a.into(), b.into());
    [P, Q, T, U] Prim<P, T>, Prim<Q, U>: |a, b| **a == **b;
    [T, U] Rep<T>, Rep<U>: |a, b| a.equals(b).is_some();
    [A, B, C, D] Same<A, B>, Same<C, D>: |_, _| true;
    [T, U] PhantomData<T>, PhantomData<U>: |_, _| true;
}
