//! Text to typed terms for welltyped, with diagnostics.
//!
//! Depend on the `welltyped` crate, which re-exports what users need of this one.
//!
//! Loading has three steps. The parser gives a surface tree. `infer` resolves its names, finds
//! its types by unification, and reduces it to the few forms of `resolved`. `elaborate` then
//! builds the term with the core's checked constructors, so a mistake in inference can reject a
//! program, but can never give an ill-typed term.
#![forbid(unsafe_code)]

pub mod session;

mod builtins;
mod diagnostic;
mod elaborate;
mod expand;
mod infer;
mod loader;
mod render;
mod resolved;
mod staged;
mod suggest;
mod types;

pub use diagnostic::{Diagnostic, DiagnosticKind};
pub use loader::Loader;
