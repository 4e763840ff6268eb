//! The rows of the pattern matrix, and what is known at a point in the tree.

use super::pattern;
use super::unify::Equation;
use syn::{Ident, Pat, Path, Type};

/// A subject or a field: the variable that refers to it, and its type if that is known.
#[derive(Clone)]
pub struct Place {
    pub name: Ident,
    pub ty: Option<Type>,
}

/// What is left of an arm, or of one of its alternatives.
#[derive(Clone, Default)]
pub struct Row {
    pub arm: usize,
    /// The variants that it still asks for.
    pub tests: Vec<Test>,
    /// Its patterns that are left to Rust.
    pub bindings: Vec<(Place, Pat)>,
    pub equations: Vec<Equation>,
}

impl Row {
    /// Its Rust patterns that may fail.
    pub fn refutable(&self) -> impl Iterator<Item = &(Place, Pat)> {
        (self.bindings.iter()).filter(|(_, it)| !pattern::always_matches(it))
    }
}

/// That a place holds a variant, with the pattern that asks for it.
#[derive(Clone)]
pub struct Test {
    pub place: Place,
    pub ty: Path,
    pub variant: Ident,
    pub pattern: Pat,
}

/// The variants that lead to a point in the tree, and all that they have shown.
#[derive(Clone, Default)]
pub struct Trail {
    pub variants: Vec<String>,
    pub equations: Vec<Equation>,
    /// The tests of the rows that were dropped on the way, for places that are not yet open.
    pub untested: Vec<Test>,
    /// The rows without a guard whose Rust patterns have been tried.
    pub tried: Vec<Row>,
}
