//! What `term!` and `gadt!` expand to. Users can call all of it, so it is safe code and not trusted.
#![forbid(unsafe_code)]

pub mod expansion;
pub mod gadt;
