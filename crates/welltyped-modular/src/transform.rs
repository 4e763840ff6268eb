//! `transform`: from one language to another, by identity wherever no rule says otherwise.

use crate::{Has, Language, Layer, Syntax, Tree};
use frunk::coproduct::{CNil, CoprodUninjector, Coproduct};
use std::convert::Infallible;
use welltyped_core::with_stack;

/// A coproduct of nodes, all of whose fragments the language `M` has.
pub trait Fits<M: Language>: sealed::Embed<M> {}

impl<M: Language, Nodes: sealed::Embed<M>> Fits<M> for Nodes {}

/// A coproduct of nodes that [`Fits`] the language `M` once the node type `N` is taken out.
///
/// `Index` is the position of `N`, which rustc infers.
pub trait FitsWithout<N, M: Language, Index>: sealed::Split<N, M, Index> {}

impl<N, M: Language, Index, Nodes: sealed::Split<N, M, Index>> FitsWithout<N, M, Index> for Nodes {}

mod sealed {
    use crate::{Language, Tree};

    pub trait Embed<M: Language> {
        fn into_tree(self) -> Tree<M>;
    }

    pub trait Split<N, M: Language, Index> {
        fn split(self) -> Result<N, Tree<M>>;
    }
}

impl<M: Language> sealed::Embed<M> for CNil {
    fn into_tree(self) -> Tree<M> {
        match self {}
    }
}

impl<M, First, Rest> sealed::Embed<M> for Coproduct<First, Rest>
where
    M: Has<First::Fragment>,
    First: Syntax<Tree<M>>,
    Rest: sealed::Embed<M>,
{
    fn into_tree(self) -> Tree<M> {
        match self {
            Coproduct::Inl(node) => Tree::new(node),
            Coproduct::Inr(rest) => rest.into_tree(),
        }
    }
}

impl<N, M: Language, Index, Nodes> sealed::Split<N, M, Index> for Nodes
where
    Nodes: CoprodUninjector<N, Index, Remainder: sealed::Embed<M>>,
{
    fn split(self) -> Result<N, Tree<M>> {
        self.uninject().map_err(sealed::Embed::into_tree)
    }
}

impl<L: Language> Tree<L> {
    /// Rewrites the nodes of one fragment by `rule`, from the leaves up, and copies all others.
    ///
    /// The type of the rule's parameter picks the fragment, and its children are rewritten
    /// already. The new language `M` needs every other fragment of `L`. If it lacks this one,
    /// the result's type shows that the fragment is gone.
    pub fn transform<M: Language, N, Index>(&self, mut rule: impl FnMut(N) -> Tree<M>) -> Tree<M>
    where
        Layer<L, Tree<M>>: FitsWithout<N, M, Index>,
    {
        let Ok(tree) = self.try_transform(|node| Ok::<_, Infallible>(rule(node)));
        tree
    }

    /// [`Tree::transform`], with a rule that can fail.
    ///
    /// # Errors
    /// The first that `rule` gives.
    pub fn try_transform<M: Language, N, Index, E>(
        &self,
        mut rule: impl FnMut(N) -> Result<Tree<M>, E>,
    ) -> Result<Tree<M>, E>
    where
        Layer<L, Tree<M>>: FitsWithout<N, M, Index>,
    {
        self.rebuild(&mut |layer| sealed::Split::split(layer).map_or_else(Ok, &mut rule))
    }

    /// The same tree, without notes, in a language that has all the fragments of this one.
    pub fn embed<M: Language>(&self) -> Tree<M>
    where
        Layer<L, Tree<M>>: Fits<M>,
    {
        let Ok(tree) =
            self.rebuild(&mut |layer| Ok::<Tree<M>, Infallible>(sealed::Embed::into_tree(layer)));
        tree
    }

    fn rebuild<R, E>(&self, build: &mut impl FnMut(Layer<L, R>) -> Result<R, E>) -> Result<R, E> {
        with_stack(|| {
            let layer = self.layer().try_map(|child| child.rebuild(build))?;
            build(layer)
        })
    }
}
