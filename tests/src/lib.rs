//! What the test suites share.

#[cfg(doctest)]
mod manual;
