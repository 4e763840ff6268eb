//! Data structures and helpers that know nothing of terms or types.
#![forbid(unsafe_code)]

pub(crate) mod dag;
mod levels;
mod list;
mod location;
mod stack;

pub(crate) use self::{dag::*, levels::*, list::*};
pub use self::{location::*, stack::*};
