//! The evaluator's stack of variables. The kernel's `Env` gives it types.
//!
//! The variables that the running function has bound are the top of one stack, so a binding
//! allocates nothing. The others are in its [`Closure`].

use super::{
    Charge, Closure, ClosureClass, Context, Either, Fault, Obj, Packed, Raw, SomePrim, Unwind,
};
use smallvec::SmallVec;
use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::{ManuallyDrop, replace, take};
use std::ptr;

/// The most values that a stack may have room for, and still be kept for the thread's next run.
const MOST_SPARE: usize = 256;

thread_local! {
    static SPARE: Cell<Vec<Raw>> = const { Cell::new(Vec::new()) };
}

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

/// The running function.
struct Frame {
    /// Where its variables start on the stack.
    base: usize,
    /// Its value, which its caller keeps alive. It is empty outside any function.
    function: ManuallyDrop<Raw>,
}

/// The variables of functions whose closures hold a `C`.
pub(crate) struct Stack<C> {
    pub values: Vec<Raw>,
    frame: Frame,
    /// The arguments of a tail call that is unwinding, and then its function.
    deferred: Vec<Raw>,
    code: PhantomData<C>,
}

impl<C> Drop for Stack<C> {
    #[inline]
    fn drop(&mut self) {
        self.truncate(0);
        if self.values.capacity() <= MOST_SPARE {
            // A thread that is ending has no next run.
            let _ = SPARE.try_with(|spare| spare.set(take(&mut self.values)));
        }
    }
}

/// Drops the values from a position on when a scope ends, also by a panic.
pub(crate) struct Restore<'s, C>(pub &'s mut Stack<C>, usize);

impl<C> Drop for Restore<'_, C> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.truncate(self.1);
    }
}

/// Goes back to the caller's frame when a call ends, also by a panic.
struct Return<'s, C>(&'s mut Stack<C>, Frame);

impl<C> Drop for Return<'_, C> {
    #[inline(always)]
    fn drop(&mut self) {
        std::mem::swap(&mut self.0.frame, &mut self.1);
        self.0.truncate(self.1.base);
    }
}

