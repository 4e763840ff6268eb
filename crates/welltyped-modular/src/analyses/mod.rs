//! The contexts of the stock analyses. Their algebras lie with the fragments, in `stock`.

pub mod bridge;
pub mod check;
pub mod eval;
pub mod print;
