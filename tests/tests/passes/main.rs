//! Printing, comparing, rewriting, stepping and storing terms.

mod equality;
mod names;
mod terms;
