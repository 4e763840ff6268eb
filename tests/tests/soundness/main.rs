//! Safe code that tries for undefined behaviour, and must get a fault, a panic or no effect.
//! What must not even compile is in `ui/soundness`.
#![forbid(unsafe_code)]

mod borrows;
mod descriptions;
mod hidden;
