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

/// The interpreter that a closure was made by, and is run by when anyone else calls it.
pub(crate) type Maker = &'static dyn Interpret;

enum Lambdas {
    One(Arc<StoredLambda>),
    Group(Arc<Group>),
}

pub(crate) struct FunctionCode(Lambdas, Maker);

static CLASS: ClosureClass<FunctionCode> = ClosureClass::new(|function, args, cx| {
    let closure = CLASS.closure(function).expect("this is its class");
    let maker = closure.code.1;
    let stack = &mut Stack::new(args.iter());
    // The contract of `CallFn` gives the arguments their types.
    enter(stack, (function, closure), 0, maker, cx)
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

/// Runs a closure whose arguments are on the stack from `first` on.
#[inline(always)]
fn enter(
    stack: &mut Stack<FunctionCode>,
    callee: (&Raw, &Closure<FunctionCode>),
    first: usize,
    by: &(impl Interpret + ?Sized),
    cx: &mut Context<'_>,
) -> Result<Raw, Fault> {
    let lambda = match &callee.1.code.0 {
        Lambdas::One(lambda) => lambda,
        Lambdas::Group(group) => &group.lambdas[callee.0.bits as usize],
    };
    stack.enter(
        callee,
        first,
        cx,
        #[inline(always)]
        |stack, cx| {
            if !lambda.is_plain {
                let args: SmallVec<[Raw; 4]> = stack.values.drain(first..).collect();
                let call = (Pats::assume_ref(&lambda.params), Row::assume(&args));
                by.bind(call, Extending(stack, PhantomData), cx)?;
            }
            eval(&lambda.body, true, stack, by, cx)
        },
    )
}

impl<G> Env<G> {
    /// The value of a closure.
    pub fn close<F>(&self, lambda: &Lambda<G, F>, maker: Maker) -> Value<F> {
        let code = FunctionCode(Lambdas::One(lambda.0.clone()), maker);
        // SAFETY: what the lambda captures is in `G`.
        Value::assume(unsafe { self.0.close(&CLASS, (code, 0), lambda.captures()) })
    }

    /// Evaluates `args`, and then pushes them. The caller must take them off before any variable is read.
    #[inline(always)]
    fn push_args(
        &mut self,
        args: &[RawTerm],
        by: &impl Interpret,
        cx: &mut Context<'_>,
    ) -> Result<usize, Unwind> {
        self.0
            .push_all(args, |stack, term| eval(term, false, stack, by, cx))
    }

    /// `prim(args)`, with the arguments evaluated `by` an interpreter.
    #[inline(always)]
    pub fn apply<P, T>(
        &mut self,
        prim: &Prim<P, T>,
        args: &Args<G, P>,
        by: &impl Interpret,
        cx: &mut Context<'_>,
    ) -> Outcome<T> {
        let first = self.push_args(&args.0, by, cx)?;
        // SAFETY: the indices give the types.
        Ok(Value::assume(unsafe { self.0.apply(prim, first, cx) }?))
    }

    /// `function(args)`. A built-in closure is run here, and any other by its maker.
    /// With `is_tail`, a call of the running function unwinds to it, and does not nest.
    #[inline(always)]
    pub fn call<P, R>(
        &mut self,
        function: &Term<G, Fun<P, R>>,
        args: &Args<G, P>,
        is_tail: bool,
        by: &impl Interpret,
        cx: &mut Context<'_>,
    ) -> Outcome<R> {
        let (lent, computed);
        let function: &Raw = if let Node::Var(var) = function.0.node() {
            // SAFETY: the variable is one of `G`, and not `mut`, so it outlasts this call.
            lent = unsafe { self.0.peek(var.0) };
            &lent
        } else {
            computed = eval(&function.0, false, &mut self.0, by, cx)?;
            &computed
        };
        let first = self.push_args(&args.0, by, cx)?;

        Ok(Value::assume(match CLASS.closure(function) {
            _ if is_tail && self.0.defer_if_running(function, first) => {
                return Err(Unwind::TailCall);
            }
            Some(closure) => enter(&mut self.0, (function, closure), first, by, cx)?,
            // SAFETY: the indices give the types.
            None => unsafe { self.0.call_foreign(function, first, cx) }.unpack()?,
        }))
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
