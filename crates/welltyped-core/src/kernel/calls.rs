//! Making and calling an evaluator's functions, and applying primitives.
//!
//! The kernel moves the values. It leaves each term to an [`Interpret`], which rustc checks.

use super::*;
use smallvec::SmallVec;

/// The rules of an evaluator, as far as a call needs them.
pub(crate) trait Interpret: Send + Sync {
    /// Evaluates `term`, which is a function's body if `is_body`.
    fn eval<'g, 't>(
        &self,
        term: &Term<Hidden<'g>, Hidden<'t>>,
        is_body: bool,
        env: &mut Env<Hidden<'g>>,
        cx: &mut Context<'_>,
    ) -> Answer<Hidden<'t>>;

    /// Binds parameters that are more than names.
    fn bind<'e, 'p, 'g, 'h>(
        &self,
        call: (&Pats<Hidden<'p>, Hidden<'g>, Hidden<'h>>, &Row<Hidden<'p>>),
        env: Extending<'e, Hidden<'g>>,
        cx: &mut Context<'_>,
    ) -> Result<Extending<'e, Hidden<'h>>, Fault>;
}

/// The interpreter that made a closure, and so runs it: the built-in one, or a user's.
pub(crate) type Maker = Either<&'static dyn Interpret, Arc<dyn Interpret>>;

enum Lambdas {
    One(Arc<StoredLambda>),
    Group(Arc<Group>),
}

pub(crate) struct FunctionCode(Lambdas, Maker);

static CLASS: ClosureClass<FunctionCode> = ClosureClass::new(|function, args, cx| {
    let code = &CLASS.closure(function).expect("this is its class").code;
    let maker = match &code.1 {
        Either::Left(built_in) => *built_in,
        Either::Right(own) => &**own,
    };
    // The contract of `CallFn` gives the arguments their types.
    cx.with_stack(|cx| enter(&mut Stack::new(args.iter()), (function, code), 0, maker, cx))
});

/// Evaluates a term whose variables are those of `stack`.
#[inline(always)]
pub(super) fn eval(
    term: &RawTerm,
    is_body: bool,
    stack: &mut Stack<FunctionCode>,
    by: &(impl Interpret + ?Sized),
    cx: &mut Context<'_>,
) -> Result<Raw, Unwind> {
    let (term, env) = (Term::assume_ref(term), Env::assume_mut(stack));
    by.eval(term, is_body, env, cx).0.unpack()
}

/// The value of an argument.
#[inline(always)]
fn argument(
    stack: &mut Stack<FunctionCode>,
    term: &RawTerm,
    by: &impl Interpret,
    cx: &mut Context<'_>,
) -> Result<Raw, Unwind> {
    match leaf(term, stack) {
        Some(value) => Ok(Raw::clone(&value)),
        None => eval(term, false, stack, by, cx),
    }
}

/// A value that is only read. A `let mut` variable lends its own only if it `stays` as it is.
#[inline(always)]
fn lend(
    stack: &mut Stack<FunctionCode>,
    (term, stays): (&RawTerm, bool),
    by: &impl Interpret,
    cx: &mut Context<'_>,
) -> Result<Lent, Unwind> {
    match leaf(term, stack) {
        Some(value) if stays || term.summary.opcode != Opcode::READ => Ok(Lent::borrowed(value)),
        _ => eval(term, false, stack, by, cx).map(Lent::owned),
    }
}

/// Runs a closure of [`CLASS`], whose arguments are on the stack from `first` on.
#[inline(always)]
fn enter(
    stack: &mut Stack<FunctionCode>,
    (function, code): (&Raw, &FunctionCode),
    first: usize,
    by: &(impl Interpret + ?Sized),
    cx: &mut Context<'_>,
) -> Result<Raw, Fault> {
    let lambda = match &code.0 {
        Lambdas::One(lambda) => lambda,
        Lambdas::Group(group) => &group.lambdas[function.bits as usize],
    };
    // SAFETY: the function is such a closure.
    unsafe {
        stack.enter(
            (function, first),
            cx,
            #[inline(always)]
            |stack, cx| {
                if !lambda.is_plain {
                    bind(&lambda.params, (stack, first), by, cx)?;
                }
                eval(&lambda.body, true, stack, by, cx)
            },
        )
    }
}

/// Replaces the arguments from `first` on by what `params` bind.
#[inline(never)]
fn bind(
    params: &Box<[SomePat]>,
    (stack, first): (&mut Stack<FunctionCode>, usize),
    by: &(impl Interpret + ?Sized),
    cx: &mut Context<'_>,
) -> Result<(), Fault> {
    let args: SmallVec<[Raw; 4]> = stack.values.drain(first..).collect();
    let call = (Pats::assume_ref(params), Row::assume(&args));
    by.bind(call, Extending(stack, PhantomData), cx).map(drop)
}

