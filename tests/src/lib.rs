//! What the test suites share.

pub mod backends;
pub mod cases;
pub mod generate;

#[cfg(doctest)]
mod manual;
