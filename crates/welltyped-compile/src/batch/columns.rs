//! What a batch reads.
#![allow(unsafe_code)]

use std::any::TypeId;
use std::{iter, slice};
use welltyped_core::{Arguments, HCons, HNil, Type};

/// A column with this one value in every row.
#[derive(Clone, Copy, Debug)]
pub struct Repeated<T>(pub T);

/// The values of one variable: a `&[T]`, a `&Vec<T>`, a `&[T; N]` or a [`Repeated<T>`].
#[diagnostic::on_unimplemented(
    message = "the program takes a column of `{T}` here, but this is `{Self}`",
    note = "pass a slice, or `Repeated(value)` for one value in every row"
)]
pub trait Column<T>: sealed::Column<T> {}

/// A frunk list with a [`Column`] for each variable of `G`.
#[diagnostic::on_unimplemented(
    message = "these columns do not fit the program's variables",
    label = "expected one column for each variable"
)]
pub trait Columns<G>: sealed::Columns<G> {}

mod sealed {
    use super::{Arguments, Scalars};

    pub trait Column<T>: Sync {
        const IS_REPEATED: bool = false;

        fn items(&self) -> &[T];
    }

    pub trait Columns<G>: Sync {
        fn lengths(&self) -> impl Iterator<Item = Option<usize>>;

        fn scalars(&self) -> impl Iterator<Item = Option<Scalars<'_>>>;

        fn row(&self, row: usize) -> impl Arguments<G>;
    }
}

/// A column of `i64`, `f64` or `bool`.
#[derive(Clone, Copy)]
pub enum Scalars<'c> {
    Words(&'c [u64]),
    Bools(&'c [bool]),
    Repeated(u64),
}

/// Whether `T` is `i64` or `f64` itself, and not a type that stands for one.
pub fn is_word<T: 'static>() -> bool {
    [TypeId::of::<i64>(), TypeId::of::<f64>()].contains(&TypeId::of::<T>())
}

pub fn is_bool<T: 'static>() -> bool {
    TypeId::of::<T>() == TypeId::of::<bool>()
}

impl<'c> Scalars<'c> {
    fn of<T: 'static>(items: &'c [T], is_repeated: bool) -> Option<Self> {
        let (start, len) = (items.as_ptr(), items.len());
        if is_word::<T>() {
            const { assert!(align_of::<f64>() == align_of::<u64>()) };
            // SAFETY: an `i64` and an `f64` each have the layout of a `u64`.
            let words: &[u64] = unsafe { slice::from_raw_parts(start.cast(), len) };
            return Some(match is_repeated {
                true => Scalars::Repeated(words[0]),
                false => Scalars::Words(words),
            });
        }
        is_bool::<T>().then(|| {
            // SAFETY: `T` is `bool`.
            let bools: &[bool] = unsafe { slice::from_raw_parts(start.cast(), len) };
            match is_repeated {
                true => Scalars::Repeated(bools[0].into()),
                false => Scalars::Bools(bools),
            }
        })
    }
}

macro_rules! slices {
    ($([$($generics:tt)*] $slice:ty;)*) => {$(
        impl<T: Type, $($generics)*> Column<T> for &$slice {}

        impl<T: Type, $($generics)*> sealed::Column<T> for &$slice {
            fn items(&self) -> &[T] {
                &self[..]
            }
        }
    )*};
}

slices! {
    [] [T];
    [] Vec<T>;
    [const N: usize] [T; N];
}

impl<T: Type> Column<T> for Repeated<T> {}

impl<T: Type> sealed::Column<T> for Repeated<T> {
    const IS_REPEATED: bool = true;

    fn items(&self) -> &[T] {
        slice::from_ref(&self.0)
    }
}

#[diagnostic::do_not_recommend]
impl Columns<HNil> for HNil {}

impl sealed::Columns<HNil> for HNil {
    fn lengths(&self) -> impl Iterator<Item = Option<usize>> {
        iter::empty()
    }

    fn scalars(&self) -> impl Iterator<Item = Option<Scalars<'_>>> {
        iter::empty()
    }

    fn row(&self, _: usize) -> impl Arguments<HNil> {
        HNil
    }
}

impl<T: Type, G, C: Column<T>, Rest: Columns<G>> Columns<HCons<T, G>> for HCons<C, Rest> {}

impl<T: Type, G, C: Column<T>, Rest: Columns<G>> sealed::Columns<HCons<T, G>> for HCons<C, Rest> {
    fn lengths(&self) -> impl Iterator<Item = Option<usize>> {
        let len = (!C::IS_REPEATED).then(|| self.head.items().len());
        iter::once(len).chain(self.tail.lengths())
    }

    fn scalars(&self) -> impl Iterator<Item = Option<Scalars<'_>>> {
        iter::once(Scalars::of(self.head.items(), C::IS_REPEATED)).chain(self.tail.scalars())
    }

    #[inline]
    fn row(&self, row: usize) -> impl Arguments<HCons<T, G>> {
        HCons {
            head: &self.head.items()[if C::IS_REPEATED { 0 } else { row }],
            tail: self.tail.row(row),
        }
    }
}
