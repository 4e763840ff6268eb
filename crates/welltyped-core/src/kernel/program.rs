//! From a typed term to a program that takes and gives untagged values.

use super::*;
use crate::runtime::sealed::Values;
use std::any::Any;
use std::borrow::Borrow;
use std::mem::transmute;

/// Compiles a term in its scope.
pub type CompileFn = for<'g, 't> fn(
    &Scope<Hidden<'g>>,
    &Term<Hidden<'g>, Hidden<'t>>,
) -> Result<Arc<dyn Executable>, Fault>;

impl Backend {
    /// A back end.
    ///
    /// # Safety
    /// What `compile` makes must give a value of the term's type, and must not keep any part of
    /// its arguments after a run, except as the term itself says.
    #[doc(hidden)]
    pub const unsafe fn new(compile: CompileFn) -> Self {
        // SAFETY: function pointers have one layout, and `Program::new` restores the type.
        unsafe { Backend::of_compiler(transmute::<CompileFn, fn()>(compile)) }
    }
}

const AS_WRITTEN: Backend = Backend::EVALUATOR.unoptimised();

/// A term with the interpreter that runs it.
struct Interpreted<T, I>(T, I);

impl<T: Borrow<RawTerm> + Send + Sync, I: Interpret> Executable for Interpreted<T, I> {
    #[inline]
    unsafe fn run(&self, args: &[Raw], cx: &mut Context<'_>) -> Result<Raw, Fault> {
        // The caller's promise gives the environment its index.
        let eval = |stack: &mut _| eval(self.0.borrow(), false, stack, &self.1);
        Stack::run(args.iter().rev(), cx, eval).map_err(Unwind::into_fault)
    }
}

/// Whether no part of an argument can outlive a run. It can only do so inside a function or a
/// cell that the host can reach, and code counts as both.
fn may_borrow<G, T>(term: &Term<G, T>, inputs_have_handles: bool) -> bool {
    !(inputs_have_handles
        || term.0.summary.effects.retains()
        || term.rep().contents().has_handles())
}

impl<G, T: Type> Term<G, T> {
    /// Runs the term once. The interpreter must keep no value, since one may be borrowed.
    #[inline(always)]
    pub(crate) fn run_once<A: Arguments<G>>(
        &self,
        by: impl Interpret,
        args: A,
        limits: &Limits,
    ) -> Result<T, Fault> {
        let may_borrow = A::BORROWS && may_borrow(self, A::has_handles());
        // SAFETY: the indices give the types, and the result is copied out before a borrow ends.
        unsafe {
            let args = args.into_buffer(may_borrow);
            run_and_export(&Interpreted(&self.0, by), args.values(), limits, AS_WRITTEN)
        }
    }
}

impl<G, T> Term<G, T> {
    /// [`Term::run_once`], for an interpreter that may keep values. It borrows no argument.
    pub(crate) fn run_owning(
        &self,
        by: impl Interpret,
        args: impl Arguments<G>,
        limits: &Limits,
    ) -> Result<Value<T>, Fault> {
        // SAFETY: the indices give the types.
        let run = |cx: &mut Context<'_>| unsafe {
            Interpreted(&self.0, by).run(args.into_buffer(false).values(), cx)
        };
        Context::run(limits, AS_WRITTEN, run).map(Value::assume)
    }
}

indexed! {
    /// A compiled [`Term<G, T>`]. Call it as often as you like, from any thread.
    pub struct Program<G, T>(SomeProgram);
}

impl<G, T> Program<G, T> {
    /// Compiles `term` as it is. For [`Backend::EVALUATOR`], `evaluator` runs it.
    pub(crate) fn new(
        (scope, term): (&Scope<G>, &Term<G, T>),
        (backend, evaluator): (Backend, impl Interpret + 'static),
        origin: Arc<dyn Any + Send + Sync>,
    ) -> Result<Self, Fault> {
        let inputs: Arc<[SomeRep]> = scope.0.whole().iter().map(|it| it.rep.clone()).collect();
        let may_borrow = may_borrow(term, inputs.iter().any(|it| it.contents().has_handles()));
        let (scope, term) = (Scope::assume_ref(&scope.0), Term::assume_ref(&term.0));
        let executable = match backend.compiler() {
            // SAFETY: the pointer comes from `Backend::new`.
            Some(compile) => (unsafe { transmute::<fn(), CompileFn>(compile) })(scope, term)?,
            None => Arc::new(Interpreted(term.0.clone(), evaluator)),
        };
        let (types, made_by) = ((inputs, term.rep().0.clone()), (backend, origin));
        // SAFETY: the contract of `Backend::new` is that of `assemble`.
        let program = unsafe { SomeProgram::assemble(executable, types, made_by, may_borrow) };
        Ok(Program::assume(program))
    }

    /// The same program, each call of which gets `limits` afresh.
    pub fn with_limits(self, limits: Limits) -> Self {
        Program::assume(self.0.with_limits(limits))
    }
}

impl<G, T: Type> Program<G, T> {
    /// Runs the program with one [`Argument`](crate::Argument) for each variable of `G`, as `hlist![…]`.
    #[inline]
    pub fn call(&self, args: impl Arguments<G>) -> Result<T, Fault> {
        // SAFETY: the indices give the types.
        unsafe { self.0.call_typed(args) }
    }
}
