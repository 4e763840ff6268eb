//! Evaluation one step at a time, where each state is itself a term.
//!
//! Values are constants, and a binding is carried out by substitution. The exception is
//! `let mut x = value; body`, which stays while its body runs and holds the variable's current
//! value. A function value is a constant too, beside which the stepper keeps its definition, to
//! step into it and to print it.

mod bind;
mod functions;
mod reduce;
mod show;

use crate::kernel::Term;
use crate::language::Library;
use crate::runtime::{Fault, Limits, SomeValue};
use frunk::HNil;
use functions::FunctionTable;
use reduce::{Halt, Reducer};
use std::fmt;
use std::sync::Arc;

/// The kind of thing that a step reduced. It prints as one word.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Redex {
    /// An operator, a method or a host function was applied.
    Primitive,
    /// An `if` chose its branch.
    If,
    /// A `let` or a statement was finished with.
    Let,
    /// A `match` tried an arm.
    Match,
    /// `fn` items were defined.
    Define,
    /// A function was entered.
    Call,
    /// A `let mut` variable was read.
    Read,
    /// A `let mut` variable was changed.
    Assign,
    /// A loop was unrolled once, or ended.
    Loop,
}

/// One step of evaluation. It prints as the term that it leads to, with the contents of its cells.
pub struct Reduction<T> {
    redex: Redex,
    term: Term<HNil, T>,
    definitions: FunctionTable,
    cells: Cells,
    library: Arc<Library>,
}

/// Each cell that the program has made, with its content at one moment.
type Cells = Arc<[(SomeValue, SomeValue)]>;

impl<T> Reduction<T> {
    /// What was reduced.
    pub fn redex(&self) -> Redex {
        self.redex
    }

    /// The whole term after the step. After the last, it is a constant.
    pub fn term(&self) -> &Term<HNil, T> {
        &self.term
    }
}

/// The steps of an evaluation, which end after a fault. Get them from [`Term::steps`].
#[must_use]
pub struct Steps<T> {
    term: Option<Term<HNil, T>>,
    reducer: Reducer,
    library: Arc<Library>,
}

impl<T> Term<HNil, T> {
    /// Evaluates the term one step at a time, with the same effects as [`Term::eval`].
    ///
    /// This is for explaining and debugging: a step takes time in proportion to the term. Give an
    /// open term its inputs first, with a [`Subst`](crate::Subst).
    ///
    /// ```
    /// # use welltyped_core as welltyped;
    /// use welltyped::{HNil, Term, build::lit};
    ///
    /// let term: Term<HNil, i64> = (lit(1) + 2) * 3;
    /// let shown: Vec<String> = term.steps().map(|step| step.unwrap().to_string()).collect();
    /// assert_eq!(shown, ["3 * 3", "9"]);
    /// ```
    pub fn steps(&self) -> Steps<T> {
        Steps {
            term: Some(self.clone()),
            reducer: Reducer::default(),
            library: Arc::default(),
        }
    }
}

impl<T> Steps<T> {
    /// Gives each step `limits` afresh. They bound a host function and what that calls back.
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.reducer.limits = limits;
        self
    }

    /// Prints each step as [`Printer::library`](crate::Printer::library) does, so that a function or
    /// a cell from outside the term shows by its name.
    pub fn with_library(self, library: Library) -> Self {
        Steps {
            library: Arc::new(library),
            ..self
        }
    }

    /// Takes the steps that would not show: from a constructor or a closure to its value.
    fn settle(&mut self, mut term: Term<HNil, T>) -> Term<HNil, T> {
        self.reducer.quiet = true;
        while let Ok(next) = self.reducer.step(&term) {
            term = next;
        }
        self.reducer.quiet = false;
        term
    }
}

impl<T> Iterator for Steps<T> {
    type Item = Result<Reduction<T>, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        let term = self.term.take()?;
        let term = self.settle(term);
        let term = match self.reducer.step(&term) {
            Ok(next) => next,
            Err(Halt::Fault(fault)) => return Some(Err(fault)),
            Err(Halt::NoStep) => return None,
        };
        let redex = self.reducer.redex;
        let term = self.settle(term);
        self.term = Some(term.clone());
        Some(Ok(Reduction {
            redex,
            term,
            definitions: self.reducer.definitions.clone(),
            cells: self.reducer.cells.clone(),
            library: self.library.clone(),
        }))
    }
}

impl<T> std::iter::FusedIterator for Steps<T> {}

impl<T> fmt::Debug for Steps<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Steps").field(&self.term).finish()
    }
}
