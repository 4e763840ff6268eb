//! What the verifier knows about every local at one line, in a form that is cheap to copy and join.
//!
//! A function can have a million locals and as many labels, so a copy of all locals at each label
//! would be quadratic. A state is instead a persistent trie: a snapshot is its root, a write copies
//! one path, and a join skips every subtree that its sides share.

use crate::ir::Local;
use std::ops::Range;

/// What may be true of a local. The numbers are: may be empty, may own a value, the complement of
/// its first possible variant, and one past its last. Larger says less, so a join is a maximum.
#[derive(Clone, Copy, PartialEq)]
pub struct Facts([u32; 4]);

impl Facts {
    /// Never written, or moved out of, or released.
    pub const EMPTY: Facts = Facts([1, 0, u32::MAX, u32::MAX]);

    /// Written, with a value whose variant is one of `variants`.
    pub fn full(is_owned: bool, variants: Range<u32>) -> Self {
        match variants.is_empty() {
            true => Facts([0, is_owned.into(), 0, 0]),
            false => Facts([0, is_owned.into(), !variants.start, variants.end]),
        }
    }

    pub fn may_be_empty(self) -> bool {
        self.0[0] == 1
    }

    pub fn may_own(self) -> bool {
        self.0[1] == 1
    }

    pub fn variants(self) -> Range<u32> {
        !self.0[2]..self.0[3]
    }
}

/// The root of a trie.
pub type State = u32;

/// The positions of 16 children or, at the lowest level, the facts of 4 locals.
type Node = [u32; 16];

/// The nodes of all of one function's states.
pub struct States {
    nodes: Vec<Node>,
    /// The levels above the lowest.
    height: u32,
    /// The nodes before this one may be part of a snapshot, so they never change.
    frozen: u32,
    current: State,
    /// The latest state in which no local owned a value.
    returned: State,
}

impl States {
    /// Starts with every local empty.
    pub fn new(locals: usize) -> Self {
        let height = (locals.saturating_sub(1) / 4)
            .checked_ilog(16)
            .map_or(0, |log| log + 1);
        let mut nodes = Vec::with_capacity(16);
        nodes.push(std::array::from_fn(|cell| Facts::EMPTY.0[cell % 4]));
        nodes.extend((0..height).map(|child| [child; 16]));
        States {
            nodes,
            height,
            frozen: height + 1,
            current: height,
            returned: height,
        }
    }

    pub fn snapshot(&mut self) -> State {
        self.frozen = self.nodes.len() as u32;
        self.current
    }

    pub fn restore(&mut self, snapshot: State) {
        self.current = snapshot;
    }

    pub fn get(&self, local: Local) -> Facts {
        let descend = |node: u32, level| self.nodes[node as usize][child(local, level)];
        let leaf = (0..self.height).rev().fold(self.current, descend);
        Facts(self.nodes[leaf as usize].as_chunks().0[local.0 % 4])
    }

    pub fn set(&mut self, local: Local, facts: Facts) {
        if self.get(local) == facts {
            return;
        }
        self.current = self.thaw(self.current);
        let mut node = self.current as usize;
        for level in (0..self.height).rev() {
            let below = self.thaw(self.nodes[node][child(local, level)]);
            self.nodes[node][child(local, level)] = below;
            node = below as usize;
        }
        self.nodes[node].as_chunks_mut().0[local.0 % 4] = facts.0;
    }

    /// A local that may own a value. Asking costs only what has changed since the last time.
    pub fn any_owner(&mut self) -> Option<Local> {
        let state = self.snapshot();
        let clean = std::mem::replace(&mut self.returned, state);
        self.owner_at(self.height, clean, state).map(Local)
    }

    fn owner_at(&self, level: u32, clean: u32, node: u32) -> Option<usize> {
        let [cleans, cells] = [clean, node].map(|node| &self.nodes[node as usize]);
        if level == 0 {
            let (locals, _) = cells.as_chunks();
            return locals.iter().position(|&it| Facts(it).may_own());
        }
        (0..16)
            .filter(|&it| cells[it] != cleans[it])
            .find_map(|it| {
                Some(it << (4 * level - 2) | self.owner_at(level - 1, cleans[it], cells[it])?)
            })
    }

    /// `node`, or a copy of it that may change.
    fn thaw(&mut self, node: u32) -> u32 {
        if node >= self.frozen {
            node
        } else {
            self.add(self.nodes[node as usize])
        }
    }

    fn add(&mut self, node: Node) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    /// Joins the snapshot `new` into `old`, and says whether any fact changed. `old` already
    /// covers `latest`, so the work is only what has changed since that.
    pub fn join(&mut self, old: State, latest: State, new: State) -> (State, bool) {
        let joined = self.join_at(self.height, old, latest, new);
        self.snapshot();
        joined
    }

    fn join_at(&mut self, level: u32, old: u32, latest: u32, new: u32) -> (u32, bool) {
        if new == old || new == latest {
            return (old, false);
        }
        let [olds, latests, news] = [old, latest, new].map(|node| self.nodes[node as usize]);
        let (mut joined, mut grew) = (olds, false);
        for cell in (0..16).filter(|&cell| news[cell] != olds[cell]) {
            let (wider, is_wider) = match level {
                0 => (news[cell].max(olds[cell]), news[cell] > olds[cell]),
                _ => self.join_at(level - 1, olds[cell], latests[cell], news[cell]),
            };
            (joined[cell], grew) = (wider, grew | is_wider);
        }
        // Of two equal nodes the older is kept, since more states share it.
        let node = match (joined == olds, joined == news) {
            (true, true) => old.min(new),
            (true, false) => old,
            (false, true) => new,
            (false, false) => self.add(joined),
        };
        (node, grew)
    }
}

fn child(local: Local, level: u32) -> usize {
    (local.0 >> (2 + 4 * level)) % 16
}
