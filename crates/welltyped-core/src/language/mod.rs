//! The language on top of the kernel: primitives, combinators, host functions and libraries.
//!
//! All of it is safe code. It builds on the kernel's typing rules and adds none.
#![forbid(unsafe_code)]

pub mod build;
pub mod host;
pub mod op;
pub mod pat;

pub(crate) mod parts;
pub(crate) mod primitives;
pub(crate) mod rebuild;
pub(crate) mod rename;
pub(crate) mod show;

mod checked;
mod code;
mod compare;
mod definitions;
mod derived;
mod index;
mod library;
mod overload;
mod scopes;

pub(crate) use code::CodeValue;
pub use definitions::Definitions;
pub use index::{Lookup, Skip};
pub use library::Library;
pub use overload::IntoTerm;
pub use parts::{Fields, Variants};
pub use scopes::Environment;
