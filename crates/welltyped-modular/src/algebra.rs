//! Analyses, their algebras, and the sum of those over a language.

use crate::{Fold, Fragment, Language, Tree};
use frunk::coproduct::{CNil, Coproduct};

/// A pass over trees. The value itself is the pass's context: its scope, state, log or settings.
pub trait Analysis: Sized {
    /// What the pass makes of a tree.
    type Output;
    /// Why it can fail, or [`Infallible`](std::convert::Infallible).
    type Error;
}

/// What the analysis `A` gives for a tree.
pub type Outcome<A> = Result<<A as Analysis>::Output, <A as Analysis>::Error>;

/// What an analysis does with the nodes of the fragment `F`, in the language `L`.
///
/// Implement it for every `L` that has what you need, and it serves in any sum of fragments.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no algebra for the fragment `{F}`",
    label = "the language `{L}` includes `{F}`",
    note = "implement `Algebra<{F}, L>` for `{Self}`, or remove the fragment first with `transform`"
)]
pub trait Algebra<F: Fragment, L: Language>: Analysis {
    /// The result for `node`, whose children are the original trees. None of them has run yet:
    /// [`Fold::run`] runs one, and `fold` dereferences to the context.
    fn apply(node: &F::Node<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self>;
}

/// A language for each of whose fragments the analysis `A` has an [`Algebra`].
// It is a trait of the language, as rustc reports the missing algebra only if the types differ.
pub trait CoveredBy<A: Analysis>: Language<Fragments: Dispatch<Self, A>> {}

impl<A: Analysis, L: Language<Fragments: Dispatch<L, A>>> CoveredBy<A> for L {}

/// Picks the algebra for a node of a coproduct.
pub trait Dispatch<L: Language, A: Analysis>: Fragment {
    fn dispatch(layer: &Self::Node<Tree<L>>, fold: &mut impl Fold<L, A>) -> Outcome<A>;
}

impl<L: Language, A: Analysis> Dispatch<L, A> for CNil {
    #[inline(always)]
    fn dispatch(layer: &CNil, _: &mut impl Fold<L, A>) -> Outcome<A> {
        match *layer {}
    }
}

impl<L: Language, A, First, Rest> Dispatch<L, A> for Coproduct<First, Rest>
where
    A: Algebra<First, L>,
    First: Fragment,
    Rest: Dispatch<L, A>,
{
    #[inline(always)]
    fn dispatch(layer: &Self::Node<Tree<L>>, fold: &mut impl Fold<L, A>) -> Outcome<A> {
        match layer {
            Coproduct::Inl(node) => A::apply(node, fold),
            Coproduct::Inr(layer) => Rest::dispatch(layer, fold),
        }
    }
}

/// An algebra for a whole language, as a value: what the analysis `A` does at any node of `L`.
///
/// [`Sum`] is the plain one, and [`update`](crate::update) and [`switch`](crate::switch) make more.
/// Implement it yourself to treat all fragments alike.
pub trait Semantics<L: Language, A: Analysis> {
    /// The result for the root of `tree`. [`Fold::run`] runs a child under the outermost
    /// semantics, of which this one may be a part.
    fn step(&self, tree: &Tree<L>, fold: &mut impl Fold<L, A>) -> Outcome<A>;
}

/// The sum of an analysis's own algebras, one for each fragment.
#[derive(Clone, Copy, Default, Debug)]
pub struct Sum;

impl<L: CoveredBy<A>, A: Analysis> Semantics<L, A> for Sum {
    #[inline(always)]
    fn step(&self, tree: &Tree<L>, fold: &mut impl Fold<L, A>) -> Outcome<A> {
        L::Fragments::dispatch(tree.layer(), fold)
    }
}
