//! Evidence about indices: equality, variables, and one environment extending another.

use super::*;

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
}

/// Each row is a rule of inference, as a method that takes the premises and gives the conclusion.
macro_rules! axioms {
    ($(#[$doc:meta] $name:ident<$($new:ident),*>($($premise:ty)?) -> $a:ty = $b:ty;)*) => {
        impl<A, B> Is<A, B> {$(
            #[$doc]
            pub fn $name<$($new),*>(self $(, _: $premise)?) -> Is<$a, $b> {
                Is::AXIOM
            }
        )*}
    };
}

axioms! {
    /// Symmetry.
    flip<>() -> B = A;
    /// Transitivity.
    then<C>(Is<B, C>) -> A = C;
    /// Environments with equal heads and equal tails are equal.
    cons<G, H>(Is<G, H>) -> HCons<A, G> = HCons<B, H>;
    /// Function types with equal parameters and equal results are equal.
    fun<C, D>(Is<C, D>) -> Fun<A, C> = Fun<B, D>;
    /// Pairs of equal types are equal.
    pair<C, D>(Is<C, D>) -> (A, C) = (B, D);
    /// Vectors of equal types are equal.
    vec<>() -> Vec<A> = Vec<B>;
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

impl<G, T> Var<HCons<T, G>, T> {
    /// The innermost variable.
    pub const HERE: Self = Var::assume(0);
}

impl<G, T> Var<G, T> {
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
    /// Transitivity.
    pub const fn then<K>(self, next: Extends<H, K>) -> Extends<G, K> {
        Extends::assume(add_depths(self.0, next.0))
    }
}

indexed! {
    /// Proof that `G2` extends `G`, and `H2` extends `H`, by the same variables.
    pub struct Parallel<G, G2, H, H2>(usize);
}

impl<G, G2, H, H2> Copy for Parallel<G, G2, H, H2> {}

impl<A, G, H> Parallel<G, HCons<A, G>, H, HCons<A, H>> {
    /// One variable on each side.
    pub const ONE: Self = Parallel::assume(1);
}

impl<G, G2> Extends<G, G2> {
    /// Hands `body` the environment that the same variables extend `H` to.
    #[inline(always)]
    pub fn replay<H, R>(self, body: impl for<'h> FnOnce(Parallel<G, G2, H, Hidden<'h>>) -> R) -> R {
        body(Parallel::assume(self.0))
    }

    /// The extension beside itself.
    pub fn parallel(self) -> Parallel<G, G2, G, G2> {
        Parallel::assume(self.0)
    }
}

impl<G, G2, H, H2> Parallel<G, G2, H, H2> {
    /// Proof that `H2` extends `H`.
    pub fn extension(self) -> Extends<H, H2> {
        Extends::assume(self.0)
    }

    /// The pattern on the other side.
    pub fn pat<T>(self, pat: &Pat<T, G, G2>) -> Pat<T, H, H2> {
        Pat::assume(pat.0.clone())
    }

    /// The patterns on the other side.
    pub fn pats<P>(self, pats: &Pats<P, G, G2>) -> Pats<P, H, H2> {
        Pats::assume(pats.0.clone())
    }

    /// The binders on the other side.
    pub fn binders(self, binders: &Binders<G, G2>) -> Binders<H, H2> {
        Binders::assume(binders.0.clone())
    }
}

/// A wrapped index would name the wrong variable. The bound also keeps sums of depths in an `isize`.
pub(super) const fn add_depths(a: usize, b: usize) -> usize {
    match a.checked_add(b) {
        Some(sum) if sum <= usize::MAX >> 4 => sum,
        _ => panic!("an environment is deeper than memory can hold"),
    }
}
