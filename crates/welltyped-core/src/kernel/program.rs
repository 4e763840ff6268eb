//! Back ends, compiled programs, and the arguments that Rust passes to them.

use super::bridge::{view_slice, view_str};
use super::{
    Context, Env, Export, Hidden, Raw, RawTerm, Scope, ScopedTerm, Shape, SomeRep, SomeTerm,
    SomeValue, Term, Type, Value,
};
use crate::{Detour, Fault, Limits};
use frunk::{HCons, HNil};
use std::any::Any;
use std::sync::{Arc, OnceLock};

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

/// Compiles a term in its scope.
pub type CompileFn = for<'g, 't> fn(
    &Scope<Hidden<'g>>,
    &Term<Hidden<'g>, Hidden<'t>>,
) -> Result<Arc<dyn Executable>, Fault>;

/// A way to run terms, and whether to optimise them first, which is the default.
#[derive(Clone, Copy)]
pub struct Backend {
    compile: CompileFn,
    optimises: bool,
}

impl Backend {
    /// The evaluator, which compiles nothing.
    pub(crate) const EVALUATOR: Backend = Backend {
        compile: |_, term| Ok(Arc::new(Evaluated(Term::assume(term.0.clone())))),
        optimises: true,
    };

    /// A back end.
    ///
    /// # Safety
    /// What `compile` makes must give a value of the term's type, and must not keep any part of
    /// its arguments after a run, except as the term itself says.
    #[doc(hidden)]
    pub const unsafe fn new(compile: CompileFn) -> Self {
        Backend {
            compile,
            optimises: true,
        }
    }

    /// Whether terms are optimised before they are compiled.
    pub const fn optimises(self) -> bool {
        self.optimises
    }

