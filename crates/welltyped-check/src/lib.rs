//! Text to typed terms for welltyped, with diagnostics.
//!
//! Depend on the `welltyped` crate, which re-exports what users need of this one.
//!
//! Loading has three steps. The parser gives a surface tree. `infer` resolves its names, finds
//! its types by unification, and reduces it to the few forms of `resolved`. `elaborate` then
//! builds the term with the core's checked constructors, so a mistake in inference can reject a
//! program, but can never give an ill-typed term.
//!
//! A module imports only from those above it:
//!
//! | module | holds |
//! | --- | --- |
//! | `diagnostic` | errors, and how they print |
//! | `suggest` | "did you mean" |
//! | `builtins` | the primitives and constants that every program can name |
//! | `types` | types with unknown parts, and unification |
//! | `resolved` | the program that inference gives |
//! | `infer` | name resolution and type inference |
//! | `elaborate` | from that program to a typed term |
//! | `expand` | running the splices that stand outside any quote |
//! | `loader` | the public way in, which drives those three |
//! | `session` | text that arrives entry by entry |
#![forbid(unsafe_code)]

pub mod session;

mod builtins;
mod diagnostic;
mod elaborate;
mod expand;
mod infer;
mod loader;
mod resolved;
mod suggest;
mod types;

pub use diagnostic::{Diagnostic, DiagnosticKind};
pub use loader::Loader;
