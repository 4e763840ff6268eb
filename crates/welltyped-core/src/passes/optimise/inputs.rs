//! Which inputs of a term are fixed, as a list that rustc checks against its environment.

use crate::language::build::lit;
use crate::passes::Subst;
use crate::runtime::Type;
use frunk::{HCons, HNil};

/// An input that [`Term::specialise`](crate::Term::specialise) fixes to this value.
#[derive(Clone, Copy, Debug)]
pub struct Known<T>(pub T);

/// An input that [`Term::specialise`](crate::Term::specialise) leaves as a variable.
#[derive(Clone, Copy, Debug)]
pub struct Varying;

/// A frunk list with [`Known`] or [`Varying`] for each variable of `G`.
#[diagnostic::on_unimplemented(
    message = "these inputs do not fit the term's variables",
    label = "expected `Known(value)` or `Varying` for each variable"
)]
pub trait Inputs<G>: sealed::Sealed {
    /// The environment of the variables that are left.
    type Rest;

    #[doc(hidden)]
    fn into_subst(self) -> Subst<G, Self::Rest>;
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for frunk::HNil {}
    impl<Head, Tail> Sealed for frunk::HCons<Head, Tail> {}
}

impl Inputs<HNil> for HNil {
    type Rest = HNil;

    fn into_subst(self) -> Subst<HNil, HNil> {
        Subst::IDENTITY
    }
}

impl<A: Type, G, Tail: Inputs<G>> Inputs<HCons<A, G>> for HCons<Known<A>, Tail> {
    type Rest = Tail::Rest;

    fn into_subst(self) -> Subst<HCons<A, G>, Self::Rest> {
        self.tail.into_subst().with(lit(self.head.0))
    }
}

impl<A, G, Tail: Inputs<G>> Inputs<HCons<A, G>> for HCons<Varying, Tail> {
    type Rest = HCons<A, Tail::Rest>;

    fn into_subst(self) -> Subst<HCons<A, G>, Self::Rest> {
        self.tail.into_subst().lift()
    }
}
