//! Values during lowering, and who must free their locals.

use super::Lowering;
use crate::ir::{Decl, FunctionId, Instr, Kind, Local, MAX_LEAVES, Operand};
use smallvec::SmallVec;
use std::collections::HashSet;
use std::ops::Range;
use welltyped_core::SomeRep;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ownership {
    /// A fresh local. Whoever gets the leaf must release it or pass it on.
    Temporary,
    /// A constant, or a local that a scope keeps and nothing changes.
    Fixed,
    /// The local of a `let mut` variable, which the next assignment may overwrite.
    Mutable,
}

/// One word or boxed value. An unboxed `(i64, String)` has two leaves.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub operand: Operand,
    pub ownership: Ownership,
}

impl Leaf {
    pub fn fixed(operand: impl Into<Operand>) -> Self {
        Leaf {
            operand: operand.into(),
            ownership: Ownership::Fixed,
        }
    }

    pub fn constant(bits: u64) -> Self {
        Leaf::fixed(Operand::Const(bits))
    }

    pub fn temporary(local: Local) -> Self {
        Leaf {
            operand: local.into(),
            ownership: Ownership::Temporary,
        }
    }

    pub fn local(self) -> Option<Local> {
        match self.operand {
            Operand::Local(local) => Some(local),
            Operand::Const(_) => None,
        }
    }

    fn as_temporary(self) -> Option<Local> {
        self.local()
            .filter(|_| self.ownership == Ownership::Temporary)
    }

    /// The same leaf, without the duty to release it.
    pub fn alias(self) -> Self {
        self.as_temporary().map_or(self, Leaf::fixed)
    }
}

pub fn operands<'l>(leaves: impl IntoIterator<Item = &'l Leaf>) -> Box<[Operand]> {
    leaves.into_iter().map(|leaf| leaf.operand).collect()
}

/// A function whose code is known.
#[derive(Clone, Copy)]
pub struct Known {
    pub function: FunctionId,
    /// Whether its one leaf is a closure. Otherwise its leaves are its last arguments.
    pub has_closure: bool,
}

/// A lowered value: its leaves, in its type's layout. A known function has its captures instead.
#[derive(Clone, Default)]
#[must_use]
pub struct Val {
    pub leaves: SmallVec<[Leaf; 2]>,
    pub known: Option<Known>,
}

impl From<Leaf> for Val {
    fn from(leaf: Leaf) -> Self {
        Val::from_iter([leaf])
    }
}

impl FromIterator<Leaf> for Val {
    fn from_iter<I: IntoIterator<Item = Leaf>>(leaves: I) -> Self {
        Val {
            leaves: leaves.into_iter().collect(),
            known: None,
        }
    }
}

impl Val {
    /// The first leaf: all of a scalar or a boxed value, and the index of a variant.
    pub fn head(&self) -> Leaf {
        self.leaves[0]
    }

    /// The known `function`, whose captures or closure these leaves are.
    pub fn captured_by(mut self, function: FunctionId, has_closure: bool) -> Val {
        self.known = Some(Known {
            function,
            has_closure,
        });
        self
    }

    pub fn alias(&self) -> Val {
        self.clone().map(Leaf::alias)
    }

    pub fn part(&self, span: Range<usize>) -> Val {
        self.leaves[span].iter().copied().collect()
    }

    pub fn map(mut self, mut change: impl FnMut(Leaf) -> Leaf) -> Val {
        for leaf in &mut self.leaves {
            *leaf = change(*leaf);
        }
        self
    }

    pub fn locals(&self) -> SmallVec<[Local; MAX_LEAVES]> {
        self.leaves.iter().filter_map(|leaf| leaf.local()).collect()
    }
}

impl Lowering {
    /// Fresh locals for a value of type `rep`.
    pub(super) fn temporaries(&mut self, rep: &SomeRep) -> Val {
        let leaves = self.layouts.of(rep).leaves.into_iter();
        leaves
            .map(|decl| Leaf::temporary(self.body.local(decl)))
            .collect()
    }

    /// A fresh local that the instruction from `write` fills.
    pub(super) fn compute(&mut self, decl: Decl, write: impl FnOnce(Local) -> Instr) -> Leaf {
        let local = self.body.local(decl);
        self.emit(write(local));
        Leaf::temporary(local)
    }

    pub(super) fn release(&mut self, leaves: impl IntoIterator<Item = Leaf>) {
        for local in leaves.into_iter().filter_map(Leaf::as_temporary) {
            if self.body.kind(local) == Kind::Owned {
                self.emit(Instr::Clear(local));
            }
            self.body.recycle(local);
        }
    }

    /// `leaf` as a temporary that is declared as `decl`.
    pub(super) fn own(&mut self, leaf: Leaf, decl: Decl) -> Local {
        if let Some(local) = leaf.as_temporary()
            && self.body.kind(local) == decl.kind
        {
            return local;
        }
        let local = self.body.local(decl);
        self.emit(Instr::Copy(local, leaf.operand));
        self.release([leaf]);
        local
    }

