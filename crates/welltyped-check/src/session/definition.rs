//! What a session remembers of a name, and what it exchanges with the checker.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use welltyped_core::{Binder, SomeValue};

use super::link::Unlinked;
use crate::resolved::{Program, Role, VarId};
use crate::types::Portable;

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

/// A name that a [`Session`](super::Session) knows, with its current value.
pub struct Definition {
    pub(crate) declaration: Declaration,
    pub(super) value: SomeValue,
    /// Greater than that of any definition which this one uses. The functions of a group share one.
    pub(super) serial: u64,
    /// For a `fn`, the term that defines its group, and its position there.
    pub(super) group: Option<(Arc<Unlinked>, usize)>,
}

impl Definition {
    pub(super) fn new(declaration: Declaration, value: SomeValue) -> Self {
        Definition {
            declaration,
            value,
            serial: next_serial(),
            group: None,
        }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.declaration.name
    }

    /// How it was defined.
    pub fn kind(&self) -> DefinitionKind {
        self.declaration.kind
    }

    /// Its value.
    pub fn value(&self) -> &SomeValue {
        &self.value
    }

    /// Its type as text writes it. Unlike the value's own, this shows the free names of code.
    pub fn type_name(&self) -> String {
        self.declaration.ty.show()
    }

    pub(super) fn binder(&self) -> Binder {
        let mut binder = Binder::new(self.declaration.name.clone(), self.value.rep().clone());
        binder.mutable = self.kind() == DefinitionKind::LetMut;
        binder
    }
}

impl fmt::Debug for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}: {}", self.kind(), self.name(), self.type_name())
    }
}

/// One sequence for all sessions, since a session can be cloned, and code can pass between them.
pub(super) fn next_serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// All that the checker knows of a definition.
#[derive(Clone)]
pub(crate) struct Declaration {
    pub name: Arc<str>,
    pub kind: DefinitionKind,
    pub ty: Portable,
    /// What code that names a `fn` knows it by.
    pub item_number: Option<u64>,
}

/// What the checker is told about an entry.
#[derive(Clone, Copy)]
pub(crate) struct Earlier<'e> {
    /// They are the first variables of the program.
    pub definitions: &'e [Arc<Definition>],
    /// Whether the program is to give the values of its definitions too.
    pub keeps: bool,
    /// The entry's own.
    pub serial: u64,
}

impl<'e> Earlier<'e> {
    pub fn constant(self, var: VarId) -> Option<&'e SomeValue> {
        let definition = self.definitions.get(var.0)?;
        (definition.kind() == DefinitionKind::Const).then_some(&definition.value)
    }

    pub fn item(self, var: VarId) -> Option<&'e SomeValue> {
        let definition = self.definitions.get(var.0)?;
        let is_item = matches!(
            definition.kind(),
            DefinitionKind::Const | DefinitionKind::Fn
        );
        is_item.then_some(&definition.value)
    }

    /// A number for a `fn` that is the same function wherever it is named, in any entry.
    pub fn item_number(self, program: &Program<'_>, var: VarId) -> Option<u64> {
        if let Some(definition) = self.definitions.get(var.0) {
            return definition.declaration.item_number;
        }
        let (_, captures) = program.staging.items.get(&var)?;
        let is_plain = matches!(program.variables[var.0].role, Role::Function) && !captures;
        is_plain.then_some(self.serial << 32 | var.0 as u64)
    }
}

/// What the checker found out about an entry.
#[derive(Default)]
pub(crate) struct Handover {
    /// One for each value that the program gives before its result.
    pub declarations: Vec<Declaration>,
    /// How many of them, at the start, are earlier variables that it may have changed.
    pub changed: usize,
    pub result: Portable,
}
