//! The typed part of the trusted base: proofs, terms, patterns and scopes.
//!
//! Every indexed type here is a transparent wrapper over data that has no indices. The invariant
//! is that *the indices tell the truth about that data*. `assume` attaches indices with no check,
//! so it is private to the kernel, and each use follows from the signature around it or from a
//! comparison just before. Whatever can be derived from these in safe code lives in a later layer.
#![allow(unsafe_code)]

use crate::runtime::*;
use crate::support::{Levels, Location, Mapped, with_stack};
use frunk::{HCons, HNil};
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

/// Declares a wrapper that adds phantom indices to index-free data. With `@bare`, it has no `Clone`.
macro_rules! indexed {
    (@bare $(#[$meta:meta])* $vis:vis struct $name:ident<$($index:ident),+>($data:ty);) => {
        $(#[$meta])*
        #[repr(transparent)]
        $vis struct $name<$($index),+>(pub(super) $data, Invariant<($($index,)+)>);

        #[allow(dead_code)]
        impl<$($index),+> $name<$($index),+> {
            /// The data without its indices. Reading that needs no trust.
            #[inline(always)]
            pub(crate) fn erased(&self) -> &$data {
                &self.0
            }

            #[inline(always)]
            pub(super) const fn assume(data: $data) -> Self {
                Self(data, PhantomData)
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
        }
    };
    ($(#[$meta:meta])* $vis:vis struct $name:ident<$($index:ident),+>($data:ty);) => {
        indexed!(@bare $(#[$meta])* $vis struct $name<$($index),+>($data););

        #[allow(clippy::non_canonical_clone_impl)]
        impl<$($index),+> Clone for $name<$($index),+> {
            #[inline(always)]
            fn clone(&self) -> Self {
                Self::assume(self.0.clone())
            }
        }
    };
}

/// `Clone` for an indexed enum. A derive would ask it of the indices too.
macro_rules! clone_variants {
    ($name:ident<$($index:tt),+>: $($variant:ident($($field:ident),+))+) => {
        impl<$($index),+> Clone for $name<$($index),+> {
            fn clone(&self) -> Self {
                match self { $(Self::$variant($($field),+) => Self::$variant($(Clone::clone($field)),+),)+ }
            }
        }
    };
}

// Proofs about object types and environments, and about the Rust types of `gadt!`.
mod casts;
pub(crate) mod package;
mod projections;
mod proof;
pub(crate) mod same;

// Types, values and primitives, with their indices.
mod prim;
mod rep;
mod value;

// Terms and their parts.
mod args;
mod lambda;
mod node;
mod pat;
mod place;
mod summary;
mod term;

// Scopes, and moving a term between them.
mod free;
mod mapping;
mod scope;
mod scoped;

// Where typed terms meet untagged values.
mod calls;
mod env;
mod program;

pub use self::{
    args::*, casts::*, lambda::*, node::*, pat::*, place::*, prim::*, program::*, proof::*,
};
pub(crate) use self::{calls::*, env::*, mapping::*, summary::*};
pub use self::{rep::*, scope::*, scoped::*, term::*, value::*};
