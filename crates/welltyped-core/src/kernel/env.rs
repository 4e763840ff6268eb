//! The evaluator's environment and closures.
//!
//! The variables bound since the running function was entered are the top of one stack. The rest
//! are in its closure, which holds only those that the function uses.

use super::lambda::{Group, StoredLambda};
use super::native::Owning;
use super::place::change_part;
use super::{
    Charge, Context, Fun, Functions, Hidden, Invariant, Is, Lambda, Mut, Pat, Pats, Place, Raw,
    Row, RowBuf, Term, Value, Var, Word,
};
use crate::Fault;
use frunk::HCons;
use smallvec::SmallVec;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ptr;
use std::sync::Arc;

enum Code {
    One(Arc<StoredLambda>),
    /// The function value's `bits` say which of the group it is.
    Group(Arc<Group>),
}

struct Closure {
    code: Code,
    captured: SmallVec<[Raw; 2]>,
}

static CLOSURE: Owning<Closure> = Owning::new(None, Some(call_from_elsewhere));

impl Closure {
    #[inline(always)]
    fn siblings(&self) -> usize {
        match &self.code {
            Code::One(_) => 0,
            Code::Group(group) => group.lambdas.len(),
        }
    }

    fn captured(&self, index: usize) -> &Raw {
        let indices = match &self.code {
            Code::One(lambda) => lambda.captures(),
            Code::Group(group) => group.captures(),
        };
        &self.captured[indices
            .binary_search(&index)
            .expect("a closure holds what its body uses")]
    }
}

struct Machine {
    stack: Vec<Raw>,
    /// Where the running function's variables start.
    base: usize,
    /// The running function, which its caller keeps alive. Null outside any.
    function: *const Raw,
    /// The arguments of a call in tail position to the running function.
    again: Option<SmallVec<[Raw; 4]>>,
}

/// A value for each variable of `G`.
#[repr(transparent)]
pub(crate) struct Env<G>(Machine, Invariant<G>);

/// An environment that is being extended. Whoever lent it takes the new variables off again.
pub(crate) struct Growing<'m, G>(&'m mut Machine, Invariant<G>);

/// The environment after a pattern has matched. The error is `None` if it merely did not.
pub(crate) type Bound<'m, G> = Result<Growing<'m, G>, Option<Fault>>;

/// Proof that the running function is to start again, and that its new arguments are waiting.
pub(crate) struct Again(());

impl Machine {
    fn new(stack: Vec<Raw>) -> Self {
        Machine {
            stack,
            base: 0,
            function: ptr::null(),
            again: None,
        }
    }

    #[inline(always)]
    fn env<G>(&mut self) -> &mut Env<G> {
        // SAFETY: `Env` is transparent over the machine.
        unsafe { &mut *ptr::from_mut(self).cast() }
    }

    /// A copy of a variable that does not count as a handle.
    #[inline(always)]
    fn peek(&self, index: usize) -> ManuallyDrop<Raw> {
        let locals = self.stack.len() - self.base;
        // SAFETY: the index is in range; the copy is never dropped.
        unsafe {
            if index < locals {
                return ManuallyDrop::new(ptr::read(
                    self.stack.get_unchecked(self.stack.len() - 1 - index),
                ));
            }
            self.peek_outside(index - locals)
        }
    }

    /// # Safety
    /// A function must be running, as one is whenever a variable is not on the stack.
    unsafe fn peek_outside(&self, index: usize) -> ManuallyDrop<Raw> {
        // SAFETY: the running function is one of this module's; the copy is never dropped.
        ManuallyDrop::new(unsafe {
            let function = &*self.function;
            let closure: &Closure = function.obj().target();
            match index.checked_sub(closure.siblings()) {
                Some(outer) => ptr::read(closure.captured(outer)),
                None => Raw {
                    bits: (closure.siblings() - 1 - index) as u64,
                    owner: ptr::read(&function.owner),
                },
            }
        })
    }

    fn close(&self, code: Code, captures: &[usize]) -> Raw {
        let captured = captures
            .iter()
            .map(|&index| Raw::clone(&self.peek(index)))
            .collect();
        Raw::object(CLOSURE.own(
            Closure { code, captured },
            captures.len() * size_of::<Raw>(),
        ))
    }

