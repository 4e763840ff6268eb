//! What the types that `gadt!` declares are made of.

mod apart;
mod carry;
mod indexed;
mod shared;
mod split;

pub use crate::kernel::package::hide;
pub use crate::kernel::same::Same;
pub use crate::runtime::Unknown;
pub use apart::Apart;
pub use carry::{Carry, Leaf};
pub use indexed::Indexed;
pub use split::Split;

use crate::kernel::Term;
use std::fmt;

/// What `gadt!` expands to. Not part of the stable interface, but safe whoever calls it.
#[doc(hidden)]
pub mod expansion {
    pub use super::indexed::{Alike, Spare, renamed_array, renamed_value, renamed_vec};
    pub use super::shared::Shared;
    pub use crate::kernel::package::{Family, Handle, InPlace, Indices, Package};
    pub use crate::kernel::same::{Form, Holds, Injective, lift, lower};
    pub use crate::support::with_stack_inline;

    /// An arm of `match_gadt!`. As a closure, `body` has even what it `return`s cast. It comes second,
    /// so that rustc knows the type that it must have, and reports a mistake inside it.
    #[inline(always)]
    pub fn arm<A, B>(cast: impl FnOnce(A) -> B, body: impl FnOnce() -> A) -> B {
        cast(body())
    }
}

impl<A, B> Same<A, B> {
    /// A Rust value of the type `A`, as a `B`.
    #[inline(always)]
    pub fn cast(self, value: A) -> B
    where
        A: Carry,
        B: Carry,
    {
        carry::cast(value)
    }

    /// A term of the type `A`, as one of the type `B`.
    ///
    /// For the library's other casts, `into()` gives an [`Is`](crate::Is).
    pub fn term<G>(self, term: Term<G, A>) -> Term<G, B> {
        term.cast(self.into()).clone()
    }

    /// Dismisses an arm that cannot be reached, because it would prove two different types the same.
    pub fn absurd(self) -> !
    where
        A: Apart<B>,
    {
        unreachable!("`Apart` is implemented for two types that are the same")
    }

    /// From a proof about two tuples, functions, environments or the like, proofs about their parts.
    pub fn split(self) -> A::Parts
    where
        A: Split<B>,
    {
        A::split(self)
    }

    /// The reverse of [`Same::split`].
    pub fn join(parts: A::Parts) -> Self
    where
        A: Split<B>,
    {
        A::join(parts)
    }
}

impl<A, B> fmt::Debug for Same<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Same")
    }
}
