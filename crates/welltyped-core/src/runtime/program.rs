//! Back ends, and the programs that they make.

use super::arguments::sealed::Values;
use super::{Arguments, Context, Detour, Export, Fault, Limits, Raw, SomeRep, SomeValue, Type};
use std::any::Any;
use std::sync::Arc;

/// A compiled term, as its back end made it.
pub trait Executable: Send + Sync {
    /// Runs the term, borrowing the arguments.
    ///
    /// # Safety
    /// `args` must have the types of the term's environment, innermost first.
    unsafe fn run(&self, args: &[Raw], cx: &mut Context<'_>) -> Result<Raw, Fault>;

    /// A quicker way in, if the term only computes a word and so needs no budget.
    fn formula(&self) -> Option<Formula> {
        None
    }

    /// The parts that are not machine code.
    fn detours(&self) -> Vec<Detour> {
        vec![Detour::new("the whole program".into(), None)]
    }
}

/// Code that is good for as long as its [`Executable`] is.
#[derive(Clone, Copy)]
pub struct Formula {
    /// Takes `data`, the arguments and the place for the result. It gives `false` for a fault,
    /// which [`Executable::run`] then describes.
    pub run: unsafe extern "C" fn(usize, *const Raw, *mut u64) -> bool,
    /// The back end's own.
    pub data: usize,
}

/// A way to run terms, and whether to optimise them first, which is the default.
#[derive(Clone, Copy)]
pub struct Backend {
    /// The kernel's `CompileFn`, which this layer cannot name. The evaluator has none.
    compile: Option<fn()>,
    optimises: bool,
}

impl Backend {
    /// The evaluator, which compiles nothing.
    pub(crate) const EVALUATOR: Backend = Backend {
        compile: None,
        optimises: true,
    };

    /// # Safety
    /// `compile` must be a `CompileFn` that keeps the contract of `Backend::new`.
    pub(crate) const unsafe fn of_compiler(compile: fn()) -> Self {
        Backend {
            compile: Some(compile),
            optimises: true,
        }
    }

    pub(crate) fn compiler(self) -> Option<fn()> {
        self.compile
    }

    /// Whether terms are optimised before they are compiled.
    pub const fn optimises(self) -> bool {
        self.optimises
    }

    /// Whether the two are known to be one back end.
    pub(crate) fn is(self, other: Backend) -> bool {
        let identity = |it: Backend| (it.compile.map(|compile| compile as usize), it.optimises);
        identity(self) == identity(other)
    }

    /// The same back end, compiling terms as they are. Only a subterm that is shared very many
    /// times is given a name first, so that compiling takes time that follows the distinct nodes.
    pub const fn unoptimised(self) -> Self {
        Backend {
            optimises: false,
            ..self
        }
    }
}

/// A compiled program whose types are known only at run time.
#[derive(Clone)]
pub struct SomeProgram {
    executable: Arc<dyn Executable>,
    formula: Option<Formula>,
    inputs: Arc<[SomeRep]>,
    result: SomeRep,
    backend: Backend,
    limits: Limits,
    may_borrow: bool,
    /// What a later layer wants to remember of the term.
    pub(crate) origin: Arc<dyn Any + Send + Sync>,
}

impl SomeProgram {
    /// # Safety
    /// `executable` must take `inputs` and give a `result`. With `may_borrow`, no part of an
    /// argument may outlive a run.
    pub(crate) unsafe fn assemble(
        executable: Arc<dyn Executable>,
        (inputs, result): (Arc<[SomeRep]>, SomeRep),
        (backend, origin): (Backend, Arc<dyn Any + Send + Sync>),
        may_borrow: bool,
    ) -> Self {
        SomeProgram {
            formula: executable.formula(),
            executable,
            inputs,
            result,
            backend,
            limits: Limits::DEFAULT,
            may_borrow,
            origin,
        }
    }

    /// The same program, each call of which gets `limits` afresh.
    pub fn with_limits(self, limits: Limits) -> Self {
        SomeProgram { limits, ..self }
    }

    /// As [`Program::detours`](crate::Program::detours).
    pub fn detours(&self) -> Vec<Detour> {
        self.executable.detours()
    }

    /// Runs the program. It is a `host` fault if `args` do not have the types of its scope.
    pub fn call(&self, args: &[SomeValue]) -> Result<SomeValue, Fault> {
        self.in_new_run(|cx| self.run(args, cx))
    }

    /// Hands `body` a run under the program's limits.
    pub(crate) fn in_new_run<R>(&self, body: impl FnOnce(&mut Context<'_>) -> R) -> R {
        Context::run(&self.limits, self.backend, body)
    }

    /// [`SomeProgram::call`], as a part of the run `cx`.
    pub(crate) fn run(&self, args: &[SomeValue], cx: &mut Context<'_>) -> Result<SomeValue, Fault> {
        if !args.iter().map(SomeValue::rep).eq(&*self.inputs) {
            return Err(Fault::wrong_arguments(&self.inputs, args));
        }
        let args: Vec<Raw> = args.iter().map(|arg| arg.raw().clone()).collect();
        // SAFETY: the arguments were just checked, and the program gives its result type.
        unsafe {
            Ok(SomeValue::of_raw(
                self.executable.run(&args, cx)?,
                &self.result,
            ))
        }
    }

    /// Whether a run keeps no part of its arguments, and so may read them where they lie.
    pub(crate) fn may_borrow(&self) -> bool {
        self.may_borrow
    }

    /// [`SomeProgram::call`], from and to Rust's own values.
    ///
    /// # Safety
    /// `G` must list the program's inputs, and `T` must be its result.
    #[inline(always)]
    pub(crate) unsafe fn call_typed<G, T: Type>(
        &self,
        args: impl Arguments<G>,
    ) -> Result<T, Fault> {
        // SAFETY: the caller's promise. The result is copied out before a borrow ends, and a
        // scalar is its word or the low byte of that.
        unsafe {
            let (buffer, mut word) = (args.into_buffer(self.may_borrow), 0);
            if T::BRIDGE.is_scalar
                && let Some(formula) = self.formula
                && (formula.run)(formula.data, buffer.values().as_ptr(), &raw mut word)
            {
                return Ok(match size_of::<T>() {
                    1 => std::mem::transmute_copy(&(word != 0)),
                    _ => std::mem::transmute_copy(&word),
                });
            }
            run_and_export(
                &*self.executable,
                buffer.values(),
                &self.limits,
                self.backend,
            )
        }
    }
}

/// # Safety
/// `executable` must take `args` and give a `T`.
#[inline(never)]
pub(crate) unsafe fn run_and_export<T: Type>(
    executable: &(impl Executable + ?Sized),
    args: &[Raw],
    limits: &Limits,
    backend: Backend,
) -> Result<T, Fault> {
    // SAFETY: the caller's promise.
    Context::run(limits, backend, |cx| unsafe {
        let result = executable.run(args, cx)?;
        Export::new(cx).read(&result)
    })
}