    /// Whether the two are known to be one back end.
    pub(crate) fn is(self, other: Backend) -> bool {
        std::ptr::fn_addr_eq(self.compile, other.compile) && self.optimises == other.optimises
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

struct Evaluated(Term<Hidden<'static>, Hidden<'static>>);

impl Executable for Evaluated {
    unsafe fn run(&self, args: &[Raw], cx: &mut Context<'_>) -> Result<Raw, Fault> {
        // SAFETY: the caller's promise.
        let mut env = unsafe { Env::new(args) };
        Ok(crate::eval::value(&self.0, &mut env, cx)?.0)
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
    /// Whether no run can tell that another has happened.
    is_isolated: bool,
    arithmetic: Option<Arc<Arithmetic>>,
}

/// A term that computes a scalar without loops or effects, and what batches have made of it.
struct Arithmetic {
    term: ScopedTerm,
    plan: OnceLock<Box<dyn Any + Send + Sync>>,
}

impl Arithmetic {
    fn of<G>(scope: &Scope<G>, term: &RawTerm) -> Option<Arc<Self>> {
        let term = SomeTerm::<G>::assume_ref(term);
        let effects = term.open(|term| term.effects());
        let is_scalar = matches!(term.rep().shape(), Shape::Int | Shape::Float | Shape::Bool);
        (is_scalar && !effects.may_loop() && !effects.may_act()).then(|| {
            Arc::new(Arithmetic {
                term: ScopedTerm::new(scope, term.clone()),
                plan: OnceLock::new(),
            })
        })
    }
}

/// Whether no part of an argument can outlive a run. It can only do so inside a function or a
/// cell that the host can reach, and code counts as both.
fn may_borrow<G, T>(term: &Term<G, T>, inputs_have_handles: bool) -> bool {
    !(inputs_have_handles || term.effects().retains() || term.rep().contents().has_handles())
}

impl SomeProgram {
    /// Compiles `term`, whose variables are those of `scope`.
    pub fn new<G>(
        scope: &Scope<G>,
        term: &SomeTerm<G>,
        backend: impl Into<Backend>,
    ) -> Result<Self, Fault> {
        let backend: Backend = backend.into();
        let term = Term::<Hidden<'_>, Hidden<'_>>::assume_ref(&term.0);
        let term = &match backend.optimises {
            true => term.optimise(),
            false => term.with_sharing_named(),
        };
        let inputs: Arc<[SomeRep]> = scope.binders().map(|binder| binder.rep.clone()).collect();
        let executable = (backend.compile)(Scope::assume_ref(&scope.0), term)?;
        let may_borrow = may_borrow(term, inputs.iter().any(|rep| rep.contents().has_handles()));
        Ok(SomeProgram {
            formula: executable.formula(),
            executable,
            may_borrow,
            is_isolated: may_borrow && !term.effects().has_actions(),
            arithmetic: Arithmetic::of(scope, &term.0),
            inputs,
            result: term.rep().0.clone(),
            backend,
            limits: Limits::DEFAULT,
        })
    }

    /// The same program, each call of which gets `limits` afresh.
    pub fn with_limits(self, limits: Limits) -> Self {
        SomeProgram { limits, ..self }
    }

    /// Runs a program without inputs as a part of the run `cx`.
    pub(crate) fn run_closed(&self, cx: &mut Context<'_>) -> Result<SomeValue, Fault> {
        assert!(self.inputs.is_empty(), "the program is closed");
        // SAFETY: the program takes no arguments.
        let raw = unsafe { self.executable.run(&[], cx) }?;
        Ok(SomeValue {
            raw,
            rep: self.result.clone(),
        })
    }

    /// As [`Program::detours`].
    pub fn detours(&self) -> Vec<Detour> {
        self.executable.detours()
    }

    /// The value of a program without inputs, unless it faults or comes to an effect, and the fuel spent.
    pub(crate) fn run_without_effects(&self, limits: &Limits) -> (Option<SomeValue>, u64) {
        Context::run(limits, self.backend, |cx| {
            cx.refuses_effects = true;
            (self.run_closed(cx).ok(), limits.fuel - cx.fuel_left())
        })
    }

    /// Runs the program. It is a `host` fault if `args` do not have the types of its scope.
    pub fn call(&self, args: &[SomeValue]) -> Result<SomeValue, Fault> {
        if !args.iter().map(SomeValue::rep).eq(&*self.inputs) {
            return Err(Fault::wrong_arguments(&self.inputs, args));
        }
        let args: Vec<Raw> = args.iter().map(|arg| arg.raw.clone()).collect();
        // SAFETY: the types were just checked.
        let raw = Context::run(&self.limits, self.backend, |cx| unsafe {
            self.executable.run(&args, cx)
        })?;
        Ok(SomeValue {
            raw,
            rep: self.result.clone(),
        })
    }
}

indexed! {
    /// A compiled [`Term<G, T>`]. Call it as often as you like, from any thread.
    pub struct Program<G, T>(SomeProgram);
}

impl<G, T> Program<G, T> {
    pub(crate) fn new(
        scope: &Scope<G>,
        term: &Term<G, T>,
        backend: Backend,
    ) -> Result<Self, Fault> {
        SomeProgram::new(scope, term.as_some(), backend).map(Program::assume)
    }

    /// The same program, each call of which gets `limits` afresh.
    pub fn with_limits(self, limits: Limits) -> Self {
        Program::assume(self.0.with_limits(limits))
    }

    /// The parts that do not run as machine code, calls to the host aside. On any back end but
    /// the JIT, that is the whole program.
    pub fn detours(&self) -> Vec<Detour> {
        self.0.detours()
    }
}

/// What batches are written against.
#[doc(hidden)]
impl<G, T> Program<G, T> {
    /// What `make` made of the term when it was first asked, if the term may be plain arithmetic.
    pub fn plan<P: Any + Send + Sync>(&self, make: impl FnOnce(&ScopedTerm) -> P) -> Option<&P> {
        let Arithmetic { term, plan } = self.0.arithmetic.as_deref()?;
        plan.get_or_init(|| Box::new(make(term))).downcast_ref()
    }

    /// Whether calls may happen in any order.
    pub fn is_isolated(&self) -> bool {
        self.0.is_isolated
    }

    /// Faults if a call from here would be cancelled.
    pub fn check_cancelled(&self) -> Result<(), Fault> {
        Context::run(&self.0.limits, self.0.backend, |cx| cx.check_cancelled())
    }
}

impl<G, T: Type> Program<G, T> {
    /// Runs the program with one [`Argument`] for each variable of `G`, as `hlist![…]`.
    #[inline]
    pub fn call(&self, args: impl Arguments<G>) -> Result<T, Fault> {
        let program = &self.0;
        // SAFETY: `may_borrow` is the term's own, and the result is copied out within this call.
        let buffer = unsafe { args.into_buffer(program.may_borrow) };
        let (args, mut word) = (values_in(&buffer), 0);
        // SAFETY: the code is that of a `Term<G, T>`, and a scalar is its word or the low byte.
        unsafe {
            if T::BRIDGE.is_scalar
                && let Some(formula) = program.formula
                && (formula.run)(formula.data, args.as_ptr(), &raw mut word)
            {
                return Ok(match size_of::<T>() {
                    1 => std::mem::transmute_copy(&(word != 0)),
                    _ => std::mem::transmute_copy(&word),
                });
            }
            run(&*program.executable, args, &program.limits, program.backend)
        }
    }
}

#[inline(always)]
fn values_in<Buffer: sealed::Values>(buffer: &Buffer) -> &[Raw] {
    let len = size_of::<Buffer>() / size_of::<Raw>();
    // SAFETY: a buffer is `repr(C)` and holds nothing but values.
    unsafe { std::slice::from_raw_parts(std::ptr::from_ref(buffer).cast(), len) }
}

/// # Safety
/// `executable` must be that of a term of type `T`, and `args` must have its variables' types.
#[inline(never)]
unsafe fn run<T: Type>(
    executable: &dyn Executable,
    args: &[Raw],
    limits: &Limits,
    backend: Backend,
) -> Result<T, Fault> {
    Context::run(limits, backend, |cx| {
        // SAFETY: the caller's promise.
        Value::<T>::assume(unsafe { executable.run(args, cx) }?).export(&mut Export::new(cx))
    })
}

impl<G, T: Type> Term<G, T> {
    /// [`Term::eval`], under `limits`.
    pub fn eval_with<A: Arguments<G>>(&self, args: A, limits: &Limits) -> Result<T, Fault> {
        let may_borrow = A::BORROWS && may_borrow(self, A::has_handles());
        let executable = Evaluated(Term::assume(self.0.clone()));
        // SAFETY: as in `Program::call`.
        unsafe {
            let buffer = args.into_buffer(may_borrow);
            run(
                &executable,
                values_in(&buffer),
                limits,
                Backend::EVALUATOR.unoptimised(),
            )
        }
    }
}

/// A Rust value that can be passed where a program takes a `T`.
///
/// A `T`, an `Arc<T>` and a `&Value<T>` are never copied. A `&T`, a `&str` or a slice is read where
/// it lies, unless the program handles code, or can share a function or a cell with the host:
/// a part of the argument could then outlive the call, so it is cloned.
#[diagnostic::on_unimplemented(message = "the program takes `{T}` here, but this is `{Self}`")]
pub trait Argument<T>: sealed::Pass<T> {}

/// A frunk list with an [`Argument`] for each variable of `G`.
#[diagnostic::on_unimplemented(
    message = "these arguments do not fit the term's variables",
    label = "expected one value for each variable",
    note = "a term with free variables is open, and cannot run without a value for each"
)]
pub trait Arguments<G>: sealed::PassAll<G> {}

mod sealed {
    pub trait Pass<T> {
        const BORROWS: bool;

