//! The Rust way in: `term!`, `#[derive(Type)]` and host functions.

mod derive;
