//! What evaluating a term may do besides giving a value.

use crate::{Node, SomeRep};
use std::ops::BitOr;

/// A safe over-estimate of what a term or primitive does. Running out of a resource is not counted.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Effects(u8);

impl Effects {
    pub(crate) const NONE: Self = Effects(0);
    pub(crate) const FAULTS: Self = Effects(1);
    pub(crate) const ACTS: Self = Effects(2);
    pub(crate) const LOOPS: Self = Effects(4);
    pub(crate) const READS_MUTABLE: Self = Effects(8);
    /// May hand the host a function or a cell, and so something that outlives the run.
    pub(crate) const RETAINS: Self = Effects(16);
    /// Has a splice, a hole or another part that is still to be filled in.
    pub(crate) const HAS_GAPS: Self = Effects(32);
    /// Has a primitive that acts, perhaps in a function. Unlike `ACTS`, a call alone does not count.
    const HAS_ACTIONS: Self = Effects(64);

    /// Whether it may fault.
    pub fn may_fault(self) -> bool {
        self.has(Self::FAULTS)
    }

    /// Whether it may make, read or write a cell, or call an effectful host function.
    pub fn may_act(self) -> bool {
        self.has(Self::ACTS)
    }

    /// Whether it may loop or call a function, and so perhaps never end.
    pub fn may_loop(self) -> bool {
        self.has(Self::LOOPS)
    }

    /// Whether it reads or captures any `let mut` variable, its own included.
    /// For writes, see [`Term::assigned_reach`](crate::Term::assigned_reach).
    pub fn reads_mutable(self) -> bool {
        self.has(Self::READS_MUTABLE)
    }

    pub(crate) fn retains(self) -> bool {
        self.has(Self::RETAINS)
    }

    pub(crate) fn has_gaps(self) -> bool {
        self.has(Self::HAS_GAPS)
    }

    pub(crate) fn has_actions(self) -> bool {
        self.has(Self::HAS_ACTIONS)
    }

    fn has(self, flag: Self) -> bool {
        self.0 & flag.0 != 0
    }

    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    /// The effects of `node`, given those of all its children and of the last one.
    pub(crate) fn of_node<G, T>(
        node: &Node<'_, '_, G, T>,
        rep: &SomeRep,
        all: Self,
        last: Self,
    ) -> Self {
        let lasting = Self::RETAINS | Self::READS_MUTABLE | Self::HAS_GAPS | Self::HAS_ACTIONS;
        let of_closing = Effects(all.0 & lasting.0);
        let using = |prim: Self| all | prim | Self::HAS_ACTIONS.when(prim.may_act());
        match node {
            Node::Lit(_) => Self::RETAINS.when(rep.contents().has_handles()),
            Node::Var(_) | Node::If(..) => all,
            Node::Read(_) => Self::READS_MUTABLE,
            Node::Prim(prim, _) => using(prim.effects()),
            Node::Let(pat, ..) => all | Self::FAULTS.when(pat.is_refutable()),
            Node::Match(_, arms) => {
                let mut arms = arms.iter();
                let total = arms
                    .any(|arm| arm.open(|pat, guard, _| guard.is_none() && !pat.is_refutable()));
                all | Self::FAULTS.when(!total)
            }
            Node::Lambda(_) => of_closing,
            Node::Call(..) => all | Self::FAULTS | Self::ACTS | Self::LOOPS,
            Node::Rec(..) => of_closing | last,
            Node::Assign(_, place, prim, _) => {
                let indexes = place
                    .steps()
                    .iter()
                    .any(|step| matches!(step, crate::PlaceStep::Index(_)));
                using(prim.effects()) | Self::READS_MUTABLE | Self::FAULTS.when(indexes)
            }
            Node::While(..) => all | Self::LOOPS,
            Node::For(_, pat, ..) => all | Self::LOOPS | Self::FAULTS.when(pat.is_refutable()),
        }
    }
}

impl BitOr for Effects {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Effects(self.0 | other.0)
    }
}
