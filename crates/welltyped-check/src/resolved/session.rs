//! What the checker is told about a session's earlier entries, and what it tells of this one.

use std::fmt;
use std::sync::Arc;

use welltyped_core::SomeValue;

use super::{Program, Role, VarId};
use crate::types::DetachedType;

/// How a name was defined. It prints as the keywords, such as `let mut`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum DefinitionKind {
    /// A variable.
    Let,
    /// A variable that later entries can assign.
    LetMut,
    /// A function item.
    Fn,
    /// A constant item.
    Const,
}

impl fmt::Display for DefinitionKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Let => "let",
            Self::LetMut => "let mut",
            Self::Fn => "fn",
            Self::Const => "const",
        })
    }
}

/// All that the checker knows of a definition.
#[derive(Clone)]
pub(crate) struct Declaration {
    pub name: Arc<str>,
    pub kind: DefinitionKind,
    pub ty: DetachedType,
    /// Identifies a `fn` in the code that names it.
    pub item_number: Option<u64>,
}

/// What the checker is told about an entry.
#[derive(Clone, Copy)]
pub(crate) struct SessionScope<'e> {
    /// The definitions so far, with their values. They are the first variables of the program.
    pub definitions: &'e [(&'e Declaration, &'e SomeValue)],
    /// Whether the program is to give the values of its definitions too.
    pub keeps: bool,
    /// A number that no other entry has.
    pub serial: u64,
}

impl<'e> SessionScope<'e> {
    pub fn constant(self, var: VarId) -> Option<&'e SomeValue> {
        let (declared, value) = self.definitions.get(var.0)?;
        (declared.kind == DefinitionKind::Const).then_some(value)
    }

    pub fn item(self, var: VarId) -> Option<&'e SomeValue> {
        let (declared, value) = self.definitions.get(var.0)?;
        matches!(declared.kind, DefinitionKind::Const | DefinitionKind::Fn).then_some(value)
    }

    /// A number for a `fn` that is the same function wherever it is named, in any entry.
    pub fn item_number(self, program: &Program<'_>, var: VarId) -> Option<u64> {
        if let Some((declared, _)) = self.definitions.get(var.0) {
            return declared.item_number;
        }
        let (_, captures) = program.staging.items.get(&var)?;
        let is_plain = matches!(program.variables[var.0].role, Role::Function) && !captures;
        is_plain.then_some(self.serial << 32 | var.0 as u64)
    }
}

/// What the checker found out about an entry.
#[derive(Default)]
pub(crate) struct Exports {
    /// One for each value that the program gives before its result.
    pub declarations: Vec<Declaration>,
    /// How many of them, at the start, are earlier variables that it may have changed.
    pub changed: usize,
    pub result: DetachedType,
}
