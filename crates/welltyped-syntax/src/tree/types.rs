//! The forms of types.

use super::{Ident, Path, TypeId};
use crate::Span;

/// The form of a type. Parentheses leave no node.
#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    /// `_`.
    Infer,
    /// `i64`, `Option<T>`, `Code<G, T>`, `Order`.
    Path(Path),
    /// `()`, `(A,)`, `(A, B)`.
    Tuple(Vec<TypeId>),
    /// `fn(A, B) -> R`, `impl Fn(A, B) -> R`.
    Function {
        /// The parameter types.
        params: Vec<TypeId>,
        /// The result type; none means `()`.
        result: Option<TypeId>,
    },
    /// `{x: i64, ..G}`, which occurs only between angle brackets.
    Scope(Scope),
    /// `#N`, the macro's Nth piece of Rust.
    Antiquote(usize),
}

/// Named variables with their types: `{x: i64, ..G}` in a type, `[x: i64, ..G]` in a header.
#[derive(Clone, Debug, PartialEq)]
pub struct Scope {
    /// The variables, in the order written.
    pub variables: Vec<(Ident, TypeId)>,
    /// The final `..` or `..G`.
    pub rest: Option<ScopeRest>,
    /// Its text, with the brackets.
    pub span: Span,
}

/// The variables that a [`Scope`] does not name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScopeRest {
    /// What follows the `..`, usually the name of an environment parameter.
    pub ty: Option<TypeId>,
    /// Its text, with the `..`.
    pub span: Span,
}
