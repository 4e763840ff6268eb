//! Terms in other forms: as text, as steps of evaluation, as stored data and as Rust source.
#![forbid(unsafe_code)]

mod code;
mod debug;
mod print;
mod rust;
mod step;
#[cfg(feature = "serde")]
mod store;

pub use print::{PrintError, Printer};
pub use rust::RustSource;
pub use step::{Redex, Reduction, Steps};
#[cfg(feature = "serde")]
pub use store::{StoreError, StoreErrorKind, Stored};
