//! Printing, comparing, rewriting, stepping and storing terms.

mod damage;
mod debugging;
mod equality;
mod fixture;
mod names;
mod printing;
mod rewriting;
mod rust;
mod stepping;
mod storage;
mod substitution;
mod terms;
