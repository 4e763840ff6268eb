//! Syntax trees that users declare with `gadt!`.
#![forbid(unsafe_code)]

mod declarations;
mod expressions;
mod hygiene;
mod lambda;
mod vectors;
