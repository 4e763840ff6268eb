//! The variables of a term, for a pass that has no [`Scope`](super::Scope) for its environment.

use super::{Binder, Binders, Binding, Extends, Hidden, Node, RawTerm, SomeRep, Term};
use crate::list::List;
use crate::stack::with_stack;
use std::collections::{BTreeMap, HashSet};

indexed! {
    /// The variables by which `H` extends `G`. Adding one takes constant time.
    pub(crate) struct Locals<G, H>(List<Binder>);
}

impl<G> Locals<G, G> {
    pub const NONE: Self = Locals::assume(List::EMPTY);
}

impl<G, H> Locals<G, H> {
    pub fn extension(&self) -> Extends<G, H> {
        Extends::assume(self.0.len())
    }

    pub fn enter<K>(&self, binders: &Binders<H, K>) -> Locals<G, K> {
        let binders = binders.list().iter().cloned();
        Locals::assume(binders.fold(self.0.clone(), |list, binder| list.push(binder)))
    }

    /// The variable at `position`, counting from the outermost.
    pub fn get(&self, position: usize) -> Option<Binding<H>> {
        let index = self.0.len().checked_sub(position)?.checked_sub(1)?;
        Some(Binding::assume((index, self.0.get(index)?.clone())))
    }
}

impl<G, T> Term<G, T> {
    /// The variables that the term uses, by index. They have no names.
    pub(crate) fn free_bindings(&self) -> BTreeMap<usize, Binding<G>> {
        let mut search = Search {
            found: BTreeMap::new(),
            most: self.reach(),
            seen: HashSet::new(),
        };
        search.visit(&self.0, 0, 0);
        let binding = |(index, binder)| (index, Binding::assume((index, binder)));
        search.found.into_iter().map(binding).collect()
    }
}

struct Search {
    found: BTreeMap<usize, Binder>,
    most: usize,
    seen: HashSet<[usize; 3]>,
}

impl Search {
    /// The term's index `i` is bound if it is below `bound`, and is otherwise `i - bound + skipped`.
    fn visit(&mut self, term: &RawTerm, bound: usize, skipped: usize) {
        let term = Term::<Hidden<'_>, Hidden<'_>>::assume_ref(term);
        if term.reach() <= bound
            || self.found.len() == self.most
            || (term.size() > 16 && !self.seen.insert([term.id(), bound, skipped]))
        {
            return;
        }
        with_stack(|| {
            let weakened = term.as_weakened(|inner, by| {
                let beyond = by.0.saturating_sub(bound);
                self.visit(&inner.0, bound.saturating_sub(by.0), skipped + beyond);
            });
            if weakened.is_none() {
                term.open(|node| {
                    if let Some(index) = node.variable().and_then(|it| it.checked_sub(bound)) {
                        let entry = self.found.entry(index + skipped);
                        entry.or_insert_with(|| binder_of(node, term.rep()));
                    }
                    node.children(|child, binders| self.visit(child, bound + binders, skipped));
                });
            }
        });
    }
}

/// The entry of the variable that `node`, of type `rep`, names.
fn binder_of<G, T>(node: &Node<'_, '_, G, T>, rep: &SomeRep) -> Binder {
    let rep = match node {
        Node::Assign(_, place, ..) => place.with_root(|_, rep| rep.0.clone()),
        _ => rep.clone(),
    };
    Binder {
        mutable: !matches!(node, Node::Var(_)),
        ..Binder::new("", rep)
    }
}
