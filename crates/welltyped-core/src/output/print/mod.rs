//! Terms as text that loads back.

mod blocks;
mod constants;
mod expressions;
mod layout;
mod matches;
mod names;
mod patterns;
mod primitives;
mod staging;
mod writer;

use crate::kernel::{AnyTerm, SomeTerm, Term};
use crate::language::Library;
use crate::runtime::SomeValue;
use std::fmt::{self, Debug, Display, Formatter};
use writer::Writer;

pub(crate) use constants::{float_literal, int_literal};
pub(crate) use layout::{Break, Document, Layout};
pub(crate) use names::escaped;

/// More nodes than this would not fit in a source that can be loaded.
const MOST_NODES: u64 = 1 << 22;
/// What is still of use in a failed assertion's message.
const MOST_NODES_IN_DEBUG: u64 = 1 << 12;

/// A term and how to print it. Get one from [`Term::display`].
///
/// Sharing can make a term far too long to write out. Past four million nodes, a subterm that has
/// been printed once is shown as `…` from then on.
///
/// ```
/// # use welltyped_core as welltyped;
/// use welltyped::{HList, Term, typenum::{U0, U1}};
///
/// let term: Term<HList![i64, i64], i64> = (Term::<_, i64>::var::<U0>() + 1) * Term::<_, i64>::var::<U1>();
/// assert_eq!(term.to_string(), "(v0 + 1) * v1");
/// assert_eq!(term.display().names(["x", "y"]).to_string(), "(x + 1) * y");
/// ```
#[derive(Clone)]
#[must_use]
pub struct Printer<'p> {
    term: AnyTerm,
    names: Vec<String>,
    width: usize,
    library: Option<&'p Library>,
    most_nodes: u64,
    spell: Option<&'p (dyn Fn(&SomeValue) -> Option<Spelling> + Sync)>,
}

/// How to print a function or a cell, which has no literal.
pub(crate) enum Spelling {
    Name(String),
    /// A closed term.
    Term(AnyTerm),
}

/// Why a term cannot be written as source.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct PrintError(pub(crate) String);

impl Display for PrintError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for PrintError {}

impl<'p> Printer<'p> {
    fn new(term: AnyTerm) -> Self {
        Printer {
            term,
            names: Vec::new(),
            width: 80,
            library: None,
            most_nodes: MOST_NODES,
            spell: None,
        }
    }

    /// Names the free variables, in the order of the environment. By default they are `v0`, `v1`, ….
    pub fn names(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let names = names.into_iter().map(|it| it.as_ref().into()).collect();
        Printer { names, ..self }
    }

    /// Breaks lines to fit in `columns`, where that is possible. The default is 80, and
    /// `usize::MAX` gives one line.
    pub fn width(self, columns: usize) -> Self {
        Printer {
            width: columns,
            ..self
        }
    }

    /// Prints for a reader that has `library`. No binder takes the name of one of its constants,
    /// and a constant that has no literal is printed by that name.
    pub fn library(self, library: &'p Library) -> Self {
        Printer {
            library: Some(library),
            ..self
        }
    }

    pub(crate) fn spelled(
        self,
        spell: &'p (dyn Fn(&SomeValue) -> Option<Spelling> + Sync),
    ) -> Self {
        Printer {
            spell: Some(spell),
            ..self
        }
    }

    /// The text, unless it has had to leave something out: a function, a cell or an opaque value
    /// that is embedded in the term, or the repeats of a huge one.
    pub fn to_source(&self) -> Result<String, PrintError> {
        let (writer, mut source) = (Writer::run(self), String::new());
        if let Some(reason) = &writer.omission {
            return Err(PrintError(reason.clone()));
        }
        writer.write(&mut source).expect("a string takes any text");
        Ok(source)
    }
}

impl Display for Printer<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Writer::run(self).write(f)
    }
}

impl Debug for Printer<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let brief = Printer {
            width: if f.alternate() {
                self.width
            } else {
                usize::MAX
            },
            most_nodes: MOST_NODES_IN_DEBUG,
            ..self.clone()
        };
        Display::fmt(&brief, f)
    }
}

impl<G, T> Term<G, T> {
    /// Prints the term with a choice of names and width.
    pub fn display<'p>(&self) -> Printer<'p> {
        Printer::new(self.into())
    }
}

impl<G> SomeTerm<G> {
    /// Prints the term with a choice of names and width.
    pub fn display<'p>(&self) -> Printer<'p> {
        Printer::new(self.into())
    }
}

/// The term as a program, in lines of 80 columns. See [`Printer`].
impl<G, T> Display for Term<G, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.display(), f)
    }
}

/// The term as a program, on one line unless the format is `{:#?}`.
impl<G, T> Debug for Term<G, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Debug::fmt(&self.display(), f)
    }
}

impl<G> Display for SomeTerm<G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.display(), f)
    }
}

impl<G> Debug for SomeTerm<G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Debug::fmt(&self.display(), f)
    }
}