    /// A temporary copy of a leaf that is not one.
    pub(super) fn duplicate(&mut self, leaf: Leaf) -> Leaf {
        leaf.local().map_or(leaf, |local| {
            Leaf::temporary(self.own(leaf, self.body.decl(local)))
        })
    }

    /// Runs `lower` on a local that holds the boxed value `leaf`, and then releases it.
    pub(super) fn consume<R>(
        &mut self,
        leaf: Leaf,
        lower: impl FnOnce(&mut Self, Local) -> R,
    ) -> R {
        let (leaf, local) = match leaf.local() {
            Some(local) => (leaf, local),
            None => {
                // A constant has no parts, so this code is dead and the type does not matter.
                let local = self.own(leaf, Decl::new(Kind::Borrowed, SomeRep::UNIT));
                (Leaf::temporary(local), local)
            }
        };
        let lowered = lower(self, local);
        self.release([leaf]);
        lowered
    }

    /// If `needed`, copies `value` out of `let mut` variables, so that a later assignment cannot
    /// change it, as in `(x, { x += 1; x })`.
    pub(super) fn snapshot_if(&mut self, needed: bool, value: Val) -> Val {
        value.map(|leaf| match leaf.ownership {
            Ownership::Mutable if needed => self.duplicate(leaf),
            _ => leaf,
        })
    }

    /// Makes the current scope own `value`, and so release it at its end.
    pub(super) fn hold(&mut self, value: Val) -> Val {
        for local in value.leaves.iter().filter_map(|leaf| leaf.as_temporary()) {
            match self.body.kind(local) {
                Kind::Owned => self.body.held.push(local),
                _ => self.body.held_unowned.push(local),
            }
        }
        value.alias()
    }

    /// Lowers a scope, and releases its locals, except those that it moves into its result.
    pub(super) fn scoped(&mut self, lower: impl FnOnce(&mut Self) -> Val) -> Val {
        let mark = self.body.mark();
        let mut taken: SmallVec<[Local; MAX_LEAVES]> = SmallVec::new();
        let result = lower(self).map(|leaf| {
            let Some(local) = leaf.local() else {
                return leaf;
            };
            let (held, start) = match self.body.kind(local) {
                Kind::Owned => (&mut self.body.held, mark.held),
                _ => (&mut self.body.held_unowned, mark.held_unowned),
            };
            match held[start..].iter().position(|&it| it == local) {
                Some(position) => {
                    taken.push(held.remove(start + position));
                    Leaf::temporary(local)
                }
                None if taken.contains(&local) => self.duplicate(leaf),
                None => leaf,
            }
        });
        self.clear_since(mark);
        self.body.leave(mark);
        result
    }

    /// Writes `leaves` to locals that hold nothing.
    pub(super) fn fill(&mut self, targets: &[Local], leaves: &[Leaf]) {
        for (&target, &leaf) in targets.iter().zip(leaves).rev() {
            self.write(target, leaf);
        }
    }

    /// A parallel move: replaces what `targets` hold by `leaves`, which may be some of the targets.
    pub(super) fn overwrite(&mut self, targets: &[Local], leaves: &[Leaf]) {
        let mut moves = Vec::from_iter(targets.iter().copied().zip(leaves.iter().copied()));
        moves.retain(|(target, leaf)| leaf.local() != Some(*target));
        // The last value to be computed can often be computed in place.
        if let Some(&(target, leaf)) = moves.last()
            && moves.iter().all(|(_, other)| other.local() != Some(target))
            && self.redirect(target, leaf)
        {
            moves.pop();
        }
        let mut written: HashSet<Local> = HashSet::new();
        for (target, leaf) in &mut moves {
            if leaf.local().is_some_and(|source| written.contains(&source)) {
                *leaf = self.duplicate(*leaf);
            }
            written.insert(*target);
        }
        for (target, leaf) in moves {
            if self.body.kind(target) == Kind::Owned {
                self.emit(Instr::Clear(target));
            }
            self.write(target, leaf);
        }
    }

    fn write(&mut self, target: Local, leaf: Leaf) {
        if self.redirect(target, leaf) {
            return;
        }
        match leaf.as_temporary() {
            Some(source) if [source, target].map(|it| self.body.kind(it)) == [Kind::Owned; 2] => {
                self.emit(Instr::Move(target, source));
                self.body.recycle(source);
            }
            _ => {
                self.emit(Instr::Copy(target, leaf.operand));
                self.release([leaf]);
            }
        }
    }

    /// If the last instruction computes the word `leaf`, makes it write to `target` instead.
    fn redirect(&mut self, target: Local, leaf: Leaf) -> bool {
        let kind = self.body.kind(target);
        let source = leaf.as_temporary().filter(|&it| self.body.kind(it) == kind);
        let written = match self.body.lines.last_mut().map(|line| &mut line.instr) {
            Some(
                Instr::Scalar(it, ..)
                | Instr::Element(it, ..)
                | Instr::Len(it, _)
                | Instr::Field(it, ..),
            ) => it,
            Some(Instr::Call(results, ..)) if results.len() == 1 => &mut results[0],
            _ => return false,
        };
        let Some(source) = source.filter(|it| it == written && kind.is_word()) else {
            return false;
        };
        *written = target;
        self.body.recycle(source);
        true
    }
}
