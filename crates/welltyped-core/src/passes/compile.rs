//! Compiling a term: the optimiser, and then a back end.

use crate::evaluate::Evaluator;
use crate::kernel::{Program, Scope, ScopedTerm, SomeTerm, Term};
use crate::language::Environment;
use crate::runtime::{Backend, Detour, Fault, Limits, SomeProgram, SomeValue};
use frunk::HNil;
use std::any::Any;
use std::sync::{Arc, OnceLock};

/// What a program remembers of its term, for batches.
struct Origin {
    /// The term, if it computes a scalar without loops or effects.
    arithmetic: Option<ScopedTerm>,
    /// What a batch has made of that.
    plan: OnceLock<Box<dyn Any + Send + Sync>>,
    has_actions: bool,
}

fn compile<G, T>(
    scope: &Scope<G>,
    term: &Term<G, T>,
    backend: Backend,
) -> Result<Program<G, T>, Fault> {
    let term = match backend.optimises() {
        true => term.optimise(),
        false => term.with_sharing_named(),
    };
    let effects = term.effects();
    let is_arithmetic = term.rep().is_scalar() && !effects.may_loop() && !effects.may_act();
    let origin = Origin {
        arithmetic: is_arithmetic.then(|| ScopedTerm::new(scope, term.clone().into())),
        plan: OnceLock::new(),
        has_actions: effects.has_actions(),
    };
    Program::new((scope, &term), (backend, Evaluator), Arc::new(origin))
}

impl<G: Environment, T> Term<G, T> {
    /// Compiles the term once, to call it many times.
    pub fn compile(&self, backend: impl Into<Backend>) -> Result<Program<G, T>, Fault> {
        compile(&G::scope(), self, backend.into())
    }
}

impl SomeProgram {
    /// Compiles `term`, whose variables are those of `scope`.
    pub fn new<G>(
        scope: &Scope<G>,
        term: &SomeTerm<G>,
        backend: impl Into<Backend>,
    ) -> Result<Self, Fault> {
        term.open(|term| Ok(compile(scope, term, backend.into())?.erased().clone()))
    }
}

impl SomeTerm<HNil> {
    /// A program that evaluates the term as it is.
    pub(crate) fn evaluated(&self, limits: &Limits) -> Result<SomeProgram, Fault> {
        let program = SomeProgram::new(&Scope::EMPTY, self, Backend::EVALUATOR.unoptimised())?;
        Ok(program.with_limits(limits.clone()))
    }

    /// Evaluates the term as it is.
    pub(crate) fn value(&self, limits: &Limits) -> Result<SomeValue, Fault> {
        self.evaluated(limits)?.call(&[])
    }
}

impl<G, T> Program<G, T> {
    /// The parts that do not run as machine code, calls to the host aside. On any back end but
    /// the JIT, that is the whole program.
    pub fn detours(&self) -> Vec<Detour> {
        self.erased().detours()
    }
}

/// What batches are written against.
#[doc(hidden)]
impl<G, T> Program<G, T> {
    fn origin(&self) -> &Origin {
        self.erased()
            .origin
            .downcast_ref()
            .expect("`compile` made the program")
    }

    /// What `make` made of the term when it was first asked, if the term may be plain arithmetic.
    pub fn plan<P: Any + Send + Sync>(&self, make: impl FnOnce(&ScopedTerm) -> P) -> Option<&P> {
        let (term, plan) = (self.origin().arithmetic.as_ref()?, &self.origin().plan);
        plan.get_or_init(|| Box::new(make(term))).downcast_ref()
    }

    /// Whether no run can tell that another has happened, so that calls may come in any order.
    pub fn is_isolated(&self) -> bool {
        self.erased().may_borrow() && !self.origin().has_actions
    }

    /// Faults if a call from here would be cancelled.
    pub fn check_cancelled(&self) -> Result<(), Fault> {
        self.erased().in_new_run(|cx| cx.check_cancelled())
    }
}
