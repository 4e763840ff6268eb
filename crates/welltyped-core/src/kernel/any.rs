//! Terms with both indices hidden, for passes that keep a work list instead of recursing.

use super::{Hidden, RawTerm, SomeTerm, Term};

/// A term whose environment and type are both unknown.
#[derive(Clone)]
pub(crate) struct AnyTerm(RawTerm);

impl<G, T> From<&Term<G, T>> for AnyTerm {
    fn from(term: &Term<G, T>) -> Self {
        AnyTerm(term.0.clone())
    }
}

impl<G> From<&SomeTerm<G>> for AnyTerm {
    fn from(term: &SomeTerm<G>) -> Self {
        AnyTerm(term.0.clone())
    }
}

impl AnyTerm {
    /// Names the term's environment and type for the length of `body`.
    pub fn open<R>(&self, body: impl for<'g, 't> FnOnce(&Term<Hidden<'g>, Hidden<'t>>) -> R) -> R {
        body(Term::assume_ref(&self.0))
    }
}
