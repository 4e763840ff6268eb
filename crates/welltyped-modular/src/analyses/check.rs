//! The type checker.

use crate::{Analysis, CoveredBy, Env, Error, ErrorKind, Fold, Language, Name, Tree};
use welltyped_core::{Shape, SomeRep};

/// The analysis that gives a tree's type.
///
/// `C` is more context, for fragments and combinators of your own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check<C = ()> {
    /// The types of the variables in scope.
    pub env: Env<SomeRep>,
    /// Your own part of the context.
    pub extra: C,
}

impl<C> Analysis for Check<C> {
    type Output = SomeRep;
    type Error = Error;
}

impl Check {
    /// A checker with nothing in scope.
    pub fn new() -> Self {
        Check::with(())
    }
}

impl Default for Check {
    fn default() -> Self {
        Check::new()
    }
}

impl<C> Check<C> {
    /// A checker with nothing in scope, and `extra` as your part of its context.
    pub fn with(extra: C) -> Self {
        let env = Env::default();
        Check { env, extra }
    }

    /// Checks `child`, and gives back `wanted` if that is its type.
    ///
    /// # Errors
    /// The child's own, or a `Type` error if it has another type.
    pub fn expect<L: Language>(
        fold: &mut impl Fold<L, Self>,
        child: &Tree<L>,
        wanted: &SomeRep,
    ) -> Result<SomeRep, Error> {
        let found = fold.run(child)?;
        same(wanted, &found).map(|()| found)
    }

    /// Checks `body` with one more variable in scope.
    ///
    /// # Errors
    /// The body's own.
    pub fn bind<L: Language>(
        fold: &mut impl Fold<L, Self>,
        name: &Name,
        rep: SomeRep,
        body: &Tree<L>,
    ) -> Result<SomeRep, Error> {
        let env = fold.env.bind(name, rep);
        fold.run_in(|check| &mut check.env, env, body)
    }
}

impl<L: Language> Tree<L> {
    /// The type of a closed program.
    ///
    /// # Errors
    /// A `Scope` or `Type` error.
    pub fn check(&self) -> Result<SomeRep, Error>
    where
        L: CoveredBy<Check>,
    {
        self.fold(&mut Check::new())
    }
}

pub(crate) fn same(wanted: &SomeRep, found: &SomeRep) -> Result<(), Error> {
    match wanted == found {
        true => Ok(()),
        false => Err(Error::mismatch(wanted, found)),
    }
}

/// The parameter and the result of a function type.
pub(crate) fn function_parts(rep: &SomeRep) -> Result<(&SomeRep, &SomeRep), Error> {
    match rep.shape() {
        Shape::Fun([takes], gives) => Ok((takes, gives)),
        _ => Err(not_a("function of one argument", rep)),
    }
}

/// The type that a cell holds.
pub(crate) fn cell_content(rep: &SomeRep) -> Result<&SomeRep, Error> {
    match rep.shape() {
        Shape::Ref(content) => Ok(content),
        _ => Err(not_a("cell", rep)),
    }
}

fn not_a(wanted: &str, found: &SomeRep) -> Error {
    let message = format!("expected a {wanted}, found `{found:.200}`");
    Error::new(ErrorKind::Type, message)
}
