//! The evaluator's state in one run: its variables and calls. The kernel's `Env` gives it types.
//!
//! The variables that the running function has bound are the top of one stack, so a binding
//! allocates nothing. The others are in its [`Closure`].

use super::{
    Charge, Closure, ClosureClass, Context, Either, Fault, Locals, Obj, Packed, Raw, Slot,
    SomePrim, Unwind,
};
use smallvec::SmallVec;
use std::marker::PhantomData;
use std::mem::{ManuallyDrop, MaybeUninit, replace, take};
use std::ptr;

/// A value to read. If a variable lends it, no count is touched.
pub(crate) struct Lent {
    pub value: ManuallyDrop<Raw>,
    _owner: Option<Obj>,
}

impl Lent {
    #[inline]
    pub fn borrowed(value: ManuallyDrop<Raw>) -> Self {
        Lent {
            value,
            _owner: None,
        }
    }

    #[inline]
    pub fn owned(value: Raw) -> Self {
        Lent {
            value: uncounted(&value),
            _owner: value.owner,
        }
    }
}

/// A copy that does not count as a handle. It must not be used once the original has gone.
#[inline]
pub(crate) fn uncounted(value: &Raw) -> ManuallyDrop<Raw> {
    // SAFETY: the copy is never dropped.
    ManuallyDrop::new(unsafe { ptr::read(value) })
}

/// The variables of functions whose closures hold a `C`, and the run that they are in.
pub(crate) struct Stack<C> {
    locals: Locals,
    /// The running function, which its caller keeps alive. It is empty outside any function.
    function: ManuallyDrop<Raw>,
    /// Kept here so that a rule has one pointer to pass on, and not two.
    cx: *mut Context<'static>,
    /// The arguments of a tail call that is unwinding, and then its function.
    deferred: Vec<Raw>,
    code: PhantomData<C>,
}

/// Drops the variables above a height when a scope ends, also by a panic.
pub(crate) struct Restore<'s, C>(pub &'s mut Stack<C>, usize);

impl<C> Drop for Restore<'_, C> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: scopes and calls nest, so the function is the same, and has no fewer variables.
        unsafe { self.0.locals.truncate(self.1) }
    }
}

/// Goes back to the caller's height and function when a call ends, also by a panic.
struct Return<'s, C>(&'s mut Stack<C>, usize, ManuallyDrop<Raw>);

impl<C> Return<'_, C> {
    #[inline(always)]
    fn leave(&mut self) {
        self.0.function = uncounted(&self.2);
        self.0.context().depth += 1;
        // SAFETY: `Stack::enter` got the height.
        unsafe { self.0.locals.leave(self.1) }
    }
}

impl<C> Drop for Return<'_, C> {
    fn drop(&mut self) {
        self.leave();
    }
}

