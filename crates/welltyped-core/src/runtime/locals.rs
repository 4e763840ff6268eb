//! A stack of values, of which the top ones are the running function's variables.
//!
//! It is a `Vec` in all but two ways: it keeps pointers and not lengths, so that reading a variable
//! is one comparison and one load, and it starts in its caller's frame, so that a run allocates nothing.

use super::Raw;
use std::mem::MaybeUninit;
use std::ptr;

/// Where a variable is: its offset in bytes from the top of the stack, which is negative.
#[derive(Clone, Copy)]
pub(crate) struct Slot(pub isize);

impl Slot {
    /// The slot of the variable with this de Bruijn index.
    #[inline(always)]
    pub const fn of(index: usize) -> Self {
        Slot((!index).wrapping_mul(size_of::<Raw>()) as isize)
    }
}

/// `start <= base <= top <= end` lie in one buffer, whose values below `top` are initialised.
pub(crate) struct Locals {
    top: *mut Raw,
    /// The running function's first variable.
    base: *mut Raw,
    start: *mut Raw,
    end: *mut Raw,
    /// The buffer, once the first one has been outgrown.
    heap: Vec<MaybeUninit<Raw>>,
}

impl Drop for Locals {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: `start` is in the buffer.
        unsafe { self.drop_from(self.start) };
    }
}

impl Locals {
    /// # Safety
    /// `buffer` must outlive the stack, and have no other use.
    #[inline(always)]
    pub unsafe fn new(buffer: &mut [MaybeUninit<Raw>]) -> Self {
        let range = buffer.as_mut_ptr_range();
        Locals {
            top: range.start.cast(),
            base: range.start.cast(),
            start: range.start.cast(),
            end: range.end.cast(),
            heap: Vec::new(),
        }
    }

    /// The bytes that the values of all functions take.
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        // SAFETY: both are in the buffer, in this order.
        unsafe { self.top.byte_offset_from_unsigned(self.start) }
    }

    /// The bytes that the running function's variables take.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.top.addr() - self.base.addr()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: Raw) {
        if self.top == self.end {
            return self.grow_and_push(value);
        }
        // SAFETY: there is room.
        unsafe {
            self.top.write(value);
            self.top = self.top.add(1);
        }
    }

    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, value: Raw) {
        let (len, height) = (self.bytes() / size_of::<Raw>(), self.height());
        let mut heap = Vec::<MaybeUninit<Raw>>::with_capacity(2 * len + 1);
        let start = heap.as_mut_ptr().cast::<Raw>();
        // SAFETY: the values move to a larger buffer, and freeing the old one drops none.
        unsafe {
            start.copy_from_nonoverlapping(self.start, len);
            (self.start, self.top) = (start, start.add(len));
            (self.base, self.end) = (self.top.byte_sub(height), start.add(heap.capacity()));
        }
        self.heap = heap;
        self.push(value);
    }

    /// The running function's variable in `slot`, or else how far beyond its first the slot is.
    #[inline(always)]
    pub fn get(&self, slot: Slot) -> Result<*mut Raw, usize> {
        let lowest = self.base.addr().wrapping_sub(self.top.addr()) as isize;
        match slot.0 >= lowest {
            true => Ok(self.top.wrapping_byte_offset(slot.0)),
            false => Err((lowest - slot.0) as usize / size_of::<Raw>() - 1),
        }
    }

    /// The top `count` values.
    ///
    /// # Safety
    /// The running function must have so many.
    #[inline(always)]
    pub unsafe fn last(&mut self, count: usize) -> &mut [Raw] {
        // SAFETY: the caller's promise.
        unsafe { std::slice::from_raw_parts_mut(self.top.sub(count), count) }
    }

    /// Drops the running function's variables above `height`.
    ///
    /// # Safety
    /// `height` must be one that the function has had, and no more than it has now.
    #[inline(always)]
    pub unsafe fn truncate(&mut self, height: usize) {
        // SAFETY: the caller's promise.
        unsafe { self.drop_from(self.base.byte_add(height)) }
    }

    /// Makes the top `count` values the variables of a new function, and gives the caller's height.
    ///
    /// # Safety
    /// As for [`Locals::last`].
    #[inline(always)]
    pub unsafe fn enter(&mut self, count: usize) -> usize {
        // SAFETY: the caller's promise.
        let first = unsafe { self.top.sub(count) };
        first.addr() - std::mem::replace(&mut self.base, first).addr()
    }

    /// Drops the running function's variables, and goes back to its caller.
    ///
    /// # Safety
    /// `height` must be what [`Locals::enter`] gave for this function.
    #[inline(always)]
    pub unsafe fn leave(&mut self, height: usize) {
        let first = self.base;
        // SAFETY: the caller's promise.
        unsafe {
            self.base = first.byte_sub(height);
            self.drop_from(first);
        }
    }

    /// # Safety
    /// `first` must be a position in the buffer, no higher than `top`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn drop_from(&mut self, first: *mut Raw) {
        // The top moves first, in case a host's value panics as it is dropped.
        let mut next = std::mem::replace(&mut self.top, first);
        while next != first {
            // SAFETY: the values below the old top are initialised, and now out of reach.
            unsafe {
                next = next.sub(1);
                if (*next).owner.is_some() {
                    drop_outlined(next);
                }
            }
        }
    }
}

/// Most variables are scalars, so the code for the others stays out of each rule.
#[inline(never)]
unsafe fn drop_outlined(value: *mut Raw) {
    // SAFETY: the caller's promise.
    unsafe { ptr::drop_in_place(value) }
}
