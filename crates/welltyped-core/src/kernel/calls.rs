//! Making and calling an evaluator's functions, and applying primitives.
//!
//! The kernel moves the values. It leaves each term to an [`Interpret`], which rustc checks.

use super::*;

/// The rules of an evaluator, as far as a call needs them.
pub(crate) trait Interpret: Send + Sync {
    /// Evaluates `term`, which is a function's body if `is_body`.
    fn eval<'g, 't>(
        &self,
        term: &Term<Hidden<'g>, Hidden<'t>>,
        is_body: bool,
        env: &mut Env<Hidden<'g>>,
    ) -> Answer<Hidden<'t>>;

    /// Binds parameters that are more than names.
    fn bind<'e, 'p, 'g, 'h>(
        &self,
        call: (&Pats<Hidden<'p>, Hidden<'g>, Hidden<'h>>, &Row<Hidden<'p>>),
        env: Extending<'e, Hidden<'g>>,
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
    let code = CLASS.code(function).expect("this is its class");
    let maker = match &code.1 {
        Either::Left(built_in) => *built_in,
        Either::Right(own) => &**own,
    };
    // The contract of `CallFn` gives the arguments their types.
    let enter = |stack: &mut _| enter(stack, (function, code), args.len(), maker);
    cx.with_stack(|cx| Stack::run(args.iter(), cx, enter))
});

/// Evaluates a term whose variables are those of `stack`.
#[inline(always)]
pub(super) fn eval(
    term: &RawTerm,
    is_body: bool,
    stack: &mut Stack<FunctionCode>,
    by: &(impl Interpret + ?Sized),
) -> Result<Raw, Unwind> {
    let (term, env) = (Term::assume_ref(term), Env::assume_mut(stack));
    by.eval(term, is_body, env).0.unpack()
}

/// The value of an argument.
#[cfg_attr(not(debug_assertions), inline(always))]
fn argument(
    stack: &mut Stack<FunctionCode>,
    term: &RawTerm,
    by: &impl Interpret,
) -> Result<Raw, Unwind> {
    match leaf(term, stack) {
        Some(value) => Ok(Raw::clone(&value)),
        None => eval(term, false, stack, by),
    }
}

/// A value that is only read. A `let mut` variable lends its own only if it `stays` as it is.
#[cfg_attr(not(debug_assertions), inline(always))]
fn lend(
    stack: &mut Stack<FunctionCode>,
    (term, stays): (&RawTerm, bool),
    by: &impl Interpret,
) -> Result<Lent, Unwind> {
    match (leaf(term, stack), &term.body) {
        (Some(it), _) if stays || term.summary.opcode != Opcode::READ => Ok(Lent::borrowed(it)),
        (_, Body::Node(Node::Lit(value))) => Ok(Lent::borrowed(uncounted(&value.0))),
        _ => eval(term, false, stack, by).map(Lent::owned),
    }
}

/// Runs a closure of [`CLASS`], whose arguments are the top `count` values.
#[inline(always)]
fn enter(
    stack: &mut Stack<FunctionCode>,
    (function, code): (&Raw, &FunctionCode),
    count: usize,
    by: &(impl Interpret + ?Sized),
) -> Result<Raw, Fault> {
    let lambda = match &code.0 {
        Lambdas::One(lambda) => lambda,
        Lambdas::Group(group) => &group.lambdas[function.bits as usize],
    };
    // SAFETY: the function is such a closure, and `bind` comes before the body's scopes.
    unsafe {
        stack.enter(
            (function, count),
            #[inline(always)]
            |stack| {
                if !lambda.is_plain {
                    outlined(|| {
                        let args = stack.take_arguments(lambda.params.len());
                        let call = (Pats::assume_ref(&lambda.params), Row::assume(&args));
                        by.bind(call, Extending(stack, PhantomData)).map(drop)
                    })?;
                }
                eval(&lambda.body, true, stack, by)
            },
        )
    }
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
        by: &impl Interpret,
        body: impl FnOnce(&Value<A>, &mut Self) -> Result<R, Unwind>,
    ) -> Result<R, Unwind> {
        let lent = lend(&mut self.0, (&term.0, false), by)?;
        body(Value::assume_ref(&lent.value), self)
    }

    /// `prim(args)`, with the arguments evaluated `by` an interpreter.
    #[inline(always)]
    pub fn apply<P, T>(
        &mut self,
        (prim, args): (&Prim<P, T>, &Args<G, P>),
        by: &impl Interpret,
    ) -> Outcome<T> {
        let stays = |later: Option<&RawTerm>| later.is_none_or(|it| it.summary.assigned_reach == 0);
        // SAFETY: the indices give the types.
        Ok(Value::assume(unsafe {
            self.0.apply(
                (prim, &args.0),
                #[inline(always)]
                |stack, term| argument(stack, term, by),
                #[inline(always)]
                |stack, term, later| lend(stack, (term, stays(later)), by),
            )
        }?))
    }

    /// `function(args)`, for the built-in interpreter, which is `by`.
    /// With `is_tail`, a call of the running function unwinds to it, and does not nest.
    #[inline(always)]
    pub fn call<P, R>(
        &mut self,
        function: Either<Var<G, Fun<P, R>>, &Value<Fun<P, R>>>,
        (args, is_tail): (&Args<G, P>, bool),
        by: &impl Interpret,
    ) -> Outcome<R> {
        let (stack, count) = (&mut self.0, args.0.len());
        stack.push_all(
            &args.0,
            #[inline(always)]
            |stack, term| argument(stack, term, by),
        )?;
        // SAFETY: the indices give the types. A variable is now so much further out, and unchanged.
        unsafe {
            let function = match function {
                Either::Left(var) => stack.peek(Slot::of(var.0 + count)),
                Either::Right(value) => uncounted(&value.0),
            };
            if is_tail && stack.defer_if_running(&function, count) {
                return Err(Unwind::TailCall);
            }
            match CLASS.code(&function) {
                Some(code @ FunctionCode(_, Either::Left(_))) => {
                    Ok(Value::assume(enter(stack, (&function, code), count, by)?))
                }
                _ => Answer::assume(stack.call_foreign(function, count)).value(),
            }
        }
    }

    /// [`Env::call`], on values.
    pub fn call_value<P, R>(
        &mut self,
        (function, args): (&Value<Fun<P, R>>, &Value<P>),
        is_tail: bool,
    ) -> Outcome<R> {
        let (stack, copies) = (&mut self.0, &mut None);
        // SAFETY: the indices give the types, and parameters are a tuple.
        unsafe {
            let args = args.0.fields(copies);
            args.iter().for_each(|it| stack.push(it.clone()));
            let count = args.len();
            match is_tail && stack.defer_if_running(&function.0, count) {
                true => Err(Unwind::TailCall),
                false => Answer::assume(stack.call_foreign(uncounted(&function.0), count)).value(),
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
        for bits in 0..count as u64 {
            let owner = group.owner.clone();
            stack.push(Raw { bits, owner });
        }
        self.cast(Is::AXIOM)
    }
}
