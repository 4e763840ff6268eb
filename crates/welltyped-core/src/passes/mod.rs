//! Passes over whole terms: substitution, traversal, rewriting, equality and the optimiser.
#![forbid(unsafe_code)]

pub(crate) mod equality;
pub(crate) mod optimise;
pub(crate) mod subtree;
pub(crate) mod traverse;

mod compile;
mod rewrite;
mod subst;

pub use optimise::{Inputs, Known, Varying};
pub use rewrite::{Rewritten, Rules, Stop};
pub use subst::Subst;