impl<C> Stack<C> {
    #[inline]
    pub fn new<'v>(outermost_first: impl Iterator<Item = &'v Raw>) -> Self {
        let mut values = SPARE.try_with(Cell::take).unwrap_or_default();
        outermost_first.for_each(|value| values.push(value.clone()));
        let frame = Frame {
            base: 0,
            function: ManuallyDrop::default(),
        };
        Stack {
            values,
            frame,
            deferred: Vec::new(),
            code: PhantomData,
        }
    }

    /// Drops the values from position `len` on. Most scopes have one or none, and a loop that
    /// inlines is quicker for those than [`Vec::truncate`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn truncate(&mut self, len: usize) {
        while self.values.len() > len {
            self.values.pop();
        }
    }

    /// The stack, from which what is pushed will be dropped again.
    #[inline]
    pub fn scope(&mut self) -> Restore<'_, C> {
        let len = self.values.len();
        Restore(self, len)
    }

    /// Hands `body` the value of each of `terms`, side by side. Short lists stay in registers.
    #[inline(always)]
    pub fn with_values<T, R>(
        &mut self,
        terms: &[T],
        cx: &mut Context<'_>,
        evaluate: impl Fn(&mut Self, &T, &mut Context<'_>) -> Result<Raw, Unwind>,
        body: impl FnOnce(&mut Self, &mut [Raw], &mut Context<'_>) -> R,
    ) -> Result<R, Unwind> {
        Ok(match terms {
            [a] => {
                let mut values = [evaluate(self, a, cx)?];
                body(self, &mut values, cx)
            }
            [a, b] => {
                let mut values = [evaluate(self, a, cx)?, evaluate(self, b, cx)?];
                body(self, &mut values, cx)
            }
            _ => {
                let mut values = SmallVec::<[Raw; 6]>::new();
                for term in terms {
                    values.push(evaluate(self, term, cx)?);
                }
                body(self, &mut values, cx)
            }
        })
    }

    /// Pushes the value of each of `terms`, and gives the position of the first. They wait until all
    /// are evaluated, because a push would change the index of every variable.
    #[inline(always)]
    pub fn push_all<T>(
        &mut self,
        terms: &[T],
        cx: &mut Context<'_>,
        evaluate: impl Fn(&mut Self, &T, &mut Context<'_>) -> Result<Raw, Unwind>,
    ) -> Result<usize, Unwind> {
        self.with_values(
            terms,
            cx,
            evaluate,
            #[inline(always)]
            |stack, values, _| {
                let first = stack.values.len();
                values
                    .iter_mut()
                    .for_each(|value| stack.values.push(take(value)));
                first
            },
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
        cx: &mut Context<'_>,
        evaluate: impl Fn(&mut Self, &T, &mut Context<'_>) -> Result<Raw, Unwind>,
        lend: impl Fn(&mut Self, &T, Option<&T>, &mut Context<'_>) -> Result<Lent, Unwind>,
    ) -> Result<Raw, Unwind> {
        // SAFETY: the caller's promise, and each copy ends before its original.
        let applied = unsafe {
            match terms {
                [a] if !prim.consumes() => {
                    prim.apply_raw(std::slice::from_ref(&lend(self, a, None, cx)?.value), cx)
                }
                [a, b] if !prim.consumes() => {
                    let (a, b) = (lend(self, a, Some(b), cx)?, lend(self, b, None, cx)?);
                    let both = ManuallyDrop::new([ptr::read(&*a.value), ptr::read(&*b.value)]);
                    prim.apply_raw(&*both, cx)
                }
                _ => self.with_values(
                    terms,
                    cx,
                    evaluate,
                    #[inline(always)]
                    |_, args, cx| prim.consume(args, cx),
                )?,
            }
        };
        Ok(applied?)
    }

    /// `place = prim(place, operand)`. The place is the variable with the de Bruijn index `index`,
    /// and then a path of fields, by position, and elements, by index.
    ///
    /// # Safety
    /// The path must lead to the type that `prim` takes, with that of `operand`, and gives.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn assign(
        &mut self,
        (index, mut path): (usize, impl ExactSizeIterator<Item = Either<usize, i64>>),
        (prim, operand): (&SomePrim, Raw),
        cx: &mut Context<'_>,
    ) -> Result<(), Fault> {
        let len = self.values.len();
        assert!(
            index < len - self.frame.base,
            "a closure assigns only its own variables"
        );
        // SAFETY: the position was just checked, and the rest is the caller's promise.
        unsafe {
            let root = self.values.get_unchecked_mut(len - 1 - index);
            match path.len() {
                0 => prim.assign_raw(root, operand, cx),
                _ => assign_part(root, &mut path, (prim, operand), cx),
            }
        }
    }

    /// An [`uncounted`] copy of the variable with the de Bruijn index `index`.
    ///
    /// # Safety
    /// The variable must exist, and the copy must not be used once that has changed or ended.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn peek(&self, index: usize) -> ManuallyDrop<Raw> {
        let (len, Frame { base, function }) = (self.values.len(), &self.frame);
        // SAFETY: a variable that is not on the stack belongs to a running function.
        unsafe {
            let Some(outer) = index.checked_sub(len - base) else {
                return uncounted(self.values.get_unchecked(len - 1 - index));
            };
            let closure = function.obj().target::<Closure<C>>();
            if let Some(index) = outer.checked_sub(closure.siblings) {
                return uncounted(closure.captured(index));
            }
            let mut sibling = uncounted(function);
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
        class.close(code, captures, |index| {
            Raw::clone(&*unsafe { self.peek(index) })
        })
    }

    /// Calls `function` through its class, on the values from `first` on.
    ///
    /// # Safety
    /// As for [`Raw::call`].
    #[inline(never)]
    pub unsafe fn call_foreign(
        &mut self,
        function: ManuallyDrop<Raw>,
        first: usize,
        cx: &mut Context<'_>,
    ) -> Packed {
        let stack = Restore(self, first);
        let called = Charge::new(size_of_val(&stack.0.values[..]), cx)
            // SAFETY: the caller's promise.
            .and_then(|_charge| unsafe { function.call(&stack.0.values[first..], cx) });
        Packed::new(called.map_err(Unwind::Fault))
    }

    /// Runs `body` as `function`, whose arguments are the values from `first` on, and again for
    /// each call that it defers. The caller sees to the native stack.
    ///
    /// # Safety
    /// `function` must be a [`Closure<C>`].
    #[inline(always)]
    pub unsafe fn enter(
        &mut self,
        (function, first): (&Raw, usize),
        cx: &mut Context<'_>,
        body: impl Fn(&mut Self, &mut Context<'_>) -> Result<Raw, Unwind>,
    ) -> Result<Raw, Fault> {
        let frame = Frame {
            base: first,
            function: uncounted(function),
        };
        let caller = replace(&mut self.frame, frame);
        let stack = Return(self, caller);
        cx.reserve(size_of_val(&stack.0.values[..]))?;
        cx.nest(
            #[inline(always)]
            |cx| loop {
                match body(stack.0, cx) {
                    Ok(result) => return Ok(result),
                    Err(Unwind::Fault(fault)) => return Err(fault),
                    Err(Unwind::TailCall) => stack.0.restart(cx)?,
                }
            },
        )
    }

    /// If `function` is the running one, puts the call aside with its arguments, which are the
    /// values from `first` on. [`Stack::enter`] makes it once [`Unwind::TailCall`] gets there.
    #[inline]
    pub fn defer_if_running(&mut self, function: &Raw, first: usize) -> bool {
        let is_running = self.frame.function.address() == function.address();
        if is_running {
            self.defer(first);
        }
        is_running
    }

    #[inline(never)]
    fn defer(&mut self, first: usize) {
        self.deferred.clear();
        self.deferred.extend(self.values.drain(first..));
        self.deferred.push(Raw::clone(&self.frame.function));
    }

    #[inline(never)]
    fn restart(&mut self, cx: &mut Context<'_>) -> Result<(), Fault> {
        // A user's interpreter can keep an `Unwind`, and give it back in another function.
        if self
            .deferred
            .pop()
            .is_none_or(|it| it.address() != self.frame.function.address())
        {
            self.deferred.clear();
            return Err(Fault::stray_tail_call());
        }
        self.truncate(self.frame.base);
        self.values.append(&mut self.deferred);
        cx.tick()
    }
}

/// # Safety
/// As for [`Stack::assign`].
unsafe fn assign_part(
    whole: &mut Raw,
    path: &mut impl Iterator<Item = Either<usize, i64>>,
    (prim, operand): (&SomePrim, Raw),
    cx: &mut Context<'_>,
) -> Result<(), Fault> {
    // SAFETY: each step fits the type that the steps before it lead to.
    cx.with_stack(|cx| unsafe {
        match path.next() {
            None => prim.assign_raw(whole, operand, cx),
            Some(Either::Left(field)) => {
                assign_part(whole.field_mut(field), path, (prim, operand), cx)
            }
            Some(Either::Right(index)) => whole.change_element(index, cx, |item, cx| {
                assign_part(item, path, (prim, operand), cx)
            }),
        }
    })
}
