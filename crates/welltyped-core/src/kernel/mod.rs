//! The trusted part. Only this module may claim that two indices are equal, or read a value
//! without a tag.
//!
//! Every indexed type here is a transparent wrapper over data that has no indices. The invariant
//! is that *the indices tell the truth about that data*. `assume` attaches indices with no check,
//! so it is private to the kernel, and each use follows from the signature around it.
#![allow(unsafe_code)]

use std::marker::PhantomData;

/// A phantom index that subtyping cannot change, and that is always `Send + Sync`.
type Invariant<T> = PhantomData<fn(T) -> T>;

/// Declares a wrapper that adds phantom indices to index-free data.
macro_rules! indexed {
    ($(#[$meta:meta])* $vis:vis struct $name:ident<$($index:ident),+>($data:ty);) => {
        $(#[$meta])*
        #[repr(transparent)]
        $vis struct $name<$($index),+>(pub(super) $data, super::Invariant<($($index,)+)>);

        #[allow(clippy::non_canonical_clone_impl)]
        impl<$($index),+> Clone for $name<$($index),+> {
            #[inline(always)]
            fn clone(&self) -> Self {
                Self::assume(self.0.clone())
            }
        }

        #[allow(dead_code)]
        impl<$($index),+> $name<$($index),+> {
            #[inline(always)]
            pub(super) const fn assume(data: $data) -> Self {
                Self(data, std::marker::PhantomData)
            }

            #[inline(always)]
            pub(super) fn assume_ref(data: &$data) -> &Self {
                // SAFETY: `Self` is transparent over the data.
                unsafe { &*std::ptr::from_ref(data).cast() }
            }

            #[inline(always)]
            pub(super) fn assume_mut(data: &mut $data) -> &mut Self {
                // SAFETY: `Self` is transparent over the data.
                unsafe { &mut *std::ptr::from_mut(data).cast() }
            }

            #[inline(always)]
            pub(super) fn assume_slice(data: &[$data]) -> &[Self] {
                // SAFETY: `Self` is transparent over the data.
                unsafe { std::slice::from_raw_parts(data.as_ptr().cast(), data.len()) }
            }
        }
    };
}

// Indices and types.
mod interned;
mod proof;
mod rep;
mod tuple;

// Syntax trees that users declare.
pub(crate) mod package;
pub(crate) mod same;

// Terms.
mod any;
mod args;
mod frame;
mod lambda;
mod locals;
mod mapping;
mod node;
mod pat;
mod place;
#[cfg(feature = "serde")]
mod portable;
mod prim;
mod scope;
mod scoped;
mod term;
mod view;

// Values.
mod bridge;
mod cell;
mod code;
mod data;
mod function;
mod heap;
mod native;
mod record;
mod row;
mod sequence;
mod some_value;
mod undecided;
mod value;

// Running.
mod arithmetic;
mod calls;
mod context;
mod env;
mod program;

pub use self::{
    args::*, bridge::*, cell::*, code::*, context::*, data::*, function::*, heap::*, interned::*,
    lambda::*, mapping::*, node::*, pat::*, place::*, prim::*, program::*, proof::*, record::*,
    rep::*, row::*, scope::*, sequence::*, some_value::*, term::*, tuple::*, value::*, view::*,
};
pub(crate) use any::*;
pub(crate) use calls::Again;
pub(crate) use env::{Bound, Env, Growing};
pub use frame::*;
pub(crate) use locals::*;
#[cfg(feature = "serde")]
pub(crate) use portable::*;
pub use scoped::{ScopedTerm, SomeScope};
pub use undecided::Undecided;
