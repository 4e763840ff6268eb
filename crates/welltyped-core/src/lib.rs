//! The kernel, terms, evaluator and transformations of welltyped.
