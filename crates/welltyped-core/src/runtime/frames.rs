//! The evaluator's stack of variables, and its closures. The kernel's `Env` gives them types.
//!
//! The variables that the running function has bound are the top of one stack, so a binding
//! allocates nothing. The others are in its closure, which holds only those that it uses.

use super::native::Owning;
use super::{CallFn, Charge, Context, Either, Fault, Header, Raw, SomePrim};
use smallvec::SmallVec;
use std::cell::Cell;
use std::mem::{ManuallyDrop, transmute};
use std::ptr;

/// The most values that a stack may have room for, and still be kept for the thread's next run.
const MOST_SPARE: usize = 256;

thread_local! {
    static SPARE: Cell<Vec<Raw>> = const { Cell::new(Vec::new()) };
}

/// Why evaluating a term gave no value.
pub(crate) enum Unwind {
    Fault(Fault),
    /// The running function has called itself in tail position: see [`Stack::defer_if_running`].
    TailCall,
}

impl From<Fault> for Unwind {
    fn from(fault: Fault) -> Self {
        Unwind::Fault(fault)
    }
}

impl Unwind {
    /// The fault, for a caller that is no function's body.
    pub fn into_fault(self) -> Fault {
        match self {
            Unwind::Fault(fault) => fault,
            Unwind::TailCall => unreachable!("a tail call is taken by its function"),
        }
    }
}

/// A `Result<Raw, Unwind>` in two words, so that it is returned in registers and not through
/// memory. It leaks unless it is unpacked.
#[repr(C)]
pub(crate) struct Packed {
    bits: u64,
    /// The value's owner, or `UNWINDING` with an `Option<Fault>` in `bits`.
    owner: *mut Header,
}

/// No object is at an odd address.
const UNWINDING: *mut Header = ptr::without_provenance_mut(1);

impl Packed {
    #[inline(always)]
    pub fn new(outcome: Result<Raw, Unwind>) -> Self {
        let fault = match outcome {
            // SAFETY: `Raw` is `repr(C)` too, and its owner is a pointer or null.
            Ok(value) => return unsafe { transmute::<Raw, Packed>(value) },
            Err(Unwind::Fault(fault)) => Some(fault),
            Err(Unwind::TailCall) => None,
        };
        // SAFETY: a fault is transparent over a box.
        let address = unsafe { transmute::<Option<Fault>, *mut ()>(fault) }.expose_provenance();
        Packed {
            bits: address as u64,
            owner: UNWINDING,
        }
    }

    #[inline(always)]
    pub fn unpack(self) -> Result<Raw, Unwind> {
        // SAFETY: each arm undoes one of `new`.
        unsafe {
            if self.owner != UNWINDING {
                return Ok(transmute::<Packed, Raw>(self));
            }
            std::hint::cold_path();
            let fault = ptr::with_exposed_provenance_mut(self.bits as usize);
            Err(transmute::<*mut (), Option<Fault>>(fault).map_or(Unwind::TailCall, Unwind::Fault))
        }
    }

    /// Only the value's bits. For a scalar, that costs one test.
    #[inline(always)]
    pub fn unpack_bits(self) -> Result<u64, Unwind> {
        if self.owner.is_null() {
            return Ok(self.bits);
        }
        std::hint::cold_path();
        self.unpack().map(|value| value.bits)
    }
}

/// The object of a function, or of a group that can call each other. A function value's `bits` are
/// its position in the group.
pub(crate) struct Closure<C> {
    pub code: C,
    /// How many functions of the group are in scope, as the innermost variables outside the body.
    siblings: usize,
    /// The variables beyond those, in order of index.
    captured: SmallVec<[(usize, Raw); 2]>,
}

/// The class of closures whose code is a `C`. Keep it in a `static`.
pub(crate) struct ClosureClass<C>(Owning<Closure<C>>);

impl<C: Send + Sync + 'static> ClosureClass<C> {
    pub const fn new(call: CallFn) -> Self {
        ClosureClass(Owning::new(None, Some(call)))
    }

    /// The closure of `function`, if that is an object of this class.
    #[inline(always)]
    pub fn closure<'f>(&self, function: &'f Raw) -> Option<&'f Closure<C>> {
        let object = function.owner.as_ref()?;
        // SAFETY: objects of this class own such a closure.
        ptr::eq(object.class(), &self.0.0).then(|| unsafe { object.target() })
    }
}

