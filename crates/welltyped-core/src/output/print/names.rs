//! The names that binders print with: their own, unless that would capture something.
//!
//! Each name has a stack of the binders in scope that bear it. Using a binder that is not on top
//! of its stack shows that those above it would capture the use, so they are taken off and marked.
//! At the end each marked binder gets a name that occurs nowhere else.

use crate::runtime::Binder;
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;
use welltyped_syntax::{is_keyword, is_word};

/// A pattern with one of these names would be a constructor, and bind nothing.
const CONSTRUCTORS: [&str; 4] = ["None", "Some", "Left", "Right"];

#[derive(Default)]
pub(super) struct Names {
    /// Every binder so far, with whether it has to give up its name.
    all: Vec<(Arc<str>, bool)>,
    /// The binders in scope, outermost first.
    scope: Vec<usize>,
    /// Those of them that still have their names.
    bearers: HashMap<Arc<str>, Vec<usize>>,
    /// Names that stand for something outside the term.
    outside: HashSet<String>,
    /// Those that stand for a name that the text leaves free.
    pub free: HashSet<usize>,
    /// The binders that are `fn` items.
    pub items: HashSet<usize>,
}

/// A name as text writes it.
pub(crate) fn escaped(name: &str) -> Cow<'_, str> {
    match is_keyword(name) {
        true => format!("r#{name}").into(),
        false => name.into(),
    }
}

impl Names {
    /// Numbers binders that are bound together. `is_reserved` tells the names that none may have.
    pub fn declare(
        &mut self,
        binders: &[Binder],
        is_reserved: impl Fn(&str) -> bool,
    ) -> Range<usize> {
        let (start, mut siblings) = (self.all.len(), HashSet::new());
        for Binder { name, .. } in binders {
            let usable = is_word(name) && &**name != "_";
            let taken = CONSTRUCTORS.contains(&&**name) || is_reserved(name);
            self.all.push(match usable {
                true => (name.clone(), taken || !siblings.insert(name)),
                false => ("v".into(), true),
            });
        }
        start..self.all.len()
    }

    /// A binder that the printer adds by itself, and that no variable refers to.
    pub fn temporary(&mut self, name: &str) -> usize {
        self.all.push((name.into(), true));
        self.all.len() - 1
    }

    /// A binder for a name that the text leaves free, and that no other binder may capture.
    pub fn free(&mut self, name: &str) -> usize {
        self.free.insert(self.all.len());
        self.all.push((name.into(), false));
        self.all.len() - 1
    }

    /// The innermost binder in scope that has this name.
    pub fn bearer(&self, name: &str) -> Option<usize> {
        self.bearers.get(name)?.last().copied()
    }

    /// Whether the binder has given up its name.
    pub fn is_renamed(&self, id: usize) -> bool {
        self.all[id].1
    }

    pub fn is_called(&self, id: usize, name: &str) -> bool {
        &*self.all[id].0 == name
    }

    /// Changes to the scope of another stage. The names of both stay visible.
    pub fn swap_scope(&mut self, scope: Vec<usize>) -> Vec<usize> {
        std::mem::replace(&mut self.scope, scope)
    }

    pub fn enter(&mut self, binders: Range<usize>) {
        for id in binders {
            self.scope.push(id);
            if let (name, false) = &self.all[id] {
                self.bearers.entry(name.clone()).or_default().push(id);
            }
        }
    }

    pub fn leave(&mut self, binders: Range<usize>) {
        for id in binders.rev() {
            self.scope.pop();
            if let Some(bearers) = self.bearers.get_mut(&self.all[id].0) {
                bearers.pop_if(|top| *top == id);
            }
        }
    }

    /// The binder of a variable that is being used, or else its index among the free variables.
    pub fn use_variable(&mut self, index: usize) -> Result<usize, usize> {
        let Some(&id) = self.scope.iter().nth_back(index) else {
            return Err(index - self.scope.len());
        };
        if let (name, false) = self.all[id].clone() {
            self.uncover(&name, Some(id));
        }
        Ok(id)
    }

    /// Whether any of the variables at these indices is one that only a `move fn` may use.
    pub fn any_is_local(&self, indices: &[usize]) -> bool {
        let mut binders = indices
            .iter()
            .filter_map(|&index| self.scope.iter().nth_back(index));
        binders.any(|id| !self.items.contains(id))
    }

    /// Notes a use of a free variable, or of something of the host's.
    pub fn use_outside(&mut self, name: &str) {
        self.uncover(name, None);
        if !self.outside.contains(name) {
            self.outside.insert(name.into());
        }
    }

    fn uncover(&mut self, name: &str, wanted: Option<usize>) {
        let Some(bearers) = self.bearers.get_mut(name) else {
            return;
        };
        while let Some(id) = bearers.pop_if(|top| Some(*top) != wanted) {
            self.all[id].1 = true;
        }
    }

    /// The name of each binder.
    pub fn choose(&self, is_reserved: impl Fn(&str) -> bool) -> Vec<String> {
        let own = self.all.iter().map(|(name, _)| &**name);
        let taken: HashSet<&str> = own.chain(self.outside.iter().map(|it| &**it)).collect();
        let mut counts: HashMap<&str, usize> = HashMap::new();
        let mut fresh = |name| loop {
            let count = counts.entry(name).or_default();
            *count += 1;
            let candidate = format!("{name}_{count}");
            if !taken.contains(&*candidate) && !is_reserved(&candidate) {
                return candidate;
            }
        };
        let names = self.all.iter().map(|(name, renamed)| match renamed {
            true => fresh(name),
            false => escaped(name).into_owned(),
        });
        names.collect()
    }
}
