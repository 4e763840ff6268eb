//! Variables named by type-level numbers.

use crate::kernel::{Extends, Mut, Node, Place, Rep, Term, Var};
use crate::runtime::Type;
use frunk::HCons;
use typenum::{B0, B1, UInt, UTerm};

/// An environment that has at least `N` variables.
///
/// It halves `N` at each step, so rustc's recursion limit allows any depth.
#[diagnostic::on_unimplemented(
    message = "this variable is not in scope",
    label = "the environment has fewer variables than this index needs"
)]
pub trait Skip<N>: Sized {
    /// The environment without its `N` innermost variables.
    type Rest;
    /// Proof of that.
    const SKIPPED: Extends<Self::Rest, Self>;
}

impl<G> Skip<UTerm> for G {
    type Rest = G;
    const SKIPPED: Extends<G, G> = Extends::NONE;
}

type Twice<G, N> = <<G as Skip<N>>::Rest as Skip<N>>::Rest;

#[diagnostic::do_not_recommend]
impl<G: Skip<N, Rest: Skip<N>>, N> Skip<UInt<N, B0>> for G {
    type Rest = Twice<G, N>;
    const SKIPPED: Extends<Self::Rest, G> =
        <G::Rest as Skip<N>>::SKIPPED.then(<G as Skip<N>>::SKIPPED);
}

#[diagnostic::do_not_recommend]
impl<A, G: Skip<N, Rest: Skip<N>>, N> Skip<UInt<N, B1>> for HCons<A, G> {
    type Rest = Twice<G, N>;
    const SKIPPED: Extends<Self::Rest, Self> = <G as Skip<UInt<N, B0>>>::SKIPPED.then(Extends::ONE);
}

/// An environment that has a variable with the de Bruijn index `N`.
#[diagnostic::on_unimplemented(
    message = "this variable is not in scope",
    label = "the environment has no variable with this index",
    note = "indices count from `U0`, the innermost variable"
)]
pub trait Lookup<N>: Sized {
    /// The variable's entry: its type, in a [`Mut`] if it can be assigned.
    type Entry;
    /// The variable.
    const VAR: Var<Self, Self::Entry>;
}

/// Keeps a variable's type out of the choice of implementation, so that a variable of the wrong
/// type is reported as that and not as missing.
pub trait Innermost: Sized {
    type Entry;
    const VAR: Var<Self, Self::Entry>;
}

impl<A, G> Innermost for HCons<A, G> {
    type Entry = A;
    const VAR: Var<Self, A> = Var::HERE;
}

#[diagnostic::do_not_recommend]
impl<G: Skip<N, Rest: Innermost>, N> Lookup<N> for G {
    type Entry = <G::Rest as Innermost>::Entry;
    const VAR: Var<G, Self::Entry> = <G::Rest as Innermost>::VAR.weaken(<G as Skip<N>>::SKIPPED);
}

impl<G, T: Type> Term<G, T> {
    /// The variable with the de Bruijn index `N`: `Term::var::<U0>()` is the innermost.
    pub fn var<N>() -> Self
    where
        G: Lookup<N, Entry = T>,
    {
        Term::new(Rep::of(), Node::Var(<G as Lookup<N>>::VAR))
    }

    /// The value of the `let mut` variable with the de Bruijn index `N`.
    pub fn read<N>() -> Self
    where
        G: Lookup<N, Entry = Mut<T>>,
    {
        Term::new(Rep::of(), Node::Read(<G as Lookup<N>>::VAR))
    }
}

impl<G, T: Type> Place<G, T> {
    /// The `let mut` variable with the de Bruijn index `N`.
    pub fn var<N>() -> Self
    where
        G: Lookup<N, Entry = Mut<T>>,
    {
        Place::new(<G as Lookup<N>>::VAR, Rep::of())
    }
}
