//! Whether a list of patterns matches every value, with an example if it does not.
//!
//! The client resolves names, then describes each pattern to a [`Patterns`] arena. Nothing here
//! needs a type: a constructor's [`Family`] lists its siblings.
//!
//! ```
//! use welltyped_syntax::coverage::{Constructor, Patterns};
//!
//! let mut patterns = Patterns::new();
//! let option = patterns.family(vec![Constructor::unit("None"), Constructor::tuple("Some", 1)]);
//! let yes = patterns.bool(true);
//! let some_true = patterns.constructor(option, 1, vec![yes]);
//! let none = patterns.constructor(option, 0, vec![]);
//!
//! let missed = patterns.missing([(some_true, false), (none, false)]).unwrap();
//! assert_eq!(missed.as_deref(), Some("Some(false)"));
//! ```

mod example;
mod integers;
mod search;

use std::{collections::HashMap, fmt, ops::RangeInclusive};

use crate::{Error, Span};

/// A pattern in a [`Patterns`] arena. It may be used only with the arena that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pattern(usize);

/// All the constructors of one type, in a [`Patterns`] arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Family(usize);

/// One way to build a value: a variant, or a struct.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constructor {
    name: String,
    fields: Fields,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Fields {
    Unit,
    Tuple(usize),
    Named(Vec<String>),
}

impl Constructor {
    /// One written as a bare `name`, such as `None` or `Shape::Empty`.
    pub fn unit(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            fields: Fields::Unit,
        }
    }

    /// One written `name(a, b)`.
    pub fn tuple(name: impl Into<String>, arity: usize) -> Self {
        Self {
            name: name.into(),
            fields: Fields::Tuple(arity),
        }
    }

    /// One written `name { a, b }`.
    pub fn record(
        name: impl Into<String>,
        fields: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            name: name.into(),
            fields: Fields::Named(fields.into_iter().map(Into::into).collect()),
        }
    }

    /// The constructors of `Option` or of `Either`.
    pub fn built_in(ty: &str) -> impl Iterator<Item = Self> {
        let variants = crate::variants().filter(move |it| it.ty == ty);
        variants.map(|it| match it.holds {
            Some(_) => Self::tuple(it.name, 1),
            None => Self::unit(it.name),
        })
    }

    fn arity(&self) -> usize {
        match &self.fields {
            Fields::Unit => 0,
            Fields::Tuple(arity) => *arity,
            Fields::Named(names) => names.len(),
        }
    }
}

/// The patterns interlock in so many ways that checking them was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooComplex;

impl TooComplex {
    /// The `limit` error for the match at `span`.
    pub fn at(self, span: Span) -> Error {
        *Error::limit(span, self.to_string()).with_help("add a final `_` arm, or split the match")
    }
}

impl fmt::Display for TooComplex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("this match is too complex to check for missing patterns")
    }
}

impl std::error::Error for TooComplex {}

#[derive(Debug)]
enum Node {
    Any,
    Opaque,
    Range(RangeInclusive<i64>),
    Constructor {
        family: Family,
        index: usize,
        fields: Vec<Pattern>,
    },
    Or(Vec<Pattern>),
}

/// An arena of abstract patterns. One arena can serve every match of a program.
#[derive(Debug)]
pub struct Patterns {
    /// Each node, with the number of nodes it stands for, its own included.
    nodes: Vec<(Node, usize)>,
    families: Vec<Vec<Constructor>>,
    known: HashMap<Vec<Constructor>, Family>,
}

const ANY: Pattern = Pattern(0);

impl Default for Patterns {
    fn default() -> Self {
        Self::new()
    }
}

impl Patterns {
    /// An empty arena.
    pub fn new() -> Self {
        Self {
            nodes: vec![(Node::Any, 1)],
            families: Vec::new(),
            known: HashMap::new(),
        }
    }

    /// Declares a type's constructors. Equal lists give the same family, but each call takes time
    /// in proportion to the list, so keep the family of a large enum.
    pub fn family(&mut self, constructors: Vec<Constructor>) -> Family {
        *self
            .known
            .entry(constructors)
            .or_insert_with_key(|constructors| {
                self.families.push(constructors.clone());
                Family(self.families.len() - 1)
            })
    }

    /// `_`, or a name that binds.
    pub fn any(&self) -> Pattern {
        ANY
    }

    /// A pattern that no number of its like can make exhaustive: a float, a string, a code
    /// pattern, or a constant whose value is not known.
    pub fn opaque(&mut self) -> Pattern {
        self.add(Node::Opaque)
    }

    /// An integer literal.
    pub fn int(&mut self, value: i64) -> Pattern {
        self.range(value..=value)
    }

    /// An integer range. An empty one matches nothing.
    pub fn range(&mut self, range: RangeInclusive<i64>) -> Pattern {
        self.add(if range.is_empty() {
            Node::Opaque
        } else {
            Node::Range(range)
        })
    }

    /// `true` or `false`.
    pub fn bool(&mut self, value: bool) -> Pattern {
        let family = self.family(vec![Constructor::unit("false"), Constructor::unit("true")]);
        self.constructor(family, usize::from(value), Vec::new())
    }

    /// A tuple.
    pub fn tuple(&mut self, fields: Vec<Pattern>) -> Pattern {
        let family = self.family(vec![Constructor::tuple("", fields.len())]);
        self.constructor(family, 0, fields)
    }

    /// Constructor number `index` of `family`, with its fields in the order declared. Fields
    /// left off the end match anything, and surplus ones are ignored.
    ///
    /// # Panics
    ///
    /// If the family has no such constructor.
    pub fn constructor(
        &mut self,
        family: Family,
        index: usize,
        mut fields: Vec<Pattern>,
    ) -> Pattern {
        fields.resize(self.families[family.0][index].arity(), ANY);
        // `(_, _)` is `_`, and the search ends early on rows of those.
        if self.families[family.0].len() == 1 && fields.iter().all(|&field| field == ANY) {
            return ANY;
        }
        self.add(Node::Constructor {
            family,
            index,
            fields,
        })
    }

    /// `a | b | …`.
    pub fn or(&mut self, alternatives: Vec<Pattern>) -> Pattern {
        if alternatives.contains(&ANY) {
            ANY
        } else {
            self.add(Node::Or(alternatives))
        }
    }

    /// A value that no arm matches, written as a pattern, or `None` if the arms are exhaustive.
    /// Each arm is a pattern and whether it has a guard; a guarded arm covers nothing.
    ///
    /// Where patterns of different types meet, the later ones count as `_`, so that the type
    /// error is the only one reported.
    pub fn missing(
        &self,
        arms: impl IntoIterator<Item = (Pattern, bool)>,
    ) -> Result<Option<String>, TooComplex> {
        let arms: Vec<_> = arms
            .into_iter()
            .filter(|(_, guarded)| !guarded)
            .map(|(pattern, _)| pattern)
            .collect();
        Ok(search::missed_value(self, &arms)?.map(|parts| example::print(self, parts)))
    }

    fn add(&mut self, node: Node) -> Pattern {
        let size = match &node {
            Node::Constructor { fields: parts, .. } | Node::Or(parts) => self.size(parts),
            _ => 0,
        };
        self.nodes.push((node, size.saturating_add(1)));
        Pattern(self.nodes.len() - 1)
    }

    fn node(&self, pattern: Pattern) -> &Node {
        &self.nodes[pattern.0].0
    }

    fn size(&self, patterns: &[Pattern]) -> usize {
        patterns.iter().fold(0, |size, pattern| {
            size.saturating_add(self.nodes[pattern.0].1)
        })
    }
}