        /// # Safety
        /// With `may_borrow`, the result must not be read after `self`'s borrow ends.
        unsafe fn pass(self, may_borrow: bool) -> super::Value<T>;
    }

    pub trait PassAll<G> {
        const BORROWS: bool;
        type Buffer: Values;

        fn has_handles() -> bool;

        /// # Safety
        /// As for [`Pass::pass`].
        unsafe fn into_buffer(self, may_borrow: bool) -> Self::Buffer;
    }

    #[repr(C)]
    pub struct Buffer<Rest>(pub super::Raw, pub Rest);

    pub trait Values {}
    impl Values for [super::Raw; 0] {}
    impl<Rest: Values> Values for Buffer<Rest> {}
}

macro_rules! arguments {
    ($([$($generics:tt)*] $from:ty => $to:ty, |$it:ident| $owned:expr $(, $viewed:expr)?;)*) => {$(
        impl<$($generics)*> Argument<$to> for $from {}

        impl<$($generics)*> sealed::Pass<$to> for $from {
            const BORROWS: bool = arguments!(@borrows $($viewed)?);

            #[inline(always)]
            unsafe fn pass(self, _may_borrow: bool) -> Value<$to> {
                let $it = self;
                $(if _may_borrow {
                    // SAFETY: the caller does not read the view after the borrow ends.
                    return Value::assume(unsafe { $viewed });
                })?
                $owned
            }
        }
    )*};
    (@borrows) => { false };
    (@borrows $viewed:expr) => { true };
}

arguments! {
    [T: Type] T => T, |value| Value::new(value);
    [T: Type] Arc<T> => T, |shared| Value::assume(Value::new(shared).0);
    [T] &Value<T> => T, |value| value.clone();
    [T: Type] &T => T, |value| Value::new(value.clone()), (T::BRIDGE.view)(value, None);
    [T: Type] &[T] => Vec<T>, |items| Value::new(items.to_vec()), view_slice(items, None);
    [] &str => String, |text| Value::new(text.to_owned()), view_str(text, None);
}

#[diagnostic::do_not_recommend]
impl Arguments<HNil> for HNil {}

impl sealed::PassAll<HNil> for HNil {
    const BORROWS: bool = false;
    type Buffer = [Raw; 0];

    fn has_handles() -> bool {
        false
    }

    unsafe fn into_buffer(self, _: bool) -> Self::Buffer {
        []
    }
}

impl<T: Type, G, A: Argument<T>, Rest: Arguments<G>> Arguments<HCons<T, G>> for HCons<A, Rest> {}

impl<T: Type, G, A: Argument<T>, Rest: Arguments<G>> sealed::PassAll<HCons<T, G>>
    for HCons<A, Rest>
{
    const BORROWS: bool = A::BORROWS || Rest::BORROWS;
    type Buffer = sealed::Buffer<Rest::Buffer>;

    fn has_handles() -> bool {
        SomeRep::of::<T>().contents().has_handles() || Rest::has_handles()
    }

    #[inline(always)]
    unsafe fn into_buffer(self, may_borrow: bool) -> Self::Buffer {
        // SAFETY: the caller's promise.
        unsafe {
            sealed::Buffer(
                self.head.pass(may_borrow).0,
                self.tail.into_buffer(may_borrow),
            )
        }
    }
}
