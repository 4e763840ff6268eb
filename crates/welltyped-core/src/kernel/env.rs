//! The evaluator's environment and closures.
//!
//! The variables bound since the running function was entered are the top of one stack. The rest
//! are in its closure, which holds only those that the function uses.

use super::calls::CLOSURE;
use super::lambda::{Group, StoredLambda};
use super::place::change_part;
use super::{
    Context, Flat, Functions, Hidden, Invariant, Is, Lambda, Mut, Pat, Pats, Place, Prim, Raw, Row,
    Value, Var, Word,
};
use crate::Fault;
use frunk::HCons;
use smallvec::SmallVec;
use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ptr;
use std::sync::Arc;

/// The most values that a stack may have room for, and still be kept for the thread's next run.
const MOST_SPARE: usize = 256;

thread_local! {
    static SPARE: Cell<[Vec<Raw>; 2]> = const { Cell::new([Vec::new(), Vec::new()]) };
}

pub(super) enum Body {
    One(Arc<StoredLambda>),
    /// The function value's `bits` say which of the group it is.
    Group(Arc<Group>),
}

pub(super) struct Closure {
    pub code: Body,
    captured: SmallVec<[Raw; 2]>,
}

impl Closure {
    #[inline(always)]
    fn siblings(&self) -> usize {
        match &self.code {
            Body::One(_) => 0,
            Body::Group(group) => group.lambdas.len(),
        }
    }

    fn captured(&self, index: usize) -> &Raw {
        let indices = match &self.code {
            Body::One(lambda) => lambda.captures(),
            Body::Group(group) => group.captures(),
        };
        &self.captured[indices
            .binary_search(&index)
            .expect("a closure holds what its body uses")]
    }
}

pub(super) struct Machine {
    pub stack: Vec<Raw>,
    /// Arguments that have been evaluated, and wait for the rest of their call's.
    pub waiting: Vec<Raw>,
    /// Where the running function's variables start.
    pub base: usize,
    /// The running function, which its caller keeps alive. Null outside any.
    pub function: *const Raw,
}

/// A value for each variable of `G`.
#[repr(transparent)]
pub(crate) struct Env<G>(pub(super) Machine, Invariant<G>);

/// An environment that is being extended. Whoever lent it takes the new variables off again.
pub(crate) struct Growing<'m, G>(&'m mut Machine, Invariant<G>);

/// The environment after a pattern has matched. The error is `None` if it merely did not.
pub(crate) type Bound<'m, G> = Result<Growing<'m, G>, Option<Fault>>;

impl Drop for Machine {
    #[inline]
    fn drop(&mut self) {
        self.stack.clear();
        self.waiting.clear();
        if self.stack.capacity().max(self.waiting.capacity()) <= MOST_SPARE {
            let stacks = [&mut self.stack, &mut self.waiting].map(std::mem::take);
            // A thread that is ending has no next run.
            let _ = SPARE.try_with(|spare| spare.set(stacks));
        }
    }
}

impl Machine {
    #[inline]
    pub fn new() -> Self {
        let [stack, waiting] = SPARE.try_with(Cell::take).unwrap_or_default();
        Machine {
            stack,
            waiting,
            base: 0,
            function: ptr::null(),
        }
    }

    /// Takes off the variables from position `len` on.
    #[inline(always)]
    pub fn unbind(&mut self, len: usize) {
        while self.stack.len() > len {
            self.stack.pop();
        }
    }

    #[inline(always)]
    pub fn env<G>(&mut self) -> &mut Env<G> {
        // SAFETY: `Env` is transparent over the machine.
        unsafe { &mut *ptr::from_mut(self).cast() }
    }

    pub fn growing<G>(&mut self) -> Growing<'_, G> {
        Growing(self, PhantomData)
    }

    /// A copy of a variable that does not count as a handle.
    #[inline(always)]
    pub fn peek(&self, index: usize) -> ManuallyDrop<Raw> {
        // Depths fit in an `isize`, so this is negative for a variable that is far outside.
        let position = self.stack.len().wrapping_sub(index + 1);
        // SAFETY: the position is in range; the copy is never dropped.
        unsafe {
            if position.cast_signed() >= self.base.cast_signed() {
                return ManuallyDrop::new(ptr::read(self.stack.get_unchecked(position)));
            }
            self.peek_outside(self.base.wrapping_sub(position) - 1)
        }
    }

    /// # Safety
    /// A function must be running, as one is whenever a variable is not on the stack.
    #[inline(never)]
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

    fn close(&self, code: Body, captures: &[usize]) -> Raw {
        let captured = captures
            .iter()
            .map(|&index| Raw::clone(&self.peek(index)))
            .collect();
        Raw::object(CLOSURE.own(
            Closure { code, captured },
            captures.len() * size_of::<Raw>(),
        ))
    }
}

impl<G> Env<G> {
    /// # Safety
    /// `values` must have the types of `G`, in its order.
    #[inline]
    pub(super) unsafe fn new(values: &[Raw]) -> Self {
        let mut machine = Machine::new();
        machine.stack.extend(values.iter().rev().cloned());
        Env(machine, PhantomData)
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

    /// `place = prim(place, operand)`, if the place is a whole scalar variable and the primitive works on words.
    #[inline(always)]
    pub fn update_word<A, B>(
        &mut self,
        place: &Place<G, A>,
        prim: &Prim<(A, B), A>,
        (_, operand): (Flat<B>, Word<B>),
    ) -> Option<Result<(), Fault>> {
        let Machine { stack, base, .. } = &mut self.0;
        let root = stack
            .get_mut(*base..)?
            .iter_mut()
            .nth_back(place.0.var)
            .filter(|_| place.steps().is_empty())?;
        // With a scalar operand, both assignment and an operation on scalars have a scalar target.
        Some(
            prim.on_bits(root.bits, operand.0)?
                .map(|bits| root.bits = bits)
                .map_err(Fault::from),
        )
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
        self.0.unbind(len);
        outcome
    }

    pub fn close<F>(&self, lambda: &Lambda<G, F>) -> Value<F> {
        Value::assume(self.0.close(Body::One(lambda.0.clone()), lambda.captures()))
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
            .close(Body::Group(functions.0.clone()), functions.captures());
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
