//! The error of the stock analyses.

use crate::Name;
use std::fmt::{self, Debug, Display, Formatter};
use welltyped_core::SomeRep;

/// Why a stock analysis failed. It prints as its name in messages, such as `divide-by-zero`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A name has no binder.
    Scope,
    /// A term or a value has the wrong type.
    Type,
    /// An integer result does not fit.
    Overflow,
    /// An integer was divided by zero.
    DivideByZero,
    /// Calls nest too deeply.
    Depth,
    /// A reason of your own fragment's.
    Other,
}

impl Display for ErrorKind {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            ErrorKind::Scope => "scope",
            ErrorKind::Type => "type",
            ErrorKind::Overflow => "overflow",
            ErrorKind::DivideByZero => "divide-by-zero",
            ErrorKind::Depth => "depth",
            ErrorKind::Other => "other",
        })
    }
}

/// What checking, evaluating or bridging a tree can fail with.
// Boxed, so that a `Result` is no larger than a value.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<(ErrorKind, String)>);

impl Error {
    /// An error with a message of your own.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Error(Box::new((kind, message.into())))
    }

    /// The `Type` error for a term that has the type `found` where it needs `wanted`.
    #[cold]
    pub fn mismatch(wanted: &SomeRep, found: &SomeRep) -> Self {
        let message = format!("expected `{wanted:.200}`, found `{found:.200}`");
        Error::new(ErrorKind::Type, message)
    }

    #[cold]
    pub(crate) fn unbound(name: &Name) -> Self {
        Error::new(ErrorKind::Scope, format!("`{name}` is not in scope"))
    }

    /// Why the analysis failed.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }

    /// What happened.
    pub fn message(&self) -> &str {
        &self.0.1
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl Debug for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "error[{}]: {self}", self.kind())
    }
}

impl std::error::Error for Error {}
