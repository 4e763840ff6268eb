//! Proofs about the arguments of a type constructor, derived from the kernel's `lift` and `lower`.

use crate::kernel::Mut;
use crate::kernel::same::{Form, Holds, Injective, Same, lift, lower};
use crate::runtime::{Either, Fun, Ref};
use frunk::HCons;
use std::marker::PhantomData;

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

/// What fills a hole that a constructor has no argument for.
macro_rules! unused {
    ($hole:ident) => {
        ()
    };
}

/// The proof about each argument of `$whole`. `lower` reads back the first hole, so each argument
/// takes its turn there, with those before and after it in the other holes.
macro_rules! parts {
    ($whole:ident: $ty:ty, $holes:tt, [$($done:tt)*], $before:tt, []) => {
        ($($done),*)
    };
    ($whole:ident: $ty:ty, [$($hole:ident)*], [$($done:tt)*], [$($a:ident $i:ident)*],
        [$b:ident $j:ident $($c:ident $k:ident)*]) => {
        parts!($whole: $ty, [$($hole)*], [$($done)* {
            enum Turn {}
            impl Injective for Turn {
                type Of<$b, $($a,)* $($c,)* $($hole),*> = $ty;
            }
            impl<$b, $($a,)* $($c),*> Holds<Turn> for $ty {
                type Part = $b;
            }
            lower::<
                Turn,
                $b, $($a,)* $($c,)* $(unused!($hole),)*
                $j, $($i,)* $($k,)* $(unused!($hole),)*
            >($whole)
        }], [$($a $i)* $b $j], [$($c $k)*])
    };
}

/// A row has the two uses, their arguments in pairs, and the holes that are left of the eight.
macro_rules! constructors {
    ($($left:ty, $right:ty: $($a:ident $b:ident),* [$($hole:ident)*];)*) => {$(
        #[allow(unused_parens, unused_variables, non_snake_case, clippy::unused_unit)]
        #[diagnostic::do_not_recommend]
        impl<$($a, $b),*> Split<$right> for $left {
            type Parts = ($(Same<$a, $b>),*);

            #[inline(always)]
            fn split(whole: Same<Self, $right>) -> Self::Parts {
                parts!(whole: $left, [$($hole)*], [], [], [$($a $b)*])
            }

            #[inline(always)]
            fn join(($($a),*): Self::Parts) -> Same<Self, $right> {
                enum Whole {}
                impl Form for Whole {
                    type Of<$($a,)* $($hole),*> = $left;
                }
                lift(PhantomData::<Whole>, ($($a,)* $(Same::<unused!($hole), _>::REFL),*))
            }
        }
    )*};
}

constructors! {
    (), (): [A B C D E F G H];
    (A,), (I,): A I [B C D E F G H];
    (A, B), (I, J): A I, B J [C D E F G H];
    (A, B, C), (I, J, K): A I, B J, C K [D E F G H];
    (A, B, C, D), (I, J, K, L): A I, B J, C K, D L [E F G H];
    (A, B, C, D, E), (I, J, K, L, M): A I, B J, C K, D L, E M [F G H];
    (A, B, C, D, E, F), (I, J, K, L, M, N): A I, B J, C K, D L, E M, F N [G H];
    (A, B, C, D, E, F, G), (I, J, K, L, M, N, O): A I, B J, C K, D L, E M, F N, G O [H];
    (A, B, C, D, E, F, G, H), (I, J, K, L, M, N, O, P): A I, B J, C K, D L, E M, F N, G O, H P [];
    HCons<A, B>, HCons<I, J>: A I, B J [C D E F G H];
    Fun<A, B>, Fun<I, J>: A I, B J [C D E F G H];
    fn(A) -> B, fn(I) -> J: A I, B J [C D E F G H];
    Either<A, B>, Either<I, J>: A I, B J [C D E F G H];
    Option<A>, Option<I>: A I [B C D E F G H];
    Vec<A>, Vec<I>: A I [B C D E F G H];
    Ref<A>, Ref<I>: A I [B C D E F G H];
    Mut<A>, Mut<I>: A I [B C D E F G H];
}
