//! Where the variables of a piece of code go, in the term that is being linked.

use super::fragment::SomeCode;
use crate::support::List;
use std::collections::HashMap;

/// What one variable becomes.
#[derive(Clone)]
pub(super) enum Target {
    /// A binder of the output, by its de Bruijn level: the number of binders around it.
    Bound(usize),
    /// The free variable of the output with this index.
    Free(usize),
    /// Code that `subst` has put in its place, with the renaming of that code's own variables.
    Code(SomeCode, Renaming),
}

struct Slot {
    target: Target,
    /// The most binders of the output that this entry or one below it needs.
    depth: usize,
}

/// A target for every index: those in the list, and then the free variables from `beyond` on.
#[derive(Clone)]
pub(super) struct Renaming {
    list: List<Slot>,
    beyond: usize,
}

/// Equal for two live [`Renaming`] only if they are equal.
pub(super) type RenamingId = (usize, usize);

impl Renaming {
    pub const FREE: Self = Renaming {
        list: List::EMPTY,
        beyond: 0,
    };

    pub fn id(&self) -> RenamingId {
        (self.list.id(), self.beyond)
    }

    pub fn get(&self, index: usize) -> Target {
        match self.list.get(index) {
            Some(entry) => entry.target.clone(),
            None => Target::Free(self.beyond.saturating_add(index - self.list.len())),
        }
    }

    /// Without the `count` innermost.
    pub fn skip(&self, count: usize) -> Self {
        let past = count.saturating_sub(self.list.len());
        Renaming {
            list: self.list.skip(count - past).clone(),
            beyond: self.beyond.saturating_add(past),
        }
    }

    /// How many of the output's binders, from the outermost, the renaming can mention.
    pub fn depth(&self) -> usize {
        self.list.first().map_or(0, |entry| entry.depth)
    }
}

/// Hash-conses renamings, so that comparing two is cheap and shared code is linked only once.
#[derive(Default)]
pub(super) struct Interner {
    known: HashMap<(RenamingId, u8, usize, RenamingId), usize>,
    /// In the order made. Each holds only earlier ones, so dropping from the end never recurses.
    all: Vec<Renaming>,
}

impl Interner {
    pub fn push(&mut self, below: &Renaming, target: Target) -> Renaming {
        let (key, depth) = match &target {
            Target::Bound(level) => ((below.id(), 0, *level, (0, 0)), level + 1),
            Target::Free(index) => ((below.id(), 1, *index, (0, 0)), 0),
            Target::Code(code, renaming) => {
                ((below.id(), 2, code.id(), renaming.id()), renaming.depth())
            }
        };
        let position = *self.known.entry(key).or_insert_with(|| {
            let entry = Slot {
                target,
                depth: depth.max(below.depth()),
            };
            self.all.push(Renaming {
                list: below.list.push(entry),
                beyond: below.beyond,
            });
            self.all.len() - 1
        });
        self.all[position].clone()
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }
}

impl Drop for Interner {
    fn drop(&mut self) {
        while self.all.pop().is_some() {}
    }
}
