//! Batches, against calls on each row.

mod branches;
mod columns;
mod generated;
mod limits;
mod operators;
mod table;
#[cfg(feature = "rayon")]
mod threads;
