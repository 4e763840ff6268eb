//! `sequence`: one analysis's results, left on the tree for the next.
//!
//! The results go into the tree, and not into a table beside it, so that they travel with a
//! function's body wherever an evaluator takes it. A shared subtree can have a different result at
//! each place where it occurs, so the first analysis runs on a copy that shares nothing.

use crate::{Analysis, Fold, Fragment, Has, Language, Layer, Outcome, Semantics, Syntax, Tree};
use std::cell::RefCell;
use std::collections::HashMap;
use std::marker::PhantomData;
use welltyped_core::with_stack;

/// The language `L`, with a note of type `T` on its nodes. [`Tree::sequence`] makes its trees.
#[derive(Debug)]
pub struct Noted<L, T>(PhantomData<fn() -> (L, T)>);

impl<L: Language, T: Clone> Language for Noted<L, T> {
    type Fragments = L::Fragments;
    type Note = T;
}

impl<F: Fragment, L: Has<F>, T: Clone> Has<F> for Noted<L, T> {
    #[inline]
    fn inject<X>(node: F::Node<X>) -> Layer<L, X> {
        L::inject::<X>(node)
    }

    #[inline]
    fn project<X>(layer: &Layer<L, X>) -> Option<&F::Node<X>> {
        L::project::<X>(layer)
    }
}

impl<L: Language> Tree<L> {
    /// Runs `first` to its end, and gives the same tree with its result noted at each node, for a
    /// second analysis to fold.
    ///
    /// The second one finds a node's result in `fold.tree().note()`, and a child's in
    /// `child.note()`. A node that `first` skipped has no note, and one that it ran several times
    /// has the last result. Earlier notes are replaced.
    ///
    /// # Errors
    /// Whatever the algebras of `first` give.
    pub fn sequence<A: Analysis<Output: Clone>>(
        &self,
        semantics: &impl Semantics<L, A>,
        first: &mut A,
    ) -> Result<Tree<Noted<L, A::Output>>, A::Error> {
        let mut results = HashMap::new();
        let copy = self.unshared(&mut results);
        let results = RefCell::new(results);
        let recording = Recording { semantics, results };
        copy.fold_with(&recording, first)?;
        Ok(copy.with_notes(&mut recording.results.into_inner()))
    }

    /// A copy, with an empty slot in `results` for each of its nodes.
    fn unshared<T>(&self, results: &mut Results<T>) -> Self {
        let layer = with_stack(|| self.layer().map(|child| child.unshared(results)));
        let copy = Tree::noted(layer, self.note().cloned());
        results.insert(copy.id(), None);
        copy
    }

    fn with_notes<T: Clone>(&self, results: &mut Results<T>) -> Tree<Noted<L, T>> {
        let layer = with_stack(|| self.layer().map(|child| child.with_notes(results)));
        Tree::noted(layer, results.remove(&self.id()).flatten())
    }
}

type Results<T> = HashMap<usize, Option<T>>;

struct Recording<'s, S, T> {
    semantics: &'s S,
    results: RefCell<Results<T>>,
}

impl<L, A, S> Semantics<L, A> for Recording<'_, S, A::Output>
where
    L: Language,
    A: Analysis<Output: Clone>,
    S: Semantics<L, A>,
{
    fn step(&self, tree: &Tree<L>, fold: &mut impl Fold<L, A>) -> Outcome<A> {
        let output = self.semantics.step(tree, fold)?;
        if let Some(slot) = self.results.borrow_mut().get_mut(&tree.id()) {
            *slot = Some(output.clone());
        }
        Ok(output)
    }
}