impl<G> Env<G> {
    /// The value of a closure.
    pub fn close<F>(&self, lambda: &Lambda<G, F>, maker: Maker) -> Value<F> {
        let code = FunctionCode(Lambdas::One(lambda.0.clone()), maker);
        // SAFETY: what the lambda captures is in `G`.
        Value::assume(unsafe { self.0.close(&CLASS, (code, 0), lambda.captures()) })
    }

    /// Hands `body` the value of `term`, which a variable can lend.
    #[inline(always)]
    pub fn with_value<A, R>(
        &mut self,
        term: &Term<G, A>,
        (by, cx): (&impl Interpret, &mut Context<'_>),
        body: impl FnOnce(&Value<A>, &mut Self, &mut Context<'_>) -> Result<R, Unwind>,
    ) -> Result<R, Unwind> {
        let lent = lend(&mut self.0, (&term.0, false), by, cx)?;
        body(Value::assume_ref(&lent.value), self, cx)
    }

    /// `prim(args)`, with the arguments evaluated `by` an interpreter.
    #[inline(always)]
    pub fn apply<P, T>(
        &mut self,
        (prim, args): (&Prim<P, T>, &Args<G, P>),
        by: &impl Interpret,
        cx: &mut Context<'_>,
    ) -> Outcome<T> {
        let stays = |later: Option<&RawTerm>| later.is_none_or(|it| it.summary.assigned_reach == 0);
        // SAFETY: the indices give the types.
        Ok(Value::assume(unsafe {
            self.0.apply(
                (prim, &args.0),
                cx,
                #[inline(always)]
                |stack, term, cx| argument(stack, term, by, cx),
                #[inline(always)]
                |stack, term, later, cx| lend(stack, (term, stays(later)), by, cx),
            )
        }?))
    }

    /// `function(args)`, for the built-in interpreter, which is `by`.
    /// With `is_tail`, a call of the running function unwinds to it, and does not nest.
    #[inline(always)]
    pub fn call<P, R>(
        &mut self,
        (function, args): (&Term<G, Fun<P, R>>, &Args<G, P>),
        is_tail: bool,
        by: &impl Interpret,
        cx: &mut Context<'_>,
    ) -> Outcome<R> {
        let stack = &mut self.0;
        let lent = lend(stack, (&function.0, false), by, cx)?;
        let function = &*lent.value;
        let first = stack.push_all(
            &args.0,
            cx,
            #[inline(always)]
            |stack, term, cx| argument(stack, term, by, cx),
        )?;
        Ok(Value::assume(match CLASS.closure(function) {
            _ if is_tail && stack.defer_if_running(function, first) => {
                return Err(Unwind::TailCall);
            }
            Some(Closure {
                code: code @ FunctionCode(_, Either::Left(_)),
                ..
            }) => enter(stack, (function, code), first, by, cx)?,
            // SAFETY: the indices give the types.
            _ => unsafe { stack.call_foreign(uncounted(function), first, cx) }.unpack()?,
        }))
    }

    /// [`Env::call`], on values.
    pub fn call_value<P, R>(
        &mut self,
        (function, args): (&Value<Fun<P, R>>, &Value<P>),
        is_tail: bool,
        cx: &mut Context<'_>,
    ) -> Outcome<R> {
        let first = self.0.values.len();
        // SAFETY: the indices give the types, and parameters are a tuple.
        unsafe {
            args.0
                .with_fields(|args| self.0.values.extend_from_slice(args));
            match is_tail && self.0.defer_if_running(&function.0, first) {
                true => Err(Unwind::TailCall),
                false => {
                    Answer::assume(self.0.call_foreign(uncounted(&function.0), first, cx)).value()
                }
            }
        }
    }
}

impl<'e, G> Extending<'e, G> {
    /// Adds the value of each of `functions`.
    pub fn define<H>(self, functions: &Functions<G, H>, maker: Maker) -> Extending<'e, H> {
        let (stack, count) = (&mut *self.0, functions.0.lambdas.len());
        let code = FunctionCode(Lambdas::Group(functions.0.clone()), maker);
        // SAFETY: what the functions capture is in `G`.
        let group = unsafe { stack.close(&CLASS, (code, count), functions.captures()) };
        stack.values.extend((0..count as u64).map(|bits| Raw {
            bits,
            ..group.clone()
        }));
        self.cast(Is::AXIOM)
    }
}
