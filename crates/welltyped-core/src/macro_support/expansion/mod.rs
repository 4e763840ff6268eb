//! What `term!` expands to. Not part of the stable interface.
//!
//! Each function is a combinator whose signature is its typing rule, so rustc checks the types,
//! and each binder is a Rust variable. The environment under the macro's own binders is a value, a
//! [`Here`], and not a type. As a type it would cost one instance of every combinator per binder,
//! stop a generator from recursing under one, and fill each error with `HCons`. The kernel does not
//! trust any of this: a wrong call panics.
//!
//! Operands come in a tuple because rustc reports a mismatch there at the operand alone, with no
//! word about the function that takes it.

mod annotation;
mod binders;
mod code;
mod data;
mod environment;
mod expr;
mod matching;
mod pattern;
mod place;
mod quote;
mod splice;

pub use self::{annotation::*, code::*, environment::*, matching::*, quote::*};
pub use self::{binders::*, data::*, expr::*, pattern::*, place::*, splice::*};
pub use crate::language::primitives::BuiltIn;
pub use crate::language::{op, pat};
pub use crate::runtime::SomeScope as Here;
pub use crate::runtime::{Code, Dyn, Either, Fun, Ref};
pub use frunk::{HCons, HNil};
pub use std::{option::Option, string::String, vec::Vec};

/// Unwraps a step that cannot fail in an expansion that rustc accepted.
#[track_caller]
fn checked<T>(step: Option<T>) -> T {
    step.expect("rustc has checked this term")
}
