//! Rust's tuples as object types and as parameter lists.

use super::bridge::variant;
use super::{Args, Bridge, Row, RowBuf, SomeRep, Storage, Term, Type, Value};
use smallvec::smallvec;

mod sealed {
    pub trait Sealed {}
}

/// A tuple of up to twelve object types, as a list of parameters or fields.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list of parameters",
    note = "write parameters as a tuple: one `i64` is `(i64,)`"
)]
pub trait Tuple: sealed::Sealed + Sized {
    /// One term for each part.
    type Terms<G>;

    #[doc(hidden)]
    fn split<G>(args: &Args<G, Self>) -> Self::Terms<G>;

    #[doc(hidden)]
    fn into_row(self) -> RowBuf<Self>
    where
        Self: Type;
}

macro_rules! tuples {
    ($(($($part:ident $index:tt),*))*) => {$(
        impl<$($part),*> sealed::Sealed for ($($part,)*) {}

        #[allow(unused_variables, clippy::unused_unit)]
        impl<$($part),*> Tuple for ($($part,)*) {
            type Terms<G> = ($(Term<G, $part>,)*);

            fn split<G>(args: &Args<G, Self>) -> Self::Terms<G> {
                ($(Term::assume(args.0[$index].clone()),)*)
            }

            fn into_row(self) -> RowBuf<Self> where Self: Type {
                let boxed = Value::new(self).0;
                // SAFETY: the tuple has these fields.
                RowBuf::assume(smallvec![$(unsafe { boxed.field($index) }),*])
            }
        }

        #[allow(unused_variables)]
        impl<G, $($part),*> From<($(Term<G, $part>,)*)> for Args<G, ($($part,)*)> {
            fn from(terms: ($(Term<G, $part>,)*)) -> Self {
                Args::assume(Box::new([$(terms.$index.0),*]))
            }
        }

        #[allow(dead_code, clippy::unused_unit)]
        impl<$($part),*> Row<($($part,)*)> {
            #[inline(always)]
            pub(crate) fn parts(&self) -> ($(&Value<$part>,)*) {
                ($(Value::assume_ref(&self.1[$index]),)*)
            }
        }

        #[allow(unused_variables)]
        impl<$($part: Type),*> Type for ($($part,)*) {
            const BRIDGE: Bridge<Self> = Bridge {
                rep: || SomeRep::tuple([$(SomeRep::of::<$part>()),*]),
                own: |tuple| variant(0, [$(($part::BRIDGE.own)(tuple.$index)),*]),
                // SAFETY: the contract of `view`, for the parts of the same value.
                view: |tuple, keeper| variant(0, [$(unsafe { ($part::BRIDGE.view)(&tuple.$index, keeper) }),*]),
                // SAFETY: the contract of `read`; a tuple is a record of its parts.
                read: |raw, export| Ok(($(unsafe { ($part::BRIDGE.read)(&raw.obj().fields()[$index], export) }?,)*)),
                heap_size: |tuple| 0 $(+ ($part::BRIDGE.heap_size)(&tuple.$index))*,
                storage: Storage::Values,
                is_scalar: false,
            };
        }
    )*};
}

tuples! {
    ()
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, H 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, H 6, I 7)
    (A 0, B 1, C 2, D 3, E 4, F 5, H 6, I 7, J 8)
    (A 0, B 1, C 2, D 3, E 4, F 5, H 6, I 7, J 8, K 9)
    (A 0, B 1, C 2, D 3, E 4, F 5, H 6, I 7, J 8, K 9, L 10)
    (A 0, B 1, C 2, D 3, E 4, F 5, H 6, I 7, J 8, K 9, L 10, M 11)
}
