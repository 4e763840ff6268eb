//! How the evaluator passes arguments to functions and primitives.
//!
//! Arguments wait on a stack of their own, so that the variables' indices hold while the rest are
//! evaluated. A fault ends the whole machine, so it may leave them there.

use super::env::{Body, Closure, Machine};
use super::lambda::StoredLambda;
use super::native::Owning;
use super::{Args, Charge, Context, Env, Fun, Hidden, Node, Pats, Prim, Raw, Row, Term, Value};
use crate::{Fault, eval};
use smallvec::SmallVec;
use std::ptr;

pub(super) static CLOSURE: Owning<Closure> = Owning::new(None, Some(call_from_elsewhere));

/// Proof that the running function is to start again, and that its new arguments are waiting.
pub(crate) struct Again(());

unsafe fn call_from_elsewhere(
    function: &Raw,
    args: &[Raw],
    cx: &mut Context<'_>,
) -> Result<Raw, Fault> {
    let mut machine = Machine::new();
    machine.waiting.extend_from_slice(args);
    // SAFETY: this is the `call` of the class of the evaluator's functions.
    unsafe { machine.call_own(function, 0, cx) }
}

impl Machine {
    fn bytes(&self) -> usize {
        (self.stack.len() + self.waiting.len()) * size_of::<Raw>()
    }

    /// Drops the arguments from position `first` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn dismiss(&mut self, first: usize) {
        while self.waiting.len() > first {
            self.waiting.pop();
        }
    }

    /// # Safety
    /// `function` must be a function, whose arguments are waiting from position `first` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn call(
        &mut self,
        function: &Raw,
        first: usize,
        cx: &mut Context<'_>,
    ) -> Result<Raw, Fault> {
        // SAFETY: the caller's promise, and the class tells whose function it is.
        unsafe {
            match ptr::eq(function.obj().class(), &CLOSURE.0) {
                true => self.call_own(function, first, cx),
                false => self.call_foreign(function, first, cx),
            }
        }
    }

    /// # Safety
    /// As for [`Machine::call`].
    #[inline(never)]
    unsafe fn call_foreign(
        &mut self,
        function: &Raw,
        first: usize,
        cx: &mut Context<'_>,
    ) -> Result<Raw, Fault> {
        let _charge = Charge::new(self.bytes(), cx)?;
        // SAFETY: the caller's promise.
        let result = unsafe { function.call(&self.waiting[first..], cx) };
        self.dismiss(first);
        result
    }

    /// # Safety
    /// As for [`Machine::call`], and the function must be the evaluator's.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn call_own(
        &mut self,
        function: &Raw,
        first: usize,
        cx: &mut Context<'_>,
    ) -> Result<Raw, Fault> {
        // SAFETY: the caller's promise.
        let lambda = match &unsafe { function.obj().target::<Closure>() }.code {
            Body::One(lambda) => lambda,
            Body::Group(group) => &group.lambdas[function.bits as usize],
        };
        cx.reserve(self.bytes())?;
        let caller = (self.base, self.function);
        (self.base, self.function) = (self.stack.len(), function);
        let outcome = cx.call(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |cx| self.repeat(lambda, first, cx),
        );
        (self.base, self.function) = caller;
        outcome
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn repeat(
        &mut self,
        lambda: &StoredLambda,
        first: usize,
        cx: &mut Context<'_>,
    ) -> Result<Raw, Fault> {
        let body = Term::<Hidden<'_>, Hidden<'_>>::assume_ref(&lambda.body);
        loop {
            if lambda.is_plain {
                for position in first..self.waiting.len() {
                    self.stack.push(std::mem::take(&mut self.waiting[position]));
                }
                // SAFETY: what is cut off has been taken.
                unsafe { self.waiting.set_len(first) };
            } else {
                self.match_arguments(lambda, first, cx)?;
            }
            let outcome = eval::body(body, self.env(), cx);
            self.unbind(self.base);
            if let Ok(result) = outcome? {
                return Ok(result.0);
            }
            cx.tick()?;
        }
    }

    #[inline(never)]
    fn match_arguments(
        &mut self,
        lambda: &StoredLambda,
        first: usize,
        cx: &mut Context<'_>,
    ) -> Result<(), Fault> {
        let params = Pats::<Hidden<'_>, Hidden<'_>, Hidden<'_>>::assume_ref(&lambda.params);
        let args: SmallVec<[Raw; 4]> = self.waiting.drain(first..).collect();
        eval::bind_each(params, Row::assume(&args), self.growing(), cx)
            .map(drop)
            .map_err(eval::missed)
    }
}

impl<G> Env<G> {
    /// Evaluates `args`, and gives the position from which they wait.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn evaluate<P>(&mut self, args: &Args<G, P>, cx: &mut Context<'_>) -> Result<usize, Fault> {
        let first = self.0.waiting.len();
        for term in &args.0 {
            let value = eval::value::<G, Hidden<'_>>(Term::assume_ref(term), self, cx)?;
            self.0.waiting.push(value.0);
        }
        Ok(first)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply<P, T>(
        &mut self,
        prim: &Prim<P, T>,
        args: &Args<G, P>,
        cx: &mut Context<'_>,
    ) -> Result<Value<T>, Fault> {
        let first = self.evaluate(args, cx)?;
        // SAFETY: the indices give the types.
        let result = unsafe { prim.consume(&mut self.0.waiting[first..], cx) };
        self.0.dismiss(first);
        result.map(Value::assume)
    }

    /// Evaluates a function and its arguments, and hands them to `then`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn with_callee<P, R, A>(
        &mut self,
        function: &Term<G, Fun<P, R>>,
        args: &Args<G, P>,
        cx: &mut Context<'_>,
        then: impl FnOnce(&mut Machine, &Raw, usize, &mut Context<'_>) -> Result<A, Fault>,
    ) -> Result<A, Fault> {
        let function = Term::<G, Hidden<'_>>::assume_ref(&function.0);
        // A variable that cannot change keeps its function alive, so that needs no new handle.
        let lent = function.open(|node| match node {
            Node::Var(var) => Some(self.0.peek(var.0)),
            _ => None,
        });
        let mut computed = None;
        let function: &Raw = match &lent {
            Some(lent) => lent,
            None => computed.insert(eval::value(function, self, cx)?.0),
        };
        let first = self.evaluate(args, cx)?;
        then(&mut self.0, function, first, cx)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call<P, R>(
        &mut self,
        function: &Term<G, Fun<P, R>>,
        args: &Args<G, P>,
        cx: &mut Context<'_>,
    ) -> Result<Value<R>, Fault> {
        self.with_callee(
            function,
            args,
            cx,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |machine, function, first, cx| {
                // SAFETY: the indices give the types.
                unsafe { machine.call(function, first, cx) }.map(Value::assume)
            },
        )
    }

    /// A call whose result is that of the running function, which starts again if it is the callee.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call_last<P, R>(
        &mut self,
        function: &Term<G, Fun<P, R>>,
        args: &Args<G, P>,
        cx: &mut Context<'_>,
    ) -> Result<Result<Value<R>, Again>, Fault> {
        let address = |function: &Raw| Value::<()>::assume_ref(function).address();
        self.with_callee(
            function,
            args,
            cx,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |machine, function, first, cx| {
                // SAFETY: the pointer is null or alive, and the indices give the types.
                unsafe {
                    match machine.function.as_ref().map(address) == Some(address(function)) {
                        true => Ok(Err(Again(()))),
                        false => machine
                            .call(function, first, cx)
                            .map(|result| Ok(Value::assume(result))),
                    }
                }
            },
        )
    }
}
