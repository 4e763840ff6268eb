//! Code values in Rust's hands.

use super::fragment::{SomeCode, Tree, failure, unmetered};
use super::link::{ItemKey, link_into};
use super::meaning::code_of;
use crate::kernel::{Rep, Scope, SomeTerm, Term};
use crate::language::Environment;
use crate::runtime::{
    Backend, Binder, Code, Context, Dyn, Fault, Limits, SomeRep, SomeValue, Type,
};

impl SomeCode {
    fn of_term<G>(term: &SomeTerm<G>) -> Self {
        SomeCode::of_tree(Tree::new(term.into(), []), 0)
    }

    pub(super) fn term_in<G>(&self, scope: &Scope<G>) -> Result<SomeTerm<G>, Fault> {
        let linked = unmetered(|cx| self.linked(cx))?;
        let term = linked.term.shifted(scope, 0);
        let term =
            term.ok_or_else(|| failure("the code uses a variable that its environment lacks"))?;
        Ok(term.with_witnesses(scope))
    }
}

impl<G, T> From<Term<G, T>> for Code<G, T> {
    fn from(term: Term<G, T>) -> Self {
        Code::of(SomeCode::of_term(term.as_some()))
    }
}

impl<G: Environment, T: Type> Code<G, T> {
    /// The code as a term. That takes time linear in its size, once.
    ///
    /// It faults if the term needs more than the default memory limit, or if the code came from text
    /// and has free names that `G` lacks. `G` lists those in alphabetical order.
    pub fn term(&self) -> Result<Term<G, T>, Fault> {
        let term = self.code().term_in(&G::scope())?;
        term.downcast()
            .ok_or_else(|| Fault::wrong_splice(&Rep::<T>::of(), term.rep()))
    }
}

impl<G> From<SomeTerm<G>> for Dyn<G> {
    fn from(term: SomeTerm<G>) -> Self {
        Dyn::of(SomeCode::of_term(&term))
    }
}

impl<G, T> From<Term<G, T>> for Dyn<G> {
    fn from(term: Term<G, T>) -> Self {
        SomeTerm::from(term).into()
    }
}

impl<G, T> From<Code<G, T>> for Dyn<G> {
    fn from(code: Code<G, T>) -> Self {
        Dyn::of(code.code())
    }
}

impl<G> Dyn<G> {
    /// Failed code.
    pub fn failed(reason: impl Into<String>) -> Self {
        Dyn::of(SomeCode::failed(failure(reason)))
    }

    /// Why the code has failed, if it has.
    pub fn failure(&self) -> Option<Fault> {
        self.code().to_tree().err()
    }

    /// The type that the code gives, unless it has failed.
    pub fn rep(&self) -> Option<SomeRep> {
        self.code().to_tree().ok().map(Tree::rep)
    }

    /// The code at the type `T`, if it has that type.
    pub fn downcast<T: Type>(&self) -> Option<Code<G, T>> {
        (self.rep()? == SomeRep::of::<T>()).then(|| Code::of(self.code()))
    }
}

impl<G: Environment> Dyn<G> {
    /// The code as a term, or the reason why it has failed. See [`Code::term`].
    pub fn term(&self) -> Result<SomeTerm<G>, Fault> {
        self.code().term_in(&G::scope())
    }
}

impl SomeValue {
    /// A term as a [`Dyn`], in an environment that need not be known until run time.
    pub fn of_code<G>(term: &SomeTerm<G>) -> Self {
        SomeValue::new(Dyn::<()>::of(SomeCode::of_term(term)))
    }

    /// If this is code: the code as a term of `scope`, or the reason why it is none.
    pub fn as_term<G>(&self, scope: &Scope<G>) -> Option<Result<SomeTerm<G>, Fault>> {
        Some(self.as_code()?.term_in(scope))
    }

    /// The type that this code gives, and the variables that it uses, with their indices.
    #[doc(hidden)]
    pub fn code_signature(
        &self,
        limits: &Limits,
    ) -> Result<(SomeRep, Vec<(usize, Binder)>), Fault> {
        let code = code_of(Some(self))?;
        let linked = Context::run(limits, Backend::EVALUATOR, |cx| code.linked(cx))?;
        Ok((code.rep.clone(), linked.term.used()))
    }

    /// This code as a term of `scope`. `indices` has the index there of each variable that it uses,
    /// and `functions` and `constants` that of the variable to put for an item.
    #[doc(hidden)]
    pub fn splice_into<G>(
        &self,
        scope: &Scope<G>,
        indices: &[(usize, usize)],
        (functions, constants): (&[(u64, usize)], &[(&SomeValue, usize)]),
        limits: &Limits,
    ) -> Result<SomeTerm<G>, Fault> {
        let code = code_of(Some(self))?;
        Context::run(limits, Backend::EVALUATOR, |cx| {
            let functions = functions.iter().map(|it| (ItemKey::Number(it.0), it.1));
            let constants = constants
                .iter()
                .map(|it| (ItemKey::Value(it.0.address()), it.1));
            link_into(
                &code,
                scope,
                indices,
                functions.chain(constants).collect(),
                cx,
            )
        })
    }
}
