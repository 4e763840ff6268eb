//! The region language.

mod generate;
mod identities;
mod limits;
mod meanings;
mod pictures;
