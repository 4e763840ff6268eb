//! Folding a tree whose subtrees may be shared, without recursion.

use std::collections::HashMap;
use std::hash::Hash;

/// A subterm up to this size costs less to visit again than to remember. Every larger one is
/// remembered, so the work still follows the distinct nodes.
pub(crate) const SMALL: u64 = 16;

/// A handle to a node of a directed acyclic graph.
pub(crate) trait Dag: Sized {
    type Key: Hash + Eq;

    /// What tells this node from every other live one, if it is worth remembering.
    fn key(&self) -> Option<Self::Key>;

    /// Its children, in order.
    fn parts(&self) -> Vec<Self>;
}

/// The answers for the nodes folded so far. The nodes are kept so that their keys stay theirs.
pub(crate) struct Folder<N: Dag, R>(HashMap<N::Key, (N, R)>);

impl<N: Dag, R> Default for Folder<N, R> {
    fn default() -> Self {
        Folder(HashMap::new())
    }
}

impl<N: Dag, R: Clone> Folder<N, R> {
    /// Combines each node with the answers for its children, once for each key.
    pub fn try_fold<E>(
        &mut self,
        root: N,
        mut combine: impl FnMut(&N, &[R]) -> Result<R, E>,
    ) -> Result<R, E> {
        let mut answers: Vec<R> = Vec::new();
        // A node whose children are under way has the position of their first answer.
        let mut pending = vec![(root, None)];
        while let Some((node, first)) = pending.pop() {
            if let Some(first) = first {
                let answer = combine(&node, &answers[first..])?;
                answers.truncate(first);
                if let Some(key) = node.key() {
                    self.0.insert(key, (node, answer.clone()));
                }
                answers.push(answer);
            } else if let Some((_, answer)) = node.key().and_then(|key| self.0.get(&key)) {
                answers.push(answer.clone());
            } else {
                let parts = node.parts();
                pending.push((node, Some(answers.len())));
                pending.extend(parts.into_iter().rev().map(|part| (part, None)));
            }
        }
        Ok(answers.swap_remove(0))
    }

    /// [`Folder::try_fold`], where nothing can fail.
    pub fn fold(&mut self, root: N, mut combine: impl FnMut(&N, &[R]) -> R) -> R {
        let Ok(answer) = self.try_fold(root, |node, parts| {
            Ok::<_, std::convert::Infallible>(combine(node, parts))
        });
        answer
    }
}

/// Folds one graph.
pub(crate) fn fold<N: Dag, R: Clone>(root: N, combine: impl FnMut(&N, &[R]) -> R) -> R {
    Folder::default().fold(root, combine)
}
