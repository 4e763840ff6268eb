//! The two ways to run a term.

use crate::{
    Arguments, Backend, Environment, Fault, Limits, Program, Scope, SomeProgram, SomeTerm,
    SomeValue, Term, Type,
};
use frunk::HNil;

/// The back end that walks the term. It starts at once, and defines what every other must do.
#[derive(Clone, Copy, Debug)]
pub struct Evaluator;

impl From<Evaluator> for Backend {
    fn from(_: Evaluator) -> Self {
        Backend::EVALUATOR
    }
}

impl<G, T: Type> Term<G, T> {
    /// Evaluates the term as it is, with a value for each of its variables, as `hlist![…]`.
    pub fn eval(&self, args: impl Arguments<G>) -> Result<T, Fault> {
        self.eval_with(args, &Limits::DEFAULT)
    }
}

impl<G: Environment, T> Term<G, T> {
    /// Compiles the term once, to call it many times.
    pub fn compile(&self, backend: impl Into<Backend>) -> Result<Program<G, T>, Fault> {
        Program::new(&G::scope(), self, backend.into())
    }
}

impl SomeTerm<HNil> {
    /// Evaluates the term as it is.
    pub(crate) fn value(&self, limits: &Limits) -> Result<SomeValue, Fault> {
        let program = SomeProgram::new(&Scope::EMPTY, self, Backend::EVALUATOR.unoptimised())?;
        program.with_limits(limits.clone()).call(&[])
    }
}
