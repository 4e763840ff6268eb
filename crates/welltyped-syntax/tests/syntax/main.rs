//! The grammar, its errors and limits, file encodings, and pattern coverage.

mod alternatives;
mod coverage;
mod encodings;
mod errors;
mod grammar;
mod limits;
mod names;
mod shape;
