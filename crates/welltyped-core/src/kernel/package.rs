//! Existential types, for the syntax trees that users declare.
//!
//! A package holds a node whose types are all named by one brand, and remembers no more than the
//! indices it was built at. No node is reinterpreted: the brand really is `'static`. It cannot be
//! confused with that of another package, because all the code that is handed a node has to work
//! for *every* brand, so it cannot know. That is the invariant: no caller's code, trait
//! implementations included, may be run on a node except through a bound that covers all brands.

use super::same::Same;
use crate::runtime::{Invariant, Unknown};
use std::alloc::Layout;
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop, MaybeUninit};
use std::{ptr, slice};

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
/// The field is the last name that was given.
pub struct Names<'x, Types>(char, Invariant<(&'x (), Types)>);

impl<'x, A, Rest> Names<'x, (A, Rest)> {
    /// Names the first type.
    ///
    /// # Panics
    /// Unless names are taken in increasing order.
    #[inline(always)]
    pub fn name<const NAME: char>(self) -> (Same<A, Unknown<'x, NAME>>, Names<'x, Rest>) {
        assert!(self.0 < NAME, "names are taken in increasing order");
        (Same::AXIOM, Names(NAME, PhantomData))
    }
}

/// A node of the family `F`, with the indices `I`.
#[repr(transparent)]
pub struct Package<F: Family, I>(F::Node<'static>, Invariant<I>);

impl<F: Family, I> Package<F, I> {
    /// Packs the node that `build` makes, which hides `Types`.
    #[inline(always)]
    pub fn new<Types>(
        build: impl for<'x> FnOnce(Same<I, Indices<'x>>, Names<'x, Types>) -> F::Node<'x>,
    ) -> Self {
        Package(build(Same::AXIOM, Names('\0', PhantomData)), PhantomData)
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

/// A type that claims to be a package and nothing else. [`InPlace`] checks the claim.
pub trait Handle<F: Family, I> {
    /// The package.
    fn package(&self) -> &Package<F, I>;
}

/// Renames the indices of a handle where it lies: a `V` is read as a `W`.
///
/// A user's newtype cannot be trusted to hold nothing more, so each `V` is tested: it must have the
/// size and the address of its package. The field is that test, which the optimiser folds away.
pub struct InPlace<V, W>(fn(&V) -> bool, Invariant<W>);

impl<V, W> InPlace<V, W> {
    /// `sample` shows that a package is all that it takes to make a `W`. If it shows no such thing,
    /// there is no renaming.
    #[inline(always)]
    pub fn new<F: Family, I, J>(sample: W, _: Same<V, W>, _: Same<I, J>) -> Option<Self>
    where
        V: Handle<F, I>,
        W: Handle<F, J>,
    {
        let fits = is_package(&sample) && Layout::new::<V>() == Layout::new::<W>();
        mem::forget(sample);
        fits.then_some(InPlace(is_package, PhantomData))
    }

    /// The same handles, at their new indices.
    #[inline(always)]
    pub fn slice(self, handles: &[V]) -> &[W] {
        assert!(handles.iter().all(self.0), "a handle is only a package");
        // SAFETY: each `V` is a package in every byte, and so is a `W`, which is the same type
        // under other names. The two packages differ in a phantom, which the proof lets change.
        unsafe { slice::from_raw_parts(handles.as_ptr().cast(), handles.len()) }
    }

    /// The same for a handle that is owned.
    #[inline(always)]
    pub fn value(self, handle: V) -> W {
        let handle = ManuallyDrop::new(handle);
        // SAFETY: the original is never dropped or used again.
        unsafe { ptr::read(&self.slice(slice::from_ref(&*handle))[0]) }
    }

    /// The same for a vector, whose own layout may depend on its items. `header` holds the new one.
    #[inline(always)]
    #[allow(clippy::ptr_arg)]
    pub fn vec<'r>(self, handles: &'r Vec<V>, header: &'r mut MaybeUninit<Vec<W>>) -> &'r Vec<W> {
        let (items, length) = (handles.as_ptr().cast_mut(), self.slice(handles).len());
        // SAFETY: these are a vector's parts. The copy is only read, and only while the original is
        // borrowed: safe code can neither drop a `MaybeUninit`'s content nor reach it again.
        header.write(unsafe { Vec::from_raw_parts(items.cast(), length, handles.capacity()) })
    }
}

#[inline(always)]
fn is_package<F: Family, I, H: Handle<F, I>>(handle: &H) -> bool {
    size_of::<H>() == size_of::<Package<F, I>>() && ptr::addr_eq(handle, handle.package())
}

/// Gives `A` a fresh name for the length of `body`.
///
/// A recursive function whose type arguments grow with each call needs endless instances. Hiding
/// them before the call leaves one.
#[inline(always)]
pub fn hide<A, R>(body: impl for<'x> FnOnce(Same<A, Unknown<'x, '_'>>) -> R) -> R {
    body(Same::AXIOM)
}
