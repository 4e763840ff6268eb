//! Lowering, and the closure compiler, of welltyped.
//!
//! Depend on the `welltyped` crate, which re-exports what users need of this one.

mod batch;
mod closures;
#[doc(hidden)]
pub mod ir;
mod layout;
mod lower;
#[doc(hidden)]
pub mod runtime;
mod verify;

#[doc(hidden)]
pub use batch::InstructionSet;
pub use batch::{Batch, BatchError, Batched, Column, Columns, Repeated};
pub use closures::Closures;
#[doc(hidden)]
pub use {closures::assemble, lower::lower, verify::Verified};
