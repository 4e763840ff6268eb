//! What evaluating a term may do besides giving a value.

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
    pub(crate) const HAS_PLACEHOLDERS: Self = Effects(32);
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

    /// Whether it holds a function, a cell or a staging form that can outlive a run.
    #[doc(hidden)]
    pub fn retains(self) -> bool {
        self.has(Self::RETAINS)
    }

    pub(crate) fn has_placeholders(self) -> bool {
        self.has(Self::HAS_PLACEHOLDERS)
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

    /// The effects of making a closure whose body has these: it runs nothing, but holds the same.
    pub(crate) fn latent(self) -> Self {
        let kept = Self::RETAINS | Self::READS_MUTABLE | Self::HAS_PLACEHOLDERS | Self::HAS_ACTIONS;
        Effects(self.0 & kept.0)
    }

    /// The effects of applying a primitive that has these.
    pub(crate) fn applied(self) -> Self {
        self | Self::HAS_ACTIONS.when(self.may_act())
    }
}

impl BitOr for Effects {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Effects(self.0 | other.0)
    }
}
