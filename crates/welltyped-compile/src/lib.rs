//! Lowering and the closure compiler of welltyped.
