//! The built-in primitives, typed. Apply one to build a term, or look for one in a term.

mod fields;
mod operators;

pub use super::primitives::table::*;
pub use super::primitives::{Container, Number, Scalar, Sequence, contains};
pub use crate::runtime::{Comparison, Notation, Op, ScalarOp};
pub use fields::*;
pub use operators::*;