    /// # Safety
    /// `function` must be one of this module's, and `args` must have its parameter types.
    #[inline(always)]
    unsafe fn call(
        &mut self,
        function: &Raw,
        args: &[Raw],
        cx: &mut Context<'_>,
    ) -> Result<Raw, Fault> {
        // SAFETY: the caller's promise.
        let lambda = match &unsafe { function.obj().target::<Closure>() }.code {
            Code::One(lambda) => lambda,
            Code::Group(group) => &group.lambdas[function.bits as usize],
        };
        cx.reserve(size_of_val(&self.stack[..]))?;
        let caller = (self.base, self.function);
        (self.base, self.function) = (self.stack.len(), function);
        let outcome = cx.call(|cx| self.repeat(lambda, args, cx));
        (self.base, self.function) = caller;
        outcome
    }

    #[inline(always)]
    fn repeat(
        &mut self,
        lambda: &StoredLambda,
        first: &[Raw],
        cx: &mut Context<'_>,
    ) -> Result<Raw, Fault> {
        let params = Pats::<Hidden<'_>, Hidden<'_>, Hidden<'_>>::assume_ref(&lambda.params);
        let body = Term::<_, Hidden<'_>>::assume_ref(&lambda.body);
        let mut again: Option<SmallVec<[Raw; 4]>> = None;
        loop {
            let args = Row::assume(again.as_deref().unwrap_or(first));
            if let Ok(result) = crate::eval::enter(params, body, args, self.env(), cx)? {
                return Ok(result.0);
            }
            again = self.again.take();
            cx.tick()?;
        }
    }
}

unsafe fn call_from_elsewhere(
    function: &Raw,
    args: &[Raw],
    cx: &mut Context<'_>,
) -> Result<Raw, Fault> {
    // SAFETY: this is the `call` of the class of this module's functions.
    unsafe { Machine::new(Vec::new()).call(function, args, cx) }
}

impl<G> Env<G> {
    /// # Safety
    /// `values` must have the types of `G`, in its order.
    pub(super) unsafe fn new(values: &[Raw]) -> Self {
        let mut stack = Vec::with_capacity(values.len() + 16);
        stack.extend(values.iter().rev().cloned());
        Env(Machine::new(stack), PhantomData)
    }

    #[inline(always)]
    pub fn get<T>(&self, var: Var<G, T>) -> Value<T> {
        Value::assume(Raw::clone(&self.0.peek(var.0)))
    }

    #[inline(always)]
    pub fn word<T>(&self, var: Var<G, T>) -> Word<T> {
        Word::assume(self.0.peek(var.0).bits)
    }

    #[inline(always)]
    pub fn read<T>(&self, var: Var<G, Mut<T>>) -> Value<T> {
        self.get(Var::assume(var.0))
    }

    #[inline(always)]
    pub fn read_word<T>(&self, var: Var<G, Mut<T>>) -> Word<T> {
        self.word(Var::assume(var.0))
    }

    /// Runs `change` on what `place` holds. `indices` has the value of each index in it.
    #[inline(always)]
    pub fn change<A>(
        &mut self,
        place: &Place<G, A>,
        indices: &[i64],
        cx: &mut Context<'_>,
        change: impl FnOnce(&mut Value<A>, &mut Context<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let Machine { stack, base, .. } = &mut self.0;
        let root = stack[*base..].iter_mut().nth_back(place.0.var);
        let root = root.expect("a closure assigns only its own variables");
        if place.steps().is_empty() {
            return change(Value::assume_mut(root), cx);
        }
        let mut change = Some(change);
        let mut once = |part: &mut Value<A>, cx: &mut Context<'_>| {
            change.take().map_or(Ok(()), |it| it(part, cx))
        };
        // SAFETY: a place's steps lead from its variable's type to its own.
        unsafe {
            change_part(
                Value::assume_mut(root),
                place.steps(),
                indices,
                cx,
                &mut once,
            )
        }
    }

