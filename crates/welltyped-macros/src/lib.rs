//! The procedural macros of welltyped.
