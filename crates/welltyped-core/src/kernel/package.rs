//! Existential types, for the syntax trees that users declare.
//!
//! A package holds a node whose types are all named by one brand, and remembers no more than the
//! indices it was built at. Nothing is reinterpreted: the brand really is `'static`. It cannot be
//! confused with that of another package, because all the code that is handed a node has to work
//! for *every* brand, so it cannot know. That is the invariant: no caller's code, trait
//! implementations included, may be run on a node except through a bound that covers all brands.
#![forbid(unsafe_code)]

use super::same::Same;
use crate::runtime::{Invariant, Unknown};
use std::marker::PhantomData;

/// What a package calls the tuple of its own indices.
pub type Indices<'x> = Unknown<'x, '\0'>;

/// A type of node, at each brand.
pub trait Family {
    /// The node. `Clone` is asked for here so that it cannot be implemented for `'static` alone.
    type Node<'x>: Clone;
}

/// Gives out the names of one brand, each at most once, to the types in `Types`: `(A, (B, ()))`.
///
/// Those are chosen before the brand exists, so none can contain its own name. An environment that
/// did would equal its own tail, and a pattern could then bind a variable or not, at one type.
pub struct Names<'x, Types> {
    last: char,
    indices: Invariant<(&'x (), Types)>,
}

impl<'x, A, Rest> Names<'x, (A, Rest)> {
    /// Names the first type.
    ///
    /// # Panics
    /// Unless names are taken in increasing order.
    #[inline(always)]
    pub fn name<const NAME: char>(self) -> (Same<A, Unknown<'x, NAME>>, Names<'x, Rest>) {
        assert!(self.last < NAME, "names are taken in increasing order");
        let rest = Names {
            last: NAME,
            indices: PhantomData,
        };
        (Same::AXIOM, rest)
    }
}

/// A node of the family `F`, with the indices `I`.
pub struct Package<F: Family, I>(F::Node<'static>, Invariant<I>);

impl<F: Family, I> Package<F, I> {
    /// Packs the node that `build` makes, which hides `Types`.
    #[inline(always)]
    pub fn new<Types>(
        build: impl for<'x> FnOnce(Same<I, Indices<'x>>, Names<'x, Types>) -> F::Node<'x>,
    ) -> Self {
        let names = Names {
            last: '\0',
            indices: PhantomData,
        };
        Package(build(Same::AXIOM, names), PhantomData)
    }

    /// Hands `body` the node. The borrow is not `self`'s, which might be `'static` and so imply
    /// that the brand is.
    #[inline(always)]
    pub fn open<R>(
        &self,
        body: impl for<'r, 'x> FnOnce(Same<Indices<'x>, I>, &'r F::Node<'x>) -> R,
    ) -> R {
        body(Same::AXIOM, &self.0)
    }

    /// The same package under other names for its indices.
    #[inline(always)]
    pub fn cast<J>(&self, _: Same<I, J>) -> Package<F, J> {
        Package(self.0.clone(), PhantomData)
    }
}

impl<F: Family, I> Clone for Package<F, I> {
    #[inline(always)]
    fn clone(&self) -> Self {
        self.cast(Same::REFL)
    }
}

impl<F: Family<Node<'static>: Copy>, I> Copy for Package<F, I> {}

/// Gives `A` a fresh name for the length of `body`.
///
/// A recursive function whose type arguments grow with each call needs endless instances. Hiding
/// them before the call leaves one.
#[inline(always)]
pub fn hide<A, R>(body: impl for<'x> FnOnce(Same<A, Unknown<'x, '_'>>) -> R) -> R {
    body(Same::AXIOM)
}
