//! Running an entry, and keeping what it defines.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::Arc;

use welltyped_core::{Fault, ScopedTerm, SomeProgram, SomeValue};

use super::link::define_items;
use super::{Definition, DefinitionKind, Session};
use crate::resolved::Exports;

/// An entry that is ready to run. Get one from [`Session::compile`].
#[must_use]
pub struct Entry<'s> {
    pub(super) session: &'s mut Session,
    /// In the scope of the session's definitions.
    pub(super) term: ScopedTerm,
    pub(super) program: SomeProgram,
    pub(super) exports: Exports,
}

/// What an entry gave.
#[derive(Clone, Debug)]
pub struct Reply {
    value: SomeValue,
    definitions: Vec<Arc<Definition>>,
}

impl Reply {
    /// The entry's result, which is `()` if it ends with a statement or an item.
    pub fn value(&self) -> &SomeValue {
        &self.value
    }

    /// What the entry defined: its items, and then its variables.
    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        self.definitions.iter().map(|it| &**it)
    }
}

impl Entry<'_> {
    /// Runs the entry. Unless it faults, the session keeps what it defines and assigns.
    pub fn run(self) -> Result<Reply, Fault> {
        let Entry {
            session,
            term,
            program,
            exports,
        } = self;
        let tuple = program.call(&[])?;
        let part = |index| {
            tuple
                .part(index)
                .expect("an entry gives each value, and then its result")
        };
        let value = part(exports.declarations.len());
        let declarations = exports.declarations.into_iter().enumerate();
        let mut made = declarations.map(|(index, it)| Definition::new(it, part(index)));

        let changed: Vec<_> = made.by_ref().take(exports.changed).collect();
        let (items, variables): (Vec<_>, Vec<_>) =
            made.partition(|it| matches!(it.kind(), DefinitionKind::Fn | DefinitionKind::Const));
        let mut definitions = with_groups(items, &term, &session.definitions);
        let shadowing: HashSet<_> = variables.iter().map(Definition::name).collect();
        definitions.retain(|item| !shadowing.contains(item.name()));
        definitions.extend(variables.into_iter().map(Arc::new));

        let mut changed = by_name(changed);
        for old in &mut session.definitions {
            if let Some(new) = changed.remove(old.name()) {
                *old = Arc::new(new);
            }
        }
        session.add(&definitions);
        Ok(Reply { value, definitions })
    }
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry").finish_non_exhaustive()
    }
}

fn by_name(definitions: Vec<Definition>) -> HashMap<Arc<str>, Definition> {
    definitions
        .into_iter()
        .map(|it| (it.declaration.name.clone(), it))
        .collect()
}

/// The items of the entry `term`, each function with the term that defines it.
fn with_groups(
    items: Vec<Definition>,
    term: &ScopedTerm,
    earlier: &[Arc<Definition>],
) -> Vec<Arc<Definition>> {
    let mut in_scope = earlier.to_vec();
    term.open(|scope, term| define_items(term, scope, &mut in_scope, &mut by_name(items)))
        .expect("a block defines its items first");
    in_scope.split_off(earlier.len())
}