    /// Lends the environment to `body`, and then takes off what that bound.
    #[inline(always)]
    pub fn scope<R>(&mut self, body: impl FnOnce(Growing<'_, G>) -> R) -> R {
        let len = self.0.stack.len();
        let outcome = body(Growing(&mut self.0, PhantomData));
        while self.0.stack.len() > len {
            self.0.stack.pop();
        }
        outcome
    }

    pub fn close<F>(&self, lambda: &Lambda<G, F>) -> Value<F> {
        Value::assume(self.0.close(Code::One(lambda.0.clone()), lambda.captures()))
    }

    #[inline(always)]
    pub fn call<P, R>(
        &mut self,
        function: &Value<Fun<P, R>>,
        args: &Row<P>,
        cx: &mut Context<'_>,
    ) -> Result<Value<R>, Fault> {
        // SAFETY: the indices give the types, and the class tells whose function it is.
        let result = unsafe {
            match ptr::eq(function.0.obj().class(), &CLOSURE.0) {
                true => self.0.call(&function.0, &args.1, cx),
                false => {
                    let _charge = Charge::new(size_of_val(&self.0.stack[..]), cx)?;
                    function.0.call(&args.1, cx)
                }
            }
        };
        result.map(Value::assume)
    }

    /// If `function` is the one that is running, arranges for it to start again with `args`.
    #[inline(always)]
    pub fn again<P, R>(
        &mut self,
        function: &Value<Fun<P, R>>,
        args: RowBuf<P>,
    ) -> Result<Again, RowBuf<P>> {
        // SAFETY: the pointer is null or alive.
        let running = unsafe { self.0.function.as_ref() };
        if running.is_none_or(|it| Value::<()>::assume_ref(it).address() != function.address()) {
            return Err(args);
        }
        self.0.again = Some(args.0);
        Ok(Again(()))
    }
}

impl<'m, G> Growing<'m, G> {
    #[inline(always)]
    pub fn env(self) -> &'m mut Env<G> {
        self.0.env()
    }

    #[inline(always)]
    pub fn cast<H>(self, _: Is<G, H>) -> Growing<'m, H> {
        Growing(self.0, PhantomData)
    }

    #[inline(always)]
    pub fn push<A>(self, value: Value<A>) -> Growing<'m, HCons<A, G>> {
        self.0.stack.push(value.0);
        self.cast(Is::AXIOM)
    }

    #[inline(always)]
    pub fn push_mut<A>(self, value: Value<A>) -> Growing<'m, HCons<Mut<A>, G>> {
        self.push(value).cast(Is::AXIOM)
    }

    pub fn push_functions<H>(self, functions: &Functions<G, H>) -> Growing<'m, H> {
        let Raw { owner, .. } = self
            .0
            .close(Code::Group(functions.0.clone()), functions.captures());
        let positions = 0..functions.0.lambdas.len() as u64;
        self.0.stack.extend(positions.map(|bits| Raw {
            bits,
            owner: owner.clone(),
        }));
        self.cast(Is::AXIOM)
    }

    /// Tries `bind`, and takes off what it bound if it fails.
    pub fn attempt<H>(
        self,
        bind: impl for<'n> FnOnce(Growing<'n, G>) -> Bound<'n, H>,
    ) -> Result<Bound<'m, H>, Self> {
        let len = self.0.stack.len();
        match bind(Growing(self.0, PhantomData)).map(drop) {
            Err(None) => {
                self.0.stack.truncate(len);
                Err(self)
            }
            decided => Ok(decided.map(|()| self.cast(Is::AXIOM))),
        }
    }

    /// Binds each of `pats` to its value with `bind`, until one fails.
    #[inline(always)]
    pub fn bind_each<P, H>(
        self,
        pats: &Pats<P, G, H>,
        values: &Row<P>,
        mut bind: impl for<'n, 'a, 'i, 'o> FnMut(
            &Pat<Hidden<'a>, Hidden<'i>, Hidden<'o>>,
            &Value<Hidden<'a>>,
            Growing<'n, Hidden<'i>>,
        ) -> Bound<'n, Hidden<'o>>,
    ) -> Bound<'m, H> {
        for (pat, value) in pats.0.iter().zip(&values.1) {
            bind(
                Pat::assume_ref(pat),
                Value::assume_ref(value),
                Growing(self.0, PhantomData),
            )?;
        }
        Ok(self.cast(Is::AXIOM))
    }
}
