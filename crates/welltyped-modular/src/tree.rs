//! Programs of a composed language.

use crate::{Fragment, Has, Language, Layer, Syntax};
use std::fmt::{self, Debug, Formatter};
use std::sync::Arc;
use welltyped_core::with_stack;

/// A program in the language `L`. The constructors that `#[derive(Fragment)]` writes build one.
///
/// A tree is a shared, immutable handle, so cloning one is cheap. It may be of any depth.
#[must_use]
pub struct Tree<L: Language>(Arc<Stored<L>>);

struct Stored<L: Language> {
    /// `None` only while it is being dropped.
    layer: Option<Layer<L, Tree<L>>>,
    note: Option<L::Note>,
}

impl<L: Language> Drop for Stored<L> {
    fn drop(&mut self) {
        with_stack(|| self.layer = None);
    }
}

impl<L: Language> Tree<L> {
    /// The tree with `node` at its root.
    pub fn new<N: Syntax<Self>>(node: N) -> Self
    where
        L: Has<N::Fragment>,
    {
        Self::from_layer(L::inject::<Self>(node))
    }

    /// The tree with `layer` at its root. With [`Syntax::map`], it rebuilds a node of any fragment.
    pub fn from_layer(layer: Layer<L, Self>) -> Self {
        Self::noted(layer, None)
    }

    pub(crate) fn noted(layer: Layer<L, Self>, note: Option<L::Note>) -> Self {
        let layer = Some(layer);
        Tree(Arc::new(Stored { layer, note }))
    }

    /// The root node, if it belongs to the fragment `F`.
    #[inline]
    pub fn get<F: Fragment>(&self) -> Option<&F::Node<Self>>
    where
        L: Has<F>,
    {
        L::project::<Self>(self.layer())
    }

    /// The root node, whichever fragment it belongs to.
    #[inline]
    pub fn layer(&self) -> &Layer<L, Self> {
        self.0.layer.as_ref().expect("a live tree has a root")
    }

    /// The result that [`Tree::sequence`] recorded for the root, if its analysis ran there.
    #[inline]
    pub fn note(&self) -> Option<&L::Note> {
        self.0.note.as_ref()
    }

    /// Equal for two live trees only if they share their root.
    pub(crate) fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl<L: Language> Clone for Tree<L> {
    #[inline]
    fn clone(&self) -> Self {
        Tree(self.0.clone())
    }
}

/// Trees are equal when they have the same constructs and data. Notes are ignored.
impl<L: Language> PartialEq for Tree<L> {
    fn eq(&self, other: &Self) -> bool {
        with_stack(|| self.layer().eq_node(other.layer()))
    }
}

/// Prints as nested variants, such as `Add(Num(1), Num(2))`, always on one line.
impl<L: Language> Debug for Tree<L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // `{:#?}` is not passed on: its indenting writers nest, and would overflow the stack.
        with_stack(|| write!(f, "{}", fmt::from_fn(|f| self.layer().fmt_node(f))))
    }
}
