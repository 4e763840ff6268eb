//! Equality and hashing of terms, up to the names of binders.
//!
//! One difference anywhere settles a comparison, so a pair of nodes can be taken as equal from the
//! moment it is first met. The pairs are merged into classes, as in Hopcroft and Karp's test for
//! automata, and a pair within one class is skipped. The work then follows the distinct nodes,
//! however differently the two terms are shared.

use crate::kernel::{Is, SomeTerm, Term};
use crate::passes::subtree::{Key, Subtree};
use crate::support::{Dag, fold};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Nodes that are taken to be equal.
#[derive(Default)]
struct Classes {
    /// The nodes are kept so that their keys stay theirs.
    members: HashMap<Key, (Subtree, usize)>,
    parents: Vec<usize>,
}

impl Classes {
    fn find(&mut self, key: Key, part: &Subtree) -> usize {
        let parents = &mut self.parents;
        let &mut (_, mut at) = self.members.entry(key).or_insert_with(|| {
            parents.push(parents.len());
            (part.clone(), parents.len() - 1)
        });
        while parents[at] != at {
            parents[at] = parents[parents[at]];
            at = parents[at];
        }
        at
    }

    /// Merges the classes of `a` and `b`, and tells whether they were one already.
    fn merge(&mut self, a: &Subtree, b: &Subtree) -> bool {
        let Some((first, second)) = a.key().zip(b.key()) else {
            return false;
        };
        let (a, b) = (self.find(first, a), self.find(second, b));
        self.parents[a] = b;
        a == b
    }
}

pub(crate) fn equal(a: Subtree, b: Subtree) -> bool {
    let (mut classes, mut pending) = (Classes::default(), vec![(a, b)]);
    while let Some((a, b)) = pending.pop() {
        if classes.merge(&a, &b) {
            continue;
        }
        if a.rep() != b.rep() || a.label() != b.label() {
            return false;
        }
        let (a, b) = (a.parts(), b.parts());
        if a.len() != b.len() {
            return false;
        }
        pending.extend(a.into_iter().zip(b).rev());
    }
    true
}

impl<G, T> Term<G, T> {
    /// Proof that the two terms have the same type, if they are equal.
    ///
    /// ```
    /// # use welltyped_core as welltyped;
    /// use welltyped::{HNil, Term, build::lit};
    ///
    /// fn is_zero<T>(term: &Term<HNil, T>) -> Option<&Term<HNil, i64>> {
    ///     term.equals(&lit(0)).map(|same| term.cast(same))
    /// }
    /// assert!(is_zero(&lit(0)).is_some() && is_zero(&lit(0.0)).is_none());
    /// ```
    pub fn equals<U>(&self, other: &Term<G, U>) -> Option<Is<T, U>> {
        let same = self.rep().equals(other.rep())?;
        equal(self.into(), other.into()).then_some(same)
    }
}

/// Terms are equal if they differ only in the names of binders, in locations and in sharing.
///
/// A constant equals the constructors that spell it out. All NaNs are equal, and the two zeros are
/// not. An embedded function or cell equals only itself.
impl<G, T> PartialEq for Term<G, T> {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other).is_some()
    }
}

impl<G, T> Eq for Term<G, T> {}

/// It visits each distinct node, and is not the same from one process to the next.
impl<G, T> Hash for Term<G, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(fold(Subtree::from(self), |part, parts: &[u64]| {
            let mut hasher = DefaultHasher::new();
            (part.label(), part.rep(), parts).hash(&mut hasher);
            hasher.finish()
        }));
    }
}

impl<G> PartialEq for SomeTerm<G> {
    fn eq(&self, other: &Self) -> bool {
        self.open(|a| other.open(|b| a.equals(b).is_some()))
    }
}

impl<G> Eq for SomeTerm<G> {}

impl<G> Hash for SomeTerm<G> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.open(|term| term.hash(state));
    }
}
