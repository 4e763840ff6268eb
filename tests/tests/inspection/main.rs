//! Code patterns, dynamically typed code and reflection.

mod combinators;
mod expansion;
mod properties;
