//! Types that are known to differ.

use crate::kernel::Mut;
use crate::runtime::{Either, Fun, Ref};
use frunk::{HCons, HNil};

/// `Self` and `Other` are different types, whatever their unknown parts are.
///
/// It holds between different members of a declared kind, and between the built-in object types.
/// Implement it for index types of your own. A wrong implementation can make
/// [`Same::absurd`](super::Same::absurd) panic, and nothing worse.
#[diagnostic::on_unimplemented(
    message = "this arm may be reached: `{Self}` is not known to differ from `{Other}`",
    label = "this proof is not absurd",
    note = "if the two differ only in a part, `split` the proof first"
)]
pub trait Apart<Other> {}

macro_rules! all_apart {
    () => {};
    ($generics:tt $first:ty; $($more:tt $other:ty;)*) => {
        $(
            all_apart!(@pair $generics $first, $more $other);
            all_apart!(@pair $more $other, $generics $first);
        )*
        all_apart!($($more $other;)*);
    };
    (@pair [$($a:ident)*] $left:ty, [$($b:ident)*] $right:ty) => {
        #[doc(hidden)]
        #[diagnostic::do_not_recommend]
        impl<$($a,)* $($b,)*> Apart<$right> for $left {}
    };
}

all_apart! {
    [] i64;
    [] f64;
    [] bool;
    [] String;
    [] ();
    [A] (A,);
    [B C] (B, C);
    [D E F] (D, E, F);
    [G H I J] (G, H, I, J);
    [K] Option<K>;
    [L M] Either<L, M>;
    [N] Vec<N>;
    [O] Ref<O>;
    [P] Mut<P>;
    [Q R] Fun<Q, R>;
    [S T] fn(S) -> T;
}

all_apart! {
    [] HNil;
    [A G] HCons<A, G>;
}
