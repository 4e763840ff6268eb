//! Quotes, splices, `lift` and `run`, and generators written in Rust.

mod bindings;
mod combinators;
mod generators;
mod properties;
mod running;
mod strict;
mod text;
