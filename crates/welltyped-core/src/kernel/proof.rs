//! Evidence about indices: equality, variables, and one environment extending another.

use super::{Fun, Invariant};
use frunk::HCons;
use std::marker::PhantomData;

/// An object type or environment that is known only by its brand.
///
/// Lifetimes are erased before monomorphisation, so all hidden indices share one instance, and a
/// pass that recurses through them ends.
pub struct Hidden<'brand>(Invariant<&'brand ()>);

/// The environment entry of a `let mut` variable. It is not an object type: no term has it.
pub struct Mut<T>(Invariant<T>);

indexed! {
    /// Proof that two indices denote the same object type or environment.
    ///
    /// It casts phantom indices only, never a Rust value: `Is<i64, Hidden>` is inhabited.
    pub struct Is<A, B>(());
}

impl<A, B> Copy for Is<A, B> {}

impl<A> Is<A, A> {
    /// Every index equals itself.
    pub const REFL: Self = Is((), PhantomData);
}

impl<A, B> Is<A, B> {
    pub(super) const AXIOM: Self = Is((), PhantomData);

    /// Symmetry.
    pub fn flip(self) -> Is<B, A> {
        Is::AXIOM
    }

    /// Transitivity.
    pub fn then<C>(self, _: Is<B, C>) -> Is<A, C> {
        Is::AXIOM
    }

    /// Environments with equal heads and equal tails are equal.
    pub fn cons<G, H>(self, _: Is<G, H>) -> Is<HCons<A, G>, HCons<B, H>> {
        Is::AXIOM
    }

    /// Function types with equal parameters and equal results are equal.
    pub fn fun<C, D>(self, _: Is<C, D>) -> Is<Fun<A, C>, Fun<B, D>> {
        Is::AXIOM
    }

    /// Pairs of equal types are equal.
    pub fn pair<C, D>(self, _: Is<C, D>) -> Is<(A, C), (B, D)> {
        Is::AXIOM
    }

    /// Vectors of equal types are equal.
    pub fn vec(self) -> Is<Vec<A>, Vec<B>> {
        Is::AXIOM
    }
}

impl<A, B, C, D> Is<Fun<A, B>, Fun<C, D>> {
    /// Equal function types have equal parameters and equal results.
    pub fn split(self) -> (Is<A, C>, Is<B, D>) {
        (Is::AXIOM, Is::AXIOM)
    }
}

/// Gives `A` a fresh name for the length of `body`.
#[inline(always)]
pub fn hide<A, R>(body: impl for<'x> FnOnce(Is<A, Hidden<'x>>) -> R) -> R {
    body(Is::AXIOM)
}

indexed! {
    /// A de Bruijn index that is in range for `G`, where it names the entry `T`.
    pub struct Var<G, T>(usize);
}

impl<G, T> Copy for Var<G, T> {}

impl<G, T> std::fmt::Debug for Var<G, T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Var").field(&self.0).finish()
    }
}

impl<G, T> Var<HCons<T, G>, T> {
    /// The innermost variable.
    pub const HERE: Self = Var::assume(0);
}

impl<G, T> Var<G, T> {
    /// How many binders lie between the variable and its own.
    pub fn index(self) -> usize {
        self.0
    }

    /// The same variable, seen from under one more binder.
    pub const fn there<A>(self) -> Var<HCons<A, G>, T> {
        self.weaken(Extends::ONE)
    }

    /// The same variable, seen from a longer environment.
    pub const fn weaken<H>(self, longer: Extends<G, H>) -> Var<H, T> {
        Var::assume(add_depths(self.0, longer.0))
    }

    /// The same variable in a shorter environment, unless that lacks it.
    pub fn strengthen<H>(self, shorter: Extends<H, G>) -> Option<Var<H, T>> {
        self.0.checked_sub(shorter.0).map(Var::assume)
    }

    /// Proof that both name the same entry, if they are the same variable.
    pub fn equals<U>(self, other: Var<G, U>) -> Option<Is<T, U>> {
        (self.0 == other.0).then_some(Is::AXIOM)
    }

    /// The same variable under other names for its indices.
    pub fn cast<H, U>(self, _: Is<G, H>, _: Is<T, U>) -> Var<H, U> {
        Var::assume(self.0)
    }
}

indexed! {
    /// Proof that `H` is `G` under some number of further binders.
    pub struct Extends<G, H>(usize);
}

impl<G, H> Copy for Extends<G, H> {}

impl<G> Extends<G, G> {
    /// No further binder.
    pub const NONE: Self = Extends::assume(0);
}

impl<A, G> Extends<G, HCons<A, G>> {
    /// One further binder.
    pub const ONE: Self = Extends::assume(1);
}

impl<G, H> Extends<G, H> {
    /// The number of further binders.
    pub fn binders(self) -> usize {
        self.0
    }

    /// Transitivity.
    pub const fn then<K>(self, next: Extends<H, K>) -> Extends<G, K> {
        Extends::assume(add_depths(self.0, next.0))
    }

    /// The same proof under other names for its indices.
    pub fn cast<J, K>(self, _: Is<G, J>, _: Is<H, K>) -> Extends<J, K> {
        Extends::assume(self.0)
    }
}

/// A wrapped index would name the wrong variable. The bound also keeps sums of depths in an `isize`.
pub(super) const fn add_depths(a: usize, b: usize) -> usize {
    match a.checked_add(b) {
        Some(sum) if sum <= usize::MAX >> 4 => sum,
        _ => panic!("an environment is deeper than memory can hold"),
    }
}
