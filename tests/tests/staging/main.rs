//! Quotes, splices, `lift` and `run`, and generators written in Rust.

mod combinators;
mod generators;
