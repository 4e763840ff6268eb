//! Lowering, and the closure compiler, of welltyped.
//!
//! Depend on the `welltyped` crate, which re-exports what users need of this one.

mod closures;
#[doc(hidden)]
pub mod ir;
mod lower;
#[doc(hidden)]
pub mod runtime;

pub use closures::Closures;
#[doc(hidden)]
pub use {closures::assemble, lower::lower};