impl<C> Stack<C> {
    /// Hands `body` a stack with these variables.
    #[inline(always)]
    pub fn run<'v, R>(
        outermost_first: impl Iterator<Item = &'v Raw>,
        cx: &mut Context<'_>,
        body: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let mut buffer = [const { MaybeUninit::uninit() }; 32];
        let mut stack = Stack {
            // SAFETY: the buffer is declared first, so it ends last.
            locals: unsafe { Locals::new(&mut buffer) },
            function: ManuallyDrop::default(),
            cx: ptr::from_mut(cx).cast(),
            deferred: Vec::new(),
            code: PhantomData,
        };
        outermost_first.for_each(|value| stack.push(value.clone()));
        body(&mut stack)
    }

    #[inline(always)]
    pub fn context(&mut self) -> &mut Context<'_> {
        // SAFETY: `run` borrows the context for longer than the stack lives.
        unsafe { &mut *self.cx.cast() }
    }

    /// [`Context::on_new_stack`], for work that needs the variables too.
    pub fn on_new_stack<'s, R>(
        &'s mut self,
        body: impl FnOnce(&'s mut Self) -> R,
    ) -> Result<R, Fault> {
        // SAFETY: as in `context`; no such borrow is in use while `body` runs.
        let context: fn(&mut *mut _) -> &mut Context<'static> = |cx| unsafe { &mut **cx };
        Context::on_new_stack_in(&mut { self.cx }, context, move |_| Ok(body(self)))
    }

    #[inline(always)]
    pub fn push(&mut self, value: Raw) {
        self.locals.push(value);
    }

    /// The stack, from which what is pushed will be dropped again.
    #[inline(always)]
    pub fn scope(&mut self) -> Restore<'_, C> {
        let height = self.locals.height();
        Restore(self, height)
    }

    /// Takes the running function's variables off the stack. It must be in no scope.
    ///
    /// # Safety
    /// It must have `count` of them.
    pub unsafe fn take_arguments(&mut self, count: usize) -> SmallVec<[Raw; 4]> {
        // SAFETY: the caller's promise.
        unsafe {
            let args = self.locals.last(count).iter_mut().map(take).collect();
            self.locals.truncate(0);
            args
        }
    }

    /// Hands `body` the value of each of `terms`, side by side. Short lists stay in registers.
    #[inline(always)]
    fn with_values<T, R>(
        &mut self,
        terms: &[T],
        evaluate: impl Fn(&mut Self, &T) -> Result<Raw, Unwind>,
        body: impl FnOnce(&mut Self, &mut [Raw]) -> R,
    ) -> Result<R, Unwind> {
        match terms {
            [a] => {
                let mut values = [evaluate(self, a)?];
                Ok(body(self, &mut values))
            }
            [a, b] => {
                let mut values = [evaluate(self, a)?, evaluate(self, b)?];
                Ok(body(self, &mut values))
            }
            _ => outlined(move || {
                let mut values = SmallVec::<[Raw; 6]>::new();
                for term in terms {
                    values.push(evaluate(self, term)?);
                }
                Ok(body(self, &mut values))
            }),
        }
    }

    /// Pushes the value of each of `terms`. They wait until all are evaluated, because a push would
    /// change the index of every variable.
    #[inline(always)]
    pub fn push_all<T>(
        &mut self,
        terms: &[T],
        evaluate: impl Fn(&mut Self, &T) -> Result<Raw, Unwind>,
    ) -> Result<(), Unwind> {
        self.with_values(
            terms,
            evaluate,
            #[inline(always)]
            |stack, values| values.iter_mut().for_each(|value| stack.push(take(value))),
        )
    }

    /// Applies `prim` to the values of `terms`. One that only reads them gets them from `lend`,
    /// which is told what else is evaluated before they are read.
    ///
    /// # Safety
    /// The values must have its parameter types.
    #[inline(always)]
    pub unsafe fn apply<T>(
        &mut self,
        (prim, terms): (&SomePrim, &[T]),
        evaluate: impl Fn(&mut Self, &T) -> Result<Raw, Unwind>,
        lend: impl Fn(&mut Self, &T, Option<&T>) -> Result<Lent, Unwind>,
    ) -> Result<Raw, Unwind> {
        // SAFETY: the caller's promise, and each copy ends before its original.
        let applied = unsafe {
            match terms {
                [a] if !prim.consumes() => {
                    let a = lend(self, a, None)?;
                    prim.apply_raw(std::slice::from_ref(&a.value), self.context())
                }
                [a, b] if !prim.consumes() => {
                    let (a, b) = (lend(self, a, Some(b))?, lend(self, b, None)?);
                    let both = ManuallyDrop::new([ptr::read(&*a.value), ptr::read(&*b.value)]);
                    prim.apply_raw(&*both, self.context())
                }
                _ => self.with_values(
                    terms,
                    evaluate,
                    #[inline(always)]
                    |stack, args| prim.consume(args, stack.context()),
                )?,
            }
        };
        Ok(applied?)
    }

    /// `place = prim(place, operand)`. The place is the variable in `slot`, and then a path of
    /// fields, by position, and elements, by index.
    ///
    /// # Safety
    /// The path must lead to the type that `prim` takes, with that of `operand`, and gives.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn assign(
        &mut self,
        (slot, path): (Slot, &[Either<usize, i64>]),
        (prim, operand): (&SomePrim, Raw),
    ) -> Result<(), Fault> {
        let Ok(root) = self.locals.get(slot) else {
            panic!("a closure assigns only its own variables");
        };
        // SAFETY: the slot was just checked, and the rest is the caller's promise.
        unsafe {
            match path {
                [] => prim.assign_raw(&mut *root, operand, self.context()),
                _ => assign_part(&mut *root, path, (prim, operand), self.context()),
            }
        }
    }

    /// An [`uncounted`] copy of the variable in `slot`.
    ///
    /// # Safety
    /// The variable must exist, and the copy must not be used once that has changed or ended.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn peek(&self, slot: Slot) -> ManuallyDrop<Raw> {
        // SAFETY: a variable that is not on the stack belongs to a running function.
        unsafe {
            let outer = match self.locals.get(slot) {
                Ok(local) => return uncounted(&*local),
                Err(outer) => outer,
            };
            std::hint::cold_path();
            let closure = self.function.obj().target::<Closure<C>>();
            if let Some(index) = outer.checked_sub(closure.siblings) {
                return uncounted(closure.captured(index));
            }
            let mut sibling = uncounted(&self.function);
            sibling.bits = (closure.siblings - 1 - outer) as u64;
            sibling
        }
    }

    /// A function value that holds `code`, and the variables at the indices `captures`.
    ///
    /// # Safety
    /// The variables must exist.
    pub unsafe fn close(
        &self,
        class: &'static ClosureClass<C>,
        code: (C, usize),
        captures: &[usize],
    ) -> Raw
    where
        C: Send + Sync,
    {
        // SAFETY: the caller's promise.
        let value = |index| Raw::clone(&*unsafe { self.peek(Slot::of(index)) });
        class.close(code, captures, value)
    }

    /// Calls `function` through its class, on the top `count` values, which it takes off.
    ///
    /// # Safety
    /// As for [`Raw::call`], and the values must have been pushed for the call.
    #[inline(never)]
    pub unsafe fn call_foreign(&mut self, function: ManuallyDrop<Raw>, count: usize) -> Packed {
        let (bytes, height) = (self.locals.bytes(), self.locals.height());
        let stack = Restore(self, height - count * size_of::<Raw>());
        // SAFETY: the caller's promise, and as in `context`.
        let (args, cx) = unsafe { (stack.0.locals.last(count), &mut *stack.0.cx) };
        // SAFETY: the caller's promise.
        let called = Charge::new(bytes, cx).and_then(|_charge| unsafe { function.call(args, cx) });
        Packed::new(called.map_err(Unwind::Fault))
    }

    /// Runs `body` as `function` on the top `count` values, and again for each call that it defers.
    /// It spends what [`Context::call`] does, but its caller sees to the native stack.
    ///
    /// # Safety
    /// `function` must be a [`Closure<C>`], and the values must have been pushed for the call.
    #[inline(always)]
    pub unsafe fn enter(
        &mut self,
        (function, count): (&Raw, usize),
        body: impl Fn(&mut Self) -> Result<Raw, Unwind>,
    ) -> Result<Raw, Fault> {
        let caller = replace(&mut self.function, uncounted(function));
        // SAFETY: the caller's promise.
        let (bytes, height) = (self.locals.bytes(), unsafe { self.locals.enter(count) });
        self.context().depth -= 1;
        let stack = Return(self, height, caller);
        let cx = stack.0.context();
        cx.reserve(bytes)?;
        cx.tick()?;
        if cx.depth < 0 {
            return Err(cx.too_deep());
        }
        loop {
            match body(stack.0) {
                Ok(result) => {
                    // As dropping it does, but inlined.
                    ManuallyDrop::new(stack).leave();
                    return Ok(result);
                }
                Err(Unwind::Fault(fault)) => return Err(fault),
                Err(Unwind::TailCall) => stack.0.restart()?,
            }
        }
    }

    /// If `function` is the running one, puts the call aside with its arguments, which are the top
    /// `count` values. [`Stack::enter`] makes it once [`Unwind::TailCall`] gets there.
    ///
    /// # Safety
    /// The values must have been pushed for the call.
    #[inline(always)]
    pub unsafe fn defer_if_running(&mut self, function: &Raw, count: usize) -> bool {
        let is_running = self.function.address() == function.address();
        if is_running {
            // SAFETY: the caller's promise.
            outlined(|| unsafe {
                self.deferred.clear();
                self.deferred
                    .extend(self.locals.last(count).iter_mut().map(take));
                self.deferred.push(Raw::clone(&self.function));
                self.locals
                    .truncate(self.locals.height() - count * size_of::<Raw>());
            });
        }
        is_running
    }

    #[inline(never)]
    fn restart(&mut self) -> Result<(), Fault> {
        // A user's interpreter can keep an `Unwind`, and give it back in another function.
        let callee = self.deferred.pop();
        if callee.is_none_or(|it| it.address() != self.function.address()) {
            self.deferred.clear();
            return Err(Fault::stray_tail_call());
        }
        // SAFETY: the body has ended, and its scopes with it.
        unsafe { self.locals.truncate(0) };
        for value in self.deferred.drain(..) {
            self.locals.push(value);
        }
        self.context().tick()
    }
}

/// Keeps rare work out of its caller, whose frame and registers it would cost.
#[inline(never)]
pub(crate) fn outlined<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// # Safety
/// As for [`Stack::assign`].
unsafe fn assign_part(
    whole: &mut Raw,
    path: &[Either<usize, i64>],
    (prim, operand): (&SomePrim, Raw),
    cx: &mut Context<'_>,
) -> Result<(), Fault> {
    // SAFETY: each step fits the type that the steps before it lead to.
    cx.with_stack(|cx| unsafe {
        match path {
            [] => prim.assign_raw(whole, operand, cx),
            [Either::Left(field), rest @ ..] => {
                assign_part(whole.field_mut(*field), rest, (prim, operand), cx)
            }
            [Either::Right(index), rest @ ..] => whole.change_element(*index, cx, |item, cx| {
                assign_part(item, rest, (prim, operand), cx)
            }),
        }
    })
}
