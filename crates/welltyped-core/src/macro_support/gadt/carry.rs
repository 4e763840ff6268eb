//! Casting Rust values whose types are only partly known.
//!
//! `(i64, bool)`, `(Unknown, bool)` and `Unknown` can all be the same type, though rustc lays them
//! out differently. So a cast takes the value apart as its old type says, and hands the parts to the
//! new type, which casts each in turn. Both types are known when that is compiled, so where they
//! agree nothing is left but a move. Only parts that an `Unknown` takes in go to the heap.

use crate::runtime::{Boxed, Built, Carried, Either, Parts, SAME_TYPE, Unknown, Whole, identical};
use frunk::{HCons, HNil, hlist};
use smallvec::SmallVec;
use std::fmt::Debug;
use std::marker::PhantomData;

/// A type whose values a proof can [`cast`](super::Same::cast).
///
/// Numbers, `bool`, `char`, `String`, [`Unknown`] and every [`Leaf`] have it, as have tuples,
/// `Option`, `Either`, `Vec` and frunk lists of such types.
#[diagnostic::on_unimplemented(
    message = "a proof cannot cast a value of type `{Self}`",
    note = "bound a type parameter by `Carry`; a type of your own implements `Leaf`, and must be `Send + Sync`",
    note = "a `gadt!` value is cast by its own method, as in `expr.cast(is)`, and a term by `is.term(term)`"
)]
pub trait Carry: Clone + Debug + PartialEq + Send + Sync {
    /// Calls the one of `B`'s constructors below that suits `Self`. It seals the trait.
    #[doc(hidden)]
    fn __cast<B: Carry>(value: Self, _: Sealed) -> B;

    #[doc(hidden)]
    fn __from_leaf<L: Whole>(_: L) -> Self {
        unreachable!("{SAME_TYPE}")
    }

    #[doc(hidden)]
    fn __from_parts(_: Built, _: impl Source) -> Self {
        unreachable!("{SAME_TYPE}")
    }

    #[doc(hidden)]
    fn __from_items(_: impl Iterator<Item: Carry>) -> Self {
        unreachable!("{SAME_TYPE}")
    }

    #[doc(hidden)]
    #[inline]
    fn __from_carried(carried: Carried) -> Self {
        let Boxed::Parts(Parts(built, ref mut parts)) = carried.into_boxed() else {
            unreachable!("{SAME_TYPE}")
        };
        let parts = std::mem::take(parts).into_iter();
        match built {
            Built::List => Self::__from_items(parts.map(Any::__from_carried)),
            _ => Self::__from_parts(built, parts),
        }
    }
}

/// No other crate can name it.
pub struct Sealed;

/// A value that is on its way from one hidden type to another.
type Any = Unknown<'static, '_'>;

#[inline(always)]
pub(super) fn cast<A: Carry, B: Carry>(value: A) -> B {
    A::__cast(value, Sealed)
}

/// The parts of a value that is being cast: a frunk list of them, or those that an `Unknown` held.
pub trait Source: Sized {
    type Rest: Source;

    /// The first part, as a `B`.
    fn take<B: Carry>(self) -> (B, Self::Rest);

    fn hide_in(self, parts: &mut SmallVec<[Carried; 2]>);
}

impl Source for HNil {
    type Rest = Self;

    fn take<B: Carry>(self) -> (B, Self) {
        unreachable!("{SAME_TYPE}")
    }

    #[inline(always)]
    fn hide_in(self, _: &mut SmallVec<[Carried; 2]>) {}
}

impl<A: Carry, Rest: Source> Source for HCons<A, Rest> {
    type Rest = Rest;

    #[inline(always)]
    fn take<B: Carry>(self) -> (B, Rest) {
        (cast(self.head), self.tail)
    }

    #[inline(always)]
    fn hide_in(self, parts: &mut SmallVec<[Carried; 2]>) {
        parts.push(cast::<A, Any>(self.head).0);
        self.tail.hide_in(parts);
    }
}

impl Source for smallvec::IntoIter<[Carried; 2]> {
    type Rest = Self;

    #[inline(always)]
    fn take<B: Carry>(mut self) -> (B, Self) {
        (B::__from_carried(self.next().expect(SAME_TYPE)), self)
    }

    fn hide_in(self, parts: &mut SmallVec<[Carried; 2]>) {
        parts.extend(self);
    }
}

