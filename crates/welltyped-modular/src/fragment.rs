//! Fragments of syntax, and their sums.

use frunk::coproduct::{CNil, Coproduct};
use smallvec::SmallVec;
use std::convert::Infallible;
use std::fmt::{self, Debug, Formatter};

/// A family of constructs, apart from the type of their children. Derive it.
///
/// For `enum Arith<X = ()>`, the fragment is `Arith` and its nodes are `Arith<X>`. A frunk
/// coproduct of fragments is a fragment too.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a fragment",
    note = "a fragment is an enum with `#[derive(Fragment)]`, named without its type of children"
)]
pub trait Fragment {
    /// One of the constructs, with children of type `X`.
    type Node<X>: Syntax<X, Fragment = Self>;
}

/// A node whose children have the type `X`. `#[derive(Fragment)]` implements it.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a node with children of type `{X}`")]
pub trait Syntax<X>: Sized {
    /// The fragment that the node belongs to.
    type Fragment: Fragment<Node<X> = Self>;

    /// The same construct with each child replaced, from left to right. It stops at an error.
    fn try_map<Y, E>(
        &self,
        replace: impl FnMut(&X) -> Result<Y, E>,
    ) -> Result<<Self::Fragment as Fragment>::Node<Y>, E>;

    /// The same construct with each child replaced, from left to right.
    fn map<Y>(&self, mut replace: impl FnMut(&X) -> Y) -> <Self::Fragment as Fragment>::Node<Y> {
        let Ok(node) = self.try_map(|child| Ok::<Y, Infallible>(replace(child)));
        node
    }

    /// The children, from left to right.
    fn children<'n>(&'n self) -> impl Iterator<Item = &'n X>
    where
        X: 'n,
    {
        let mut children = SmallVec::<[&X; 4]>::new();
        self.visit_children(|child| children.push(child));
        children.into_iter()
    }

    #[doc(hidden)]
    fn visit_children<'n>(&'n self, visit: impl FnMut(&'n X))
    where
        X: 'n;

    // These two stand in for `PartialEq` and `Debug`. A bound of those on a tree's node would
    // depend on the same bound on the tree, and rustc does not accept such a cycle.
    #[doc(hidden)]
    fn eq_node(&self, other: &Self) -> bool
    where
        X: PartialEq;

    #[doc(hidden)]
    fn fmt_node(&self, f: &mut Formatter<'_>) -> fmt::Result
    where
        X: Debug;
}

impl Fragment for CNil {
    type Node<X> = CNil;
}

impl<X> Syntax<X> for CNil {
    type Fragment = CNil;

    fn try_map<Y, E>(&self, _: impl FnMut(&X) -> Result<Y, E>) -> Result<CNil, E> {
        match *self {}
    }

    fn visit_children<'n>(&'n self, _: impl FnMut(&'n X))
    where
        X: 'n,
    {
        match *self {}
    }

    fn eq_node(&self, _: &Self) -> bool {
        match *self {}
    }

    fn fmt_node(&self, _: &mut Formatter<'_>) -> fmt::Result {
        match *self {}
    }
}

impl<First: Fragment, Rest: Fragment> Fragment for Coproduct<First, Rest> {
    type Node<X> = Coproduct<First::Node<X>, Rest::Node<X>>;
}

impl<X, First: Syntax<X>, Rest: Syntax<X>> Syntax<X> for Coproduct<First, Rest> {
    type Fragment = Coproduct<First::Fragment, Rest::Fragment>;

    fn try_map<Y, E>(
        &self,
        replace: impl FnMut(&X) -> Result<Y, E>,
    ) -> Result<<Self::Fragment as Fragment>::Node<Y>, E> {
        match self {
            Coproduct::Inl(node) => node.try_map(replace).map(Coproduct::Inl),
            Coproduct::Inr(node) => node.try_map(replace).map(Coproduct::Inr),
        }
    }

    fn visit_children<'n>(&'n self, visit: impl FnMut(&'n X))
    where
        X: 'n,
    {
        match self {
            Coproduct::Inl(node) => node.visit_children(visit),
            Coproduct::Inr(node) => node.visit_children(visit),
        }
    }

    fn eq_node(&self, other: &Self) -> bool
    where
        X: PartialEq,
    {
        match (self, other) {
            (Coproduct::Inl(a), Coproduct::Inl(b)) => a.eq_node(b),
            (Coproduct::Inr(a), Coproduct::Inr(b)) => a.eq_node(b),
            _ => false,
        }
    }

    fn fmt_node(&self, f: &mut Formatter<'_>) -> fmt::Result
    where
        X: Debug,
    {
        match self {
            Coproduct::Inl(node) => node.fmt_node(f),
            Coproduct::Inr(node) => node.fmt_node(f),
        }
    }
}
