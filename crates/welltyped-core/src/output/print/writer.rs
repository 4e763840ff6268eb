//! The state of one printing.

use super::Printer;
use super::layout::{Document, Layout};
use super::names::{Names, escaped};
use super::staging::Stages;
use crate::kernel::{SomePat, Term};
use crate::passes::subtree::{Key, Subtree};
use crate::runtime::{Binder, Shape, SomeRep};
use crate::support::Dag;
use std::collections::HashMap;
use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::Arc;

/// A type can double at each binding. One that is longer than this is cut short.
const LONGEST_TYPE: usize = 1 << 14;

pub(super) struct Writer<'w> {
    pub options: &'w Printer<'w>,
    pub names: Names,
    pub stages: Stages,
    /// The environment parameters of the functions around this place.
    pub parameters: Vec<Arc<str>>,
    /// Why the text would not load, if it would not.
    pub omission: Option<String>,
    layout: Layout,
    /// Nodes that may still be printed before repeats are left out.
    nodes_left: u64,
    /// What has been printed since then. The parts are kept so that their keys stay theirs.
    printed: HashMap<Key, Subtree>,
}

impl Document for Writer<'_> {
    fn layout(&mut self) -> &mut Layout {
        &mut self.layout
    }
}

impl Printer<'_> {
    /// Whether a pattern with this name would mean something of the host's.
    fn is_reserved(&self, name: &str) -> bool {
        let is_struct = |rep: &SomeRep| matches!(rep.shape(), Shape::Data(it) if it.is_struct());
        self.library.is_some_and(|library| {
            library.constant(name).is_some() || library.types_named(name).iter().any(is_struct)
        })
    }
}

impl<'w> Writer<'w> {
    pub fn run(options: &'w Printer<'w>) -> Self {
        let fits = options.term.open(|term| term.size()) <= options.most_nodes;
        let mut writer = Writer {
            options,
            names: Names::default(),
            stages: Stages::default(),
            parameters: Vec::new(),
            omission: None,
            layout: Layout::default(),
            nodes_left: if fits { options.most_nodes } else { 0 },
            printed: HashMap::new(),
        };
        writer.group(|out| options.term.open(|term| out.contents(term, false)));
        writer.check_environments();
        writer
    }

    pub fn write(&self, out: &mut dyn Write) -> fmt::Result {
        let names = self.names.choose(|name| self.options.is_reserved(name));
        self.layout.write(out, self.options.width, &names)
    }

    pub fn omit(&mut self, reason: impl FnOnce() -> String) {
        self.omission.get_or_insert_with(reason);
    }

    /// Prints `…` for a term, if there is no room to print it a second time.
    pub fn skips<G, T>(&mut self, term: &Term<G, T>) -> bool {
        self.skips_part(|| term.into())
    }

    pub fn skips_pattern(&mut self, pat: &SomePat) -> bool {
        self.skips_part(|| Subtree::Pat(pat.clone()))
    }

    fn skips_part(&mut self, part: impl FnOnce() -> Subtree) -> bool {
        if let Some(left) = self.nodes_left.checked_sub(1) {
            self.nodes_left = left;
            return false;
        }
        let part = part();
        let is_leaf = match &part {
            Subtree::Term(_) => false,
            Subtree::Value(value) => value.data_parts().next().is_none(),
            Subtree::Pat(pat) => pat.parts().is_empty(),
        };
        let key = part.key().filter(|_| !is_leaf);
        let repeated = key.is_some_and(|key| self.printed.insert(key, part).is_some());
        if repeated {
            self.omit(|| "the term is too long to write out without its sharing".into());
            self.text("…");
        }
        repeated
    }

    pub fn rep(&mut self, rep: &SomeRep) {
        let text = rep.text(LONGEST_TYPE, &|name| {
            self.parameters.iter().any(|it| &**it == name)
        });
        if text.len() > LONGEST_TYPE {
            self.omit(|| format!("the type `{rep:.60}` is too long to write out"));
            return self.text(format_args!("{rep:.60}"));
        }
        self.text(text);
    }

    pub fn declare(&mut self, binders: &[Binder]) -> Range<usize> {
        self.names
            .declare(binders, |name| self.options.is_reserved(name))
    }

    /// Runs `inside` with `binders` in scope.
    pub fn under(&mut self, binders: &Range<usize>, inside: impl FnOnce(&mut Self)) {
        self.names.enter(binders.clone());
        inside(self);
        self.names.leave(binders.clone());
    }

    pub fn variable(&mut self, index: usize) {
        match self.names.use_variable(index) {
            Ok(binder) => self.name(binder),
            Err(free) => match self.options.names.get(free) {
                Some(name) if !name.is_empty() => self.outside(name),
                _ => self.outside(&format!("v{free}")),
            },
        }
    }

    /// A name that the term does not bind.
    pub fn outside(&mut self, name: &str) {
        if name.is_empty() {
            self.omit(|| "the term refers to something that has no name".into());
            return self.text("<unnamed>");
        }
        self.names.use_outside(name);
        self.text(escaped(name));
    }
}
