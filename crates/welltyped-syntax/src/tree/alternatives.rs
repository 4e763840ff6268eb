//! Or-patterns that one typed pattern cannot express, as several arms.
//!
//! A typed or-pattern binds the same variables in the same order on each side, and commits to the
//! first side that matches. Rust's may bind in any order, as `(a, b, 0) | (b, a, _)` does, and
//! tries the next side if the guard fails. Such a pattern becomes one arm for each way to choose
//! among its alternatives, in the order in which Rust tries them.

use std::collections::{HashMap, HashSet};

use super::{PatId, PatKind, Tree};
use crate::error::{Error, Result};

/// The most arms that one arm may become.
pub const MAX_ALTERNATIVES: usize = 256;

/// One of the arms that an arm becomes: an alternative for each or-pattern that must be split.
#[derive(Clone, Debug, Default)]
pub struct Choice(HashMap<PatId, PatId>);

impl Choice {
    /// What stands for `pattern` in this arm. Call it on each pattern met on the way down; an
    /// or-pattern that it gives back can be built as it is.
    pub fn resolve(&self, mut pattern: PatId) -> PatId {
        while let Some(&taken) = self.0.get(&pattern) {
            pattern = taken;
        }
        pattern
    }
}

impl Tree {
    /// The arms that an arm with this pattern becomes; nearly always one, which changes nothing.
    /// `binds` tells whether a [`PatKind::Name`] binds its name or refers to a constant.
    ///
    /// ```
    /// use welltyped_syntax::Options;
    ///
    /// let arms = Options::TEXT.parse_arms("Left(n) | Right(n) => n, (a, b, 0) | (b, a, _) => a")?;
    /// let count = |at: usize| arms.tree.choices(arms.root[at].pattern, false, |_| true).map(|all| all.len());
    /// assert_eq!((count(0)?, count(1)?), (1, 2));
    /// # Ok::<(), welltyped_syntax::Error>(())
    /// ```
    pub fn choices(
        &self,
        pattern: PatId,
        guarded: bool,
        binds: impl Fn(PatId) -> bool,
    ) -> std::result::Result<Vec<Choice>, Error> {
        let mut expander = OrExpander {
            tree: self,
            guarded,
            binds: &binds,
            names: Vec::new(),
        };
        let found = expander.pattern(pattern).map_err(|error| *error)?;
        Ok(found.choices)
    }
}

struct OrExpander<'t> {
    tree: &'t Tree,
    guarded: bool,
    binds: &'t dyn Fn(PatId) -> bool,
    /// The names bound so far, as written.
    names: Vec<&'t str>,
}

struct Expansion {
    choices: Vec<Choice>,
    /// The names are bound in the order written. A struct binds in the order of its declaration.
    in_order: bool,
}

impl OrExpander<'_> {
    fn pattern(&mut self, id: PatId) -> Result<Expansion> {
        let tree = self.tree;
        crate::with_stack(|| match &tree[id].kind {
            PatKind::Or(alternatives) => self.or(id, alternatives),
            PatKind::Name { ident, .. } if (self.binds)(id) => {
                self.names.push(&ident.name);
                self.product(id)
            }
            _ => self.product(id),
        })
    }

    fn product(&mut self, id: PatId) -> Result<Expansion> {
        let (mut choices, mut in_order, mut binding_parts) = (vec![Choice::default()], true, 0);
        for part in self.tree.subpatterns(id) {
            let before = self.names.len();
            let found = self.pattern(part)?;
            in_order &= found.in_order;
            binding_parts += usize::from(self.names.len() > before);
            self.check(id, choices.len() * found.choices.len())?;
            if choices.len() == 1 {
                choices = found.choices;
            } else if found.choices.len() > 1 {
                let both = |first: &Choice, second: &Choice| {
                    let mut both = first.clone();
                    both.0.extend(&second.0);
                    both
                };
                choices = (choices.iter())
                    .flat_map(|first| found.choices.iter().map(|second| both(first, second)))
                    .collect();
            }
        }
        in_order &= binding_parts < 2 || !matches!(self.tree[id].kind, PatKind::Struct { .. });
        Ok(Expansion { choices, in_order })
    }

    fn or(&mut self, id: PatId, alternatives: &[PatId]) -> Result<Expansion> {
        let start = self.names.len();
        let (mut first_names, mut sides, mut whole) = (None, Vec::new(), true);
        for &alternative in alternatives {
            let found = self.pattern(alternative)?;
            let names = self.names.split_off(start);
            whole &= found.in_order && found.choices.len() == 1;
            whole &= *first_names.get_or_insert_with(|| names.clone()) == names;
            sides.push((alternative, found.choices));
        }
        self.names.extend(first_names.unwrap_or_default());
        let retries = self.guarded && self.names.len() > start && !self.disjoint(alternatives);
        let mut choices = vec![Choice::default()];
        if !whole || retries {
            choices.clear();
            for (alternative, within) in sides {
                for mut choice in within {
                    choice.0.insert(id, alternative);
                    choices.push(choice);
                }
                self.check(id, choices.len())?;
            }
        }
        Ok(Expansion {
            choices,
            in_order: true,
        })
    }

    /// Whether each alternative names a variant of its own, so that at most one can match.
    fn disjoint(&self, alternatives: &[PatId]) -> bool {
        let mut variants = HashSet::new();
        alternatives.iter().all(|&id| match &self.tree[id].kind {
            PatKind::TupleStruct { path, .. } | PatKind::Struct { path, .. } => {
                variants.insert(path.segments.last().map(|last| &last.ident.name))
            }
            _ => false,
        })
    }

    fn check(&self, id: PatId, count: usize) -> Result<()> {
        if count <= MAX_ALTERNATIVES {
            return Ok(());
        }
        let message =
            format!("this pattern can bind its names in more than {MAX_ALTERNATIVES} ways");
        Err(Error::limit(self.tree[id].span, message).with_help("split it into several matches"))
    }
}
