//! What the test suites share.

pub mod generate;

#[cfg(doctest)]
mod manual;
