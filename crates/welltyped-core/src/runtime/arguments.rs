//! The arguments that Rust passes to a program, by value or by reference.

use super::bridge::{view_slice, view_str};
use super::{Raw, SomeRep, Type};
use frunk::{HCons, HNil};
use std::sync::Arc;

/// A Rust value that can be passed where a program takes a `T`.
///
/// A `T`, an `Arc<T>` and a `&Value<T>` are never copied. A `&T`, a `&str` or a slice is read where
/// it lies, unless the program handles code, or can share a function or a cell with the host:
/// a part of the argument could then outlive the call, so it is cloned.
#[diagnostic::on_unimplemented(message = "the program takes `{T}` here, but this is `{Self}`")]
pub trait Argument<T>: sealed::Pass<T> {}

/// A frunk list with an [`Argument`] for each variable of `G`.
#[diagnostic::on_unimplemented(
    message = "these arguments do not fit the term's variables",
    label = "expected one value for each variable",
    note = "a term with free variables is open, and cannot run without a value for each"
)]
pub trait Arguments<G>: sealed::PassAll<G> {}

pub(crate) mod sealed {
    /// # Safety
    /// `pass` must give a value of `T`'s object type.
    pub unsafe trait Pass<T> {
        const BORROWS: bool;

        /// # Safety
        /// With `may_borrow`, the result must not be read after `self`'s borrow ends.
        unsafe fn pass(self, may_borrow: bool) -> super::Raw;
    }

    pub trait PassAll<G> {
        const BORROWS: bool;
        type Buffer: Values;

        fn has_handles() -> bool;

        /// # Safety
        /// As for [`Pass::pass`].
        unsafe fn into_buffer(self, may_borrow: bool) -> Self::Buffer;
    }

    #[repr(C)]
    pub struct Buffer<Rest>(pub super::Raw, pub Rest);

    pub trait Values: Sized {
        #[inline(always)]
        fn values(&self) -> &[super::Raw] {
            let len = size_of::<Self>() / size_of::<super::Raw>();
            // SAFETY: a buffer is `repr(C)` and holds nothing but values.
            unsafe { std::slice::from_raw_parts(std::ptr::from_ref(self).cast(), len) }
        }
    }
    impl Values for [super::Raw; 0] {}
    impl<Rest: Values> Values for Buffer<Rest> {}
}

macro_rules! arguments {
    ($([$($generics:tt)*] $from:ty => $to:ty, |$it:ident| $owned:expr $(, $viewed:expr)?;)*) => {$(
        impl<$($generics)*> Argument<$to> for $from {}

        // SAFETY: each row converts through the bridge of the type that it names.
        unsafe impl<$($generics)*> sealed::Pass<$to> for $from {
            const BORROWS: bool = arguments!(@borrows $($viewed)?);

            #[inline(always)]
            unsafe fn pass(self, _may_borrow: bool) -> Raw {
                let $it = self;
                $(if _may_borrow {
                    // SAFETY: the caller does not read the view after the borrow ends.
                    return unsafe { $viewed };
                })?
                $owned
            }
        }
    )*};
    (@borrows) => { false };
    (@borrows $viewed:expr) => { true };
}

arguments! {
    [T: Type] T => T, |value| Raw::of(value);
    [T: Type] Arc<T> => T, |shared| Raw::of(shared);
    [T: Type] &T => T, |value| Raw::of(value.clone()), (T::BRIDGE.view)(value, None);
    [T: Type] &[T] => Vec<T>, |items| Raw::of(items.to_vec()), view_slice(items, None);
    [] &str => String, |text| Raw::of(text.to_owned()), view_str(text, None);
}

#[diagnostic::do_not_recommend]
impl Arguments<HNil> for HNil {}

impl sealed::PassAll<HNil> for HNil {
    const BORROWS: bool = false;
    type Buffer = [Raw; 0];

    fn has_handles() -> bool {
        false
    }

    unsafe fn into_buffer(self, _: bool) -> Self::Buffer {
        []
    }
}

impl<T: Type, G, A: Argument<T>, Rest: Arguments<G>> Arguments<HCons<T, G>> for HCons<A, Rest> {}

impl<T: Type, G, A: Argument<T>, Rest: Arguments<G>> sealed::PassAll<HCons<T, G>>
    for HCons<A, Rest>
{
    const BORROWS: bool = A::BORROWS || Rest::BORROWS;
    type Buffer = sealed::Buffer<Rest::Buffer>;

    fn has_handles() -> bool {
        SomeRep::of::<T>().contents().has_handles() || Rest::has_handles()
    }

    #[inline(always)]
    unsafe fn into_buffer(self, may_borrow: bool) -> Self::Buffer {
        // SAFETY: the caller's promise.
        unsafe {
            sealed::Buffer(
                self.head.pass(may_borrow),
                self.tail.into_buffer(may_borrow),
            )
        }
    }
}
