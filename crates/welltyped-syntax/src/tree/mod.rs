//! The surface tree: what was written, before names are resolved or types checked.
//!
//! The enums here are exhaustive on purpose: a new form must stop both clients from building
//! until they handle it.

mod alternatives;
mod block;
mod expr;
mod free;
mod operator;
mod order;
mod pattern;
mod types;
mod walk;

use std::{fmt, ops::Index};

pub use alternatives::{Choice, MAX_ALTERNATIVES};
pub use block::{Block, Item, ItemKind, Stmt, StmtKind};
pub use expr::{
    Arm, Condition, ExprKind, FieldValue, Hole, Iterable, Literal, Member, Param, QuoteKind,
    Quoting,
};
pub use operator::{BinaryOp, UnaryOp};
pub use order::item_groups;
pub use pattern::{Elements, FieldPat, PatKind, matched_range};
pub use types::{Scope, ScopeRest, TypeKind};
pub use walk::Child;

use crate::{Span, Variant, variants};

/// The nodes of one parsed source. Index it with an [`ExprId`], a [`PatId`] or a [`TypeId`].
#[derive(Clone, Debug, Default)]
pub struct Tree {
    exprs: Vec<Expr>,
    pats: Vec<Pat>,
    types: Vec<Type>,
}

macro_rules! arena {
    ($what:literal, $node:ident, $kind:ident, $id:ident, $field:ident, $add:ident) => {
        #[doc = concat!("One ", $what, ".")]
        #[derive(Clone, Debug, PartialEq)]
        pub struct $node {
            /// Its form.
            pub kind: $kind,
            /// Its text, without any parentheses around it.
            pub span: Span,
        }

        #[doc = concat!("Names one ", $what, " in the [`Tree`] it came from.")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(u32);

        impl $id {
            /// A dense number for side tables. A node's is greater than its children's.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Tree {
            type Output = $node;

            fn index(&self, id: $id) -> &$node {
                &self.$field[id.index()]
            }
        }

        impl Tree {
            #[doc = concat!("Every ", $what, ", in the order of their indices.")]
            pub fn $field(&self) -> impl ExactSizeIterator<Item = ($id, &$node)> {
                self.$field
                    .iter()
                    .enumerate()
                    .map(|(index, node)| ($id(index as u32), node))
            }

            pub(crate) fn $add(&mut self, kind: $kind, span: Span) -> $id {
                self.$field.push($node { kind, span });
                $id(self.$field.len() as u32 - 1)
            }
        }
    };
}

arena!("expression", Expr, ExprKind, ExprId, exprs, add_expr);
arena!("pattern", Pat, PatKind, PatId, pats, add_pat);
arena!("type", Type, TypeKind, TypeId, types, add_type);

/// A name as it was written.
#[derive(Clone, Debug, PartialEq)]
pub struct Ident {
    /// The name, without any `r#`.
    pub name: String,
    /// Its text.
    pub span: Span,
}

impl Ident {
    /// A name that the parser makes up. It has a space, so no source can mention or capture it.
    pub(crate) fn generated(stem: &str, number: usize, span: Span) -> Self {
        Ident {
            name: format!("{stem} {number}"),
            span,
        }
    }

    /// The word that the variable `name` prints as: all of it, unless the parser made it up.
    pub fn stem(name: &str) -> &str {
        name.split_once(' ').map_or(name, |it| it.0)
    }
}

/// `Shape::Circle`, `None::<i64>`, `Vec::<i64>::new`, or in a type `Vec<i64>`.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    /// The parts between `::`s; at least one.
    pub segments: Vec<Segment>,
    /// Its text.
    pub span: Span,
}

impl Path {
    /// The name of each segment.
    pub fn names(&self) -> Vec<&str> {
        self.segments.iter().map(|it| &*it.ident.name).collect()
    }

    /// The variant that this is, if it is `Some` or `Option::Some`, say.
    pub fn built_in_variant(&self) -> Option<Variant> {
        let names = self.names();
        let is_it = |it: &Variant| names == [it.name] || names.ends_with(&[it.ty, it.name]);
        variants().find(is_it)
    }
}

impl From<&Ident> for Path {
    fn from(name: &Ident) -> Self {
        let (ident, arguments) = (name.clone(), Vec::new());
        Path {
            segments: vec![Segment { ident, arguments }],
            span: name.span,
        }
    }
}

/// Type arguments are left out.
impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.names().join("::"))
    }
}

/// One name of a [`Path`], or a method's name.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    /// The name.
    pub ident: Ident,
    /// The types in angle brackets after it, if any.
    pub arguments: Vec<TypeId>,
}