#[diagnostic::do_not_recommend]
impl<const NAME: char> Carry for Unknown<'_, NAME> {
    #[inline(always)]
    fn __cast<B: Carry>(value: Self, _: Sealed) -> B {
        B::__from_carried(value.0)
    }

    #[inline(always)]
    fn __from_leaf<L: Whole>(leaf: L) -> Self {
        Self::__from_carried(Carried::of_leaf(leaf))
    }

    #[inline]
    fn __from_parts(built: Built, source: impl Source) -> Self {
        let mut parts = SmallVec::new();
        source.hide_in(&mut parts);
        Self::__from_carried(Carried::of_parts(built, parts))
    }

    fn __from_items(items: impl Iterator<Item: Carry>) -> Self {
        let items = items.map(|item| cast::<_, Self>(item).0).collect();
        Self::__from_carried(Carried::of_parts(Built::List, items))
    }

    #[inline(always)]
    fn __from_carried(carried: Carried) -> Self {
        Unknown(carried, PhantomData)
    }
}

/// A type that is carried whole, because no part of it is ever hidden: `impl Leaf for Money {}`.
pub trait Leaf: Clone + Debug + PartialEq + Send + Sync + 'static {}

macro_rules! leaves {
    ($($leaf:ty),*) => { $(impl Leaf for $leaf {})* };
}

leaves!((), HNil, char, String, &'static str, f32);
leaves!(i8, i16, i32, i128, isize, u8, u16, u32, u64, u128, usize);

macro_rules! carried_whole {
    ($([$($bound:tt)*] $whole:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($bound)*> Carry for $whole {
            #[inline(always)]
            fn __cast<B: Carry>(value: Self, _: Sealed) -> B {
                B::__from_leaf(value)
            }

            #[inline(always)]
            fn __from_leaf<L: Whole>(leaf: L) -> Self {
                identical(leaf)
            }

            #[inline(always)]
            fn __from_carried(carried: Carried) -> Self {
                carried.into_leaf()
            }
        }
    )*};
}

// The three scalars are no leaves. If `f64` were one, a float literal that users pass for a `Leaf`
// would stop being an `f32`.
carried_whole!([T: Leaf] T, [] i64, [] f64, [] bool);

macro_rules! tuples {
    ($(($($part:ident),+))*) => {$(
        #[diagnostic::do_not_recommend]
        #[allow(non_snake_case)]
        impl<$($part: Carry),+> Carry for ($($part,)+) {
            #[inline(always)]
            fn __cast<Z: Carry>(($($part,)+): Self, _: Sealed) -> Z {
                Z::__from_parts(Built::Tuple, hlist![$($part),+])
            }

            #[inline(always)]
            fn __from_parts(_: Built, _source: impl Source) -> Self {
                $(let ($part, _source) = _source.take();)+
                ($($part,)+)
            }
        }
    )*};
}

tuples! {
    (A)
    (A, B)
    (A, B, C)
    (A, B, C, D)
    (A, B, C, D, E)
    (A, B, C, D, E, F)
    (A, B, C, D, E, F, G)
    (A, B, C, D, E, F, G, H)
}

#[diagnostic::do_not_recommend]
impl<A: Carry> Carry for Option<A> {
    #[inline(always)]
    fn __cast<Z: Carry>(value: Self, _: Sealed) -> Z {
        match value {
            Some(a) => Z::__from_parts(Built::Some, hlist![a]),
            None => Z::__from_parts(Built::None, HNil),
        }
    }

    #[inline(always)]
    fn __from_parts(built: Built, source: impl Source) -> Self {
        (built == Built::Some).then(|| source.take().0)
    }
}

#[diagnostic::do_not_recommend]
impl<A: Carry, B: Carry> Carry for Either<A, B> {
    #[inline(always)]
    fn __cast<Z: Carry>(value: Self, _: Sealed) -> Z {
        match value {
            Either::Left(a) => Z::__from_parts(Built::Left, hlist![a]),
            Either::Right(b) => Z::__from_parts(Built::Right, hlist![b]),
        }
    }

    #[inline(always)]
    fn __from_parts(built: Built, source: impl Source) -> Self {
        match built {
            Built::Left => Either::Left(source.take().0),
            _ => Either::Right(source.take().0),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<A: Carry> Carry for Vec<A> {
    #[inline]
    fn __cast<Z: Carry>(value: Self, _: Sealed) -> Z {
        Z::__from_items(value.into_iter())
    }

    /// `collect` keeps the allocation of a vector whose items keep their layout.
    #[inline]
    fn __from_items(items: impl Iterator<Item: Carry>) -> Self {
        items.map(cast).collect()
    }
}

#[diagnostic::do_not_recommend]
impl<A: Carry, G: Carry> Carry for HCons<A, G> {
    #[inline(always)]
    fn __cast<Z: Carry>(value: Self, _: Sealed) -> Z {
        Z::__from_parts(Built::HCons, hlist![value.head, value.tail])
    }

    #[inline(always)]
    fn __from_parts(_: Built, source: impl Source) -> Self {
        let (head, source) = source.take();
        let tail = source.take().0;
        HCons { head, tail }
    }
}
