//! One walk before importing a term: its size, its shared subterms, and whether it updates in place.

use super::builder::is_large;
use crate::kernel::{AnyTerm, Node, Term};
use crate::support::with_stack;
use rustc_hash::FxHashSet;

/// A shared subterm up to this size is simply copied.
pub(super) const COPIED: u64 = 16;

#[derive(Default)]
pub(super) struct Statistics {
    /// The size of the term, counting a large shared subterm once.
    pub nodes: u64,
    /// The large subterms that occur more than once, or none if copying them all is affordable.
    pub shared: FxHashSet<usize>,
    /// Whether any assignment is to a variable that may hold a vector or string.
    pub updates_in_place: bool,
    seen: FxHashSet<usize>,
}

impl Statistics {
    pub fn of<G, T>(term: &Term<G, T>) -> Self {
        let mut statistics = Statistics::default();
        AnyTerm::from(term).open(|term| statistics.visit(term, false));
        if term.size() <= statistics.nodes + statistics.nodes / 2 + super::SLACK / 4 {
            statistics.shared.clear();
        }
        statistics
    }

    /// `holder_is_shared` says that the term may be met again even if it has only one handle,
    /// because the function or weakening that holds it has several.
    fn visit<G, T>(&mut self, term: &Term<G, T>, holder_is_shared: bool) {
        let may_recur = holder_is_shared || term.is_shared();
        let weakened = term.as_weakened(|inner, _| self.visit(inner, may_recur));
        if weakened.is_some() {
            return;
        }
        self.nodes += 1;
        if may_recur && term.size() > COPIED && !self.seen.insert(term.id()) {
            self.shared.insert(term.id());
            return;
        }
        term.open(|node| {
            if let Node::Assign(_, place, ..) = node {
                self.updates_in_place |= place.with_root(|_, rep| is_large(rep));
            }
            // Several nodes can hold one function.
            let has_functions = matches!(node, Node::Lambda(_) | Node::Rec(..));
            with_stack(|| {
                node.for_each_child(|child, _| child.open(|it| self.visit(it, has_functions)));
            });
        });
    }
}
