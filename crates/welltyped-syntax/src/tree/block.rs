//! The contents of a block.

use super::{ExprId, Ident, Param, PatId, TypeId};
use crate::Span;

/// Items and statements, then an optional result.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    /// The items, apart from the statements because they are in scope in the whole block.
    pub items: Vec<Item>,
    /// The statements, in order.
    pub stmts: Vec<Stmt>,
    /// The final expression, if no `;` follows it.
    pub result: Option<ExprId>,
}

/// A statement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stmt {
    /// Its form.
    pub kind: StmtKind,
    /// Its text, with the `;`.
    pub span: Span,
}

/// The form of a statement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StmtKind {
    /// `let pattern: ty = value;`.
    Let {
        /// Binds the value.
        pattern: PatId,
        /// The declared type.
        ty: Option<TypeId>,
        /// The value.
        value: ExprId,
    },
    /// An expression evaluated for its effects.
    Expr {
        /// The expression.
        expr: ExprId,
        /// Without a `;` the expression is block-like, and must have type `()`.
        semicolon: bool,
    },
}

/// A `fn` or `const`.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    /// The name it declares. In `const _: T = …;` it is `_`.
    pub ident: Ident,
    /// Its form.
    pub kind: ItemKind,
    /// It is a `move fn`, which may use the variables in scope where its block starts.
    pub captures: bool,
    /// Its text.
    pub span: Span,
}

/// The form of an item.
#[derive(Clone, Debug, PartialEq)]
pub enum ItemKind {
    /// `fn name<G>(params) -> result { body }`.
    Fn {
        /// The environment parameters.
        generics: Vec<Ident>,
        /// The parameters, each with a type.
        params: Vec<Param>,
        /// The result type; none means `()`.
        result: Option<TypeId>,
        /// A block.
        body: ExprId,
    },
    /// `const NAME: ty = value;`.
    Const {
        /// The declared type.
        ty: TypeId,
        /// The value.
        value: ExprId,
    },
}
