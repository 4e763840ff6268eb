//! Syntax trees that users declare with `gadt!`.
#![forbid(unsafe_code)]

mod declarations;
mod derived;
mod expressions;
mod hygiene;
mod in_place;
mod lambda;
mod matching;
mod vectors;
