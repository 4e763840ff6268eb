//! Printing, comparing, rewriting, stepping and storing terms.

mod damage;
mod equality;
mod names;
mod rewriting;
mod rust;
mod stepping;
mod storage;
mod substitution;
mod terms;