/// The running function, which its caller keeps alive. The pointers are null outside any.
struct Frame<C> {
    /// Where its variables start on the stack.
    base: usize,
    function: *const Raw,
    closure: *const Closure<C>,
}

pub(crate) struct Stack<C> {
    pub values: Vec<Raw>,
    frame: Frame<C>,
    /// The arguments of a tail call that is unwinding, and then its function.
    deferred: Vec<Raw>,
}

impl<C> Drop for Stack<C> {
    #[inline]
    fn drop(&mut self) {
        self.truncate(0);
        if self.values.capacity() <= MOST_SPARE {
            // A thread that is ending has no next run.
            let _ = SPARE.try_with(|spare| spare.set(std::mem::take(&mut self.values)));
        }
    }
}

/// Undoes a scope or a call when it ends, also by a panic.
pub(crate) struct Restore<'s, C>(pub &'s mut Stack<C>, usize, Option<Frame<C>>);

impl<C> Drop for Restore<'_, C> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.truncate(self.1);
        if let Some(caller) = self.2.take() {
            self.0.frame = caller;
        }
    }
}

impl<C> Stack<C> {
    #[inline]
    pub fn new<'v>(outermost_first: impl Iterator<Item = &'v Raw>) -> Self {
        let mut values = SPARE.try_with(Cell::take).unwrap_or_default();
        values.extend(outermost_first.cloned());
        let (function, closure) = (ptr::null(), ptr::null());
        Stack {
            values,
            frame: Frame {
                base: 0,
                function,
                closure,
            },
            deferred: Vec::new(),
        }
    }

    /// Drops the values from position `len` on. Most scopes have one or none, and a loop that
    /// inlines is quicker for those than [`Vec::truncate`].
    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        while self.values.len() > len {
            self.values.pop();
        }
    }

    /// The stack, from which what is pushed will be dropped again.
    #[inline(always)]
    pub fn scope(&mut self) -> Restore<'_, C> {
        let len = self.values.len();
        Restore(self, len, None)
    }

    /// Pushes the value of each of `terms`, and gives the position of the first. They wait until all
    /// are evaluated, because a push would change the index of every variable.
    #[inline(always)]
    pub fn push_all<T>(
        &mut self,
        terms: &[T],
        mut evaluate: impl FnMut(&mut Self, &T) -> Result<Raw, Unwind>,
    ) -> Result<usize, Unwind> {
        let first = self.values.len();
        match terms {
            [only] => {
                let value = evaluate(self, only)?;
                self.values.push(value);
            }
            [a, b] => {
                let values = [evaluate(self, a)?, evaluate(self, b)?];
                self.values.extend(values);
            }
            _ => {
                let values: Result<SmallVec<[Raw; 6]>, _> =
                    terms.iter().map(|it| evaluate(self, it)).collect();
                self.values.extend(values?);
            }
        }
        Ok(first)
    }

    /// Applies `prim` to the values from `first` on, and takes them off.
    ///
    /// # Safety
    /// They must have its parameter types.
    #[inline(always)]
    pub unsafe fn apply(
        &mut self,
        prim: &SomePrim,
        first: usize,
        cx: &mut Context<'_>,
    ) -> Result<Raw, Fault> {
        // SAFETY: the caller's promise.
        unsafe { prim.consume(&mut Restore(self, first, None).0.values[first..], cx) }
    }

    /// `place = prim(place, operand)`. The place is the variable with the de Bruijn index `index`,
    /// and then a path of fields, by position, and elements, by index.
    ///
    /// # Safety
    /// The path must lead to the type that `prim` takes, with that of `operand`, and gives.
    #[inline(always)]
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

    /// A copy of the variable with the de Bruijn index `index`, which does not count as a handle.
    ///
    /// # Safety
    /// The variable must exist, and the copy must not be used once that has changed or ended.
    #[inline(always)]
    pub unsafe fn peek(&self, index: usize) -> ManuallyDrop<Raw> {
        let len = self.values.len();
        // SAFETY: a variable that is not on the stack belongs to a running function.
        ManuallyDrop::new(unsafe {
            let Some(outer) = index.checked_sub(len - self.frame.base) else {
                return ManuallyDrop::new(ptr::read(self.values.get_unchecked(len - 1 - index)));
            };
            let closure = &*self.frame.closure;
            match outer.checked_sub(closure.siblings) {
                Some(index) => ptr::read(closure.captured(index)),
                None => Raw {
                    bits: (closure.siblings - 1 - outer) as u64,
                    owner: ptr::read(&(*self.frame.function).owner),
                },
            }
        })
    }

    /// Calls `function`, which is no closure of this stack's, on the values from `first` on.
    ///
    /// # Safety
    /// As for [`Raw::call`].
    #[inline(never)]
    pub unsafe fn call_foreign(
        &mut self,
        function: &Raw,
        first: usize,
        cx: &mut Context<'_>,
    ) -> Packed {
        let stack = Restore(self, first, None);
        let called = Charge::new(size_of_val(&stack.0.values[..]), cx)
            // SAFETY: the caller's promise.
            .and_then(|_charge| unsafe { function.call(&stack.0.values[first..], cx) });
        Packed::new(called.map_err(Unwind::Fault))
    }

    /// Runs `body` as the function whose arguments are the values from `first` on, and again for
    /// each call that it defers. `closure` must be the function's own, or variables are misread.
    #[inline(always)]
    pub fn enter(
        &mut self,
        (function, closure): (&Raw, &Closure<C>),
        first: usize,
        cx: &mut Context<'_>,
        mut body: impl FnMut(&mut Self, &mut Context<'_>) -> Result<Raw, Unwind>,
    ) -> Result<Raw, Fault> {
        let caller = std::mem::replace(
            &mut self.frame,
            Frame {
                base: first,
                function,
                closure,
            },
        );
        let stack = Restore(self, first, Some(caller));
        cx.reserve(size_of_val(&stack.0.values[..]))?;
        cx.call(
            #[cfg_attr(not(debug_assertions), inline(always))]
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
    #[inline(always)]
    pub fn defer_if_running(&mut self, function: &Raw, first: usize) -> bool {
        let is_running = self.is_running(function);
        if is_running {
            self.defer(function, first);
        }
        is_running
    }

    #[inline(always)]
    fn is_running(&self, function: &Raw) -> bool {
        // SAFETY: the pointer is null or alive.
        unsafe { self.frame.function.as_ref() }.is_some_and(|it| it.address() == function.address())
    }

    #[inline(never)]
    fn defer(&mut self, function: &Raw, first: usize) {
        self.deferred.clear();
        self.deferred.extend(self.values.drain(first..));
        self.deferred.push(function.clone());
    }

    #[inline(never)]
    fn restart(&mut self, cx: &mut Context<'_>) -> Result<(), Fault> {
        let function = self.deferred.pop().unwrap_or_default();
        assert!(
            self.is_running(&function),
            "a function restarts with its own arguments"
        );
        self.truncate(self.frame.base);
        self.values.append(&mut self.deferred);
        cx.tick()
    }
}

impl<C: Send + Sync + 'static> Stack<C> {
    /// A function value that holds `code`, and the variables at the increasing indices `captures`.
    ///
    /// # Safety
    /// The variables must exist.
    pub unsafe fn close(
        &self,
        class: &'static ClosureClass<C>,
        (code, siblings): (C, usize),
        captures: &[usize],
    ) -> Raw {
        // SAFETY: the caller's promise.
        let capture = |&index: &usize| (index, Raw::clone(&*unsafe { self.peek(index) }));
        let captured: SmallVec<_> = captures.iter().map(capture).collect();
        let spilled = usize::from(captured.spilled()) * size_of_val(&captured[..]);
        let closure = Closure {
            code,
            siblings,
            captured,
        };
        Raw::object(class.0.own(closure, spilled))
    }
}

impl<C> Closure<C> {
    #[inline(always)]
    fn captured(&self, index: usize) -> &Raw {
        let position = self.captured.binary_search_by_key(&index, |it| it.0);
        &self.captured[position.expect("a closure holds what its body uses")].1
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
