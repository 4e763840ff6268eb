//! The types that a variant's field can have when it mentions a type variable.

use super::{Same, Unknown};
use crate::kernel::package::InPlace;
use crate::kernel::{Prim, Rep, Term, Var};
use crate::passes::equality::equal;
use std::marker::PhantomData;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::slice;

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

    /// How to rename a value where it lies, if that can be done.
    #[doc(hidden)]
    #[inline(always)]
    fn __in_place(_: &Proofs) -> Option<InPlace<Self, Self::Renamed>>
    where
        Self: Sized,
    {
        None
    }

    /// Renames a borrowed value: in place if possible, or else as a copy that `spare` keeps.
    #[doc(hidden)]
    #[inline(always)]
    fn __renamed_ref<'r>(
        it: &'r Self,
        proofs: Proofs,
        spare: &'r mut Spare<Self::Renamed>,
    ) -> &'r Self::Renamed
    where
        Self: Sized,
    {
        match Self::__in_place(&proofs) {
            Some(rename) => &rename.slice(slice::from_ref(it))[0],
            None => spare.keep(it.renamed(proofs)),
        }
    }
}

/// Room for a copy that is seldom made.
///
/// An `Option` would be dropped through a pointer, which keeps even an unused one in the frame.
pub struct Spare<T>(ManuallyDrop<Option<T>>);

impl<T> Spare<T> {
    /// No copy yet.
    pub const EMPTY: Self = Spare(ManuallyDrop::new(None));

    /// Keeps `copy`, and lends it.
    #[inline(always)]
    pub fn keep(&mut self, copy: T) -> &T {
        self.0.insert(copy)
    }
}

impl<T> Drop for Spare<T> {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn discard<T>(_: T) {}
        if let Some(copy) = self.0.take() {
            discard(copy);
        }
    }
}

/// Renames an owned value, in place if possible.
#[inline(always)]
pub fn renamed_value<T: Indexed<P>, P>(it: T, proofs: P) -> T::Renamed {
    match T::__in_place(&proofs) {
        Some(rename) => rename.value(it),
        None => it.renamed(proofs),
    }
}

/// Renames a borrowed array: in place if possible, or else as a copy that `spare` keeps.
#[inline(always)]
pub fn renamed_array<'r, T: Indexed<P>, P: Copy, const N: usize>(
    items: &'r [T; N],
    proofs: P,
    spare: &'r mut Spare<[T::Renamed; N]>,
) -> &'r [T::Renamed; N] {
    match T::__in_place(&proofs).and_then(|rename| rename.slice(items).as_array()) {
        Some(items) => items,
        None => spare.keep(items.each_ref().map(|item| item.renamed(proofs))),
    }
}

/// The same for a vector.
#[inline(always)]
pub fn renamed_vec<'r, T: Indexed<P>, P: Copy>(
    items: &'r Vec<T>,
    proofs: P,
    spare: &'r mut Spare<Vec<T::Renamed>>,
    header: &'r mut MaybeUninit<Vec<T::Renamed>>,
) -> &'r Vec<T::Renamed> {
    match T::__in_place(&proofs) {
        Some(rename) => rename.vec(items, header),
        None => spare.keep(items.iter().map(|item| item.renamed(proofs)).collect()),
    }
}

/// The library's own types. One that is `lent` casts by reference; the others are `Copy`.
macro_rules! indexed {
    ($($how:ident $name:ident<$($from:ident $to:ident),+>: $cast:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($from, $to),+> Indexed<($(Same<$from, $to>,)+)> for $name<$($from),+> {
            type Renamed = $name<$($to),+>;

            indexed!(@$how ($(Same<$from, $to>,)+), $cast);
        }
    )*};
    (@copied $proofs:ty, $cast:expr) => {
        #[inline]
        fn renamed(&self, proofs: $proofs) -> Self::Renamed {
            let cast: fn(Self, $proofs) -> Self::Renamed = $cast;
            cast(*self, proofs)
        }
    };
    (@lent $proofs:ty, $cast:expr) => {
        fn renamed(&self, proofs: $proofs) -> Self::Renamed {
            let cast: for<'r> fn(&'r Self, $proofs) -> &'r Self::Renamed = $cast;
            cast(self, proofs).clone()
        }

        #[inline]
        fn __renamed_ref<'r>(
            it: &'r Self,
            proofs: $proofs,
            _: &'r mut Spare<Self::Renamed>,
        ) -> &'r Self::Renamed {
            let cast: fn(&'r Self, $proofs) -> &'r Self::Renamed = $cast;
            cast(it, proofs)
        }
    };
}

indexed! {
    lent Term<G H, T U>: |term, (env, ty)| term.cast_env(env.into()).cast(ty.into());
    lent Prim<P Q, T U>: |prim, (params, result)| prim.cast(params.into(), result.into());
    lent Rep<T U>: |rep, (ty,)| rep.cast(ty.into());
    copied Var<G H, T U>: |var, (env, ty)| var.cast(env.into(), ty.into());
    copied Same<A C, B D>: |same, (left, right)| left.flip().then(same).then(right);
    copied PhantomData<T U>: |_, _| PhantomData;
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
    [const A: char, const B: char] Unknown<'_, A>, Unknown<'_, B>: |a, b| a.0 == b.0;
    [G, H, T, U] Var<G, T>, Var<H, U>: |a, b| a.index() == b.index();
    [G, H, T, U] Term<G, T>, Term<H, U>: |a, b| **a.rep() == **b.rep() && equal(a.into(), b.into());
    [P, Q, T, U] Prim<P, T>, Prim<Q, U>: |a, b| **a == **b;
    [T, U] Rep<T>, Rep<U>: |a, b| a.equals(b).is_some();
    [A, B, C, D] Same<A, B>, Same<C, D>: |_, _| true;
    [T, U] PhantomData<T>, PhantomData<U>: |_, _| true;
}
