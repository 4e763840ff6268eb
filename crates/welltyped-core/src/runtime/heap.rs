//! Values without type tags, and the reference-counted objects behind them.
//!
//! | type | `bits` | `owner` |
//! | --- | --- | --- |
//! | `i64`, `f64`, `bool` | the value | none |
//! | tuple, option, either | the variant's index | a [`Record`](super::Record), or none without fields |
//! | host struct or enum | the variant's index | the same, or a pointer to the Rust value |
//! | `String`, `Vec` | zero | a [`Sequence`](super::Sequence) |
//! | `Ref`, opaque type | zero | a boxed Rust value |
//! | function | its back end's own | an object whose class has a [`CallFn`] |

use super::native::NativeClass;
use super::{Context, Fault};
use std::cell::Cell;
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicUsize, Ordering, fence};

/// A value of some type. Cloning and dropping one need no knowledge of that type.
#[repr(C)]
#[derive(Clone, Default)]
pub struct Raw {
    /// A scalar, a variant's index, or a function's entry.
    pub bits: u64,
    /// The part on the heap.
    pub owner: Option<Obj>,
}

const _: () = assert!(size_of::<Raw>() == 16 && size_of::<Option<Obj>>() == size_of::<usize>());

impl Raw {
    /// A value with nothing on the heap.
    #[inline(always)]
    pub const fn scalar(bits: u64) -> Self {
        Raw { bits, owner: None }
    }

    /// A value that is all on the heap.
    #[inline(always)]
    pub const fn object(owner: Obj) -> Self {
        Raw {
            bits: 0,
            owner: Some(owner),
        }
    }

    /// The part on the heap.
    ///
    /// # Safety
    /// The value must have one.
    #[inline(always)]
    pub unsafe fn obj(&self) -> &Obj {
        // SAFETY: the caller's promise.
        unsafe { self.owner.as_ref().unwrap_unchecked() }
    }

    /// Equal for two live values only if they are one value.
    #[inline(always)]
    pub(crate) fn address(&self) -> (u64, usize) {
        let owner = self.owner.as_ref();
        (self.bits, owner.map_or(0, |owner| owner.as_ptr().addr()))
    }

    /// Calls a function that any back end made.
    ///
    /// # Safety
    /// `self` must be a function, and `args` must have its parameter types.
    #[inline]
    pub unsafe fn call(&self, args: &[Raw], cx: &mut Context<'_>) -> Result<Raw, Fault> {
        // SAFETY: a function's owner has a class with `call`, whose contract is the caller's.
        unsafe { self.obj().class().call.unwrap_unchecked()(self, args, cx) }
    }
}

/// Calls the function in the first argument, borrowing the others. It counts the call against
/// the fuel and the depth, and makes sure of its own stack.
pub type CallFn = unsafe fn(&Raw, &[Raw], &mut Context<'_>) -> Result<Raw, Fault>;

/// What the objects of one layout share.
pub struct Class {
    pub(super) free: unsafe fn(NonNull<Header>),
    pub(super) call: Option<CallFn>,
    pub(super) native: Option<NativeClass>,
}

/// The start of every object.
#[repr(C)]
pub struct Header {
    /// The number of [`Obj`] handles.
    pub count: AtomicUsize,
    /// The object's layout.
    pub class: &'static Class,
}

impl Header {
    pub(super) const fn new(class: &'static Class) -> Self {
        Header {
            count: AtomicUsize::new(1),
            class,
        }
    }
}

/// A counted reference to an object.
#[repr(transparent)]
pub struct Obj(pub(super) NonNull<Header>);

// SAFETY: the count is atomic, everything stored in an object is `Send + Sync`, and an object
// changes only through its last handle or behind a lock.
unsafe impl Send for Obj {}
// SAFETY: as above.
unsafe impl Sync for Obj {}

impl Obj {
    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: this handle keeps the object alive.
        unsafe { self.0.as_ref() }
    }

    /// The object's address.
    #[inline(always)]
    pub fn as_ptr(&self) -> *mut Header {
        self.0.as_ptr()
    }

    /// The object's layout.
    #[inline(always)]
    pub fn class(&self) -> &'static Class {
        self.header().class
    }

    /// Whether this is the only handle.
    #[inline(always)]
    pub fn is_unique(&self) -> bool {
        self.header().count.load(Ordering::Acquire) == 1
    }
}

impl Clone for Obj {
    #[inline(always)]
    fn clone(&self) -> Self {
        if self.header().count.fetch_add(1, Ordering::Relaxed) > isize::MAX as usize {
            // Only forgotten handles get here; a wrapped count would free a live object.
            std::process::abort();
        }
        Obj(self.0)
    }
}

impl Drop for Obj {
    #[inline]
    fn drop(&mut self) {
        if self.is_unique() || self.header().count.fetch_sub(1, Ordering::Release) == 1 {
            fence(Ordering::Acquire);
            // SAFETY: this was the last handle.
            unsafe { free(self.0) }
        }
    }
}

/// Above this much room, no run is under way on the thread.
pub(super) const MOST_ROOM: i64 = i64::MAX / 8;

thread_local! {
    /// The bytes that the current run may still allocate. Negative once it has gone over.
    pub(super) static ROOM: Cell<i64> = const { Cell::new(4 * MOST_ROOM) };
    static FREEING: Cell<bool> = const { Cell::new(false) };
    /// Dead objects, linked through their counts.
    static PENDING: Cell<*mut Header> = const { Cell::new(ptr::null_mut()) };
}

#[inline(always)]
pub(super) fn charge(bytes: usize) {
    ROOM.set(ROOM.get().wrapping_sub(bytes as i64));
}

#[inline(always)]
pub(super) fn refund(bytes: usize) {
    ROOM.set(ROOM.get().wrapping_add(bytes as i64));
}

/// Counts bytes that live outside objects against the memory limit, until it is dropped.
pub struct Charge(usize);

impl Charge {
    /// Counts `bytes`, or faults if they do not fit.
    pub fn new(bytes: usize, cx: &Context<'_>) -> Result<Self, Fault> {
        cx.reserve(bytes)?;
        charge(bytes);
        Ok(Charge(bytes))
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        refund(self.0);
    }
}

/// Objects that die while another is being freed wait in a list, so no chain is too long to drop.
///
/// # Safety
/// No handle to `object` may be left.
#[inline(never)]
unsafe fn free(object: NonNull<Header>) {
    struct Done;
    impl Drop for Done {
        fn drop(&mut self) {
            FREEING.set(false);
        }
    }

    if FREEING.replace(true) {
        let next = PENDING.replace(object.as_ptr()).expose_provenance();
        // SAFETY: the object is still allocated, and its count has no other use now.
        unsafe { object.as_ref() }
            .count
            .store(next, Ordering::Relaxed);
        return;
    }
    let _done = Done;
    let mut dead = object;
    loop {
        // SAFETY: `dead` has no handles, and its class made it.
        unsafe { (dead.as_ref().class.free)(dead) };
        let Some(waiting) = NonNull::new(PENDING.get()) else {
            return;
        };
        // SAFETY: objects in the list are still allocated.
        let next = unsafe { waiting.as_ref() }.count.load(Ordering::Relaxed);
        PENDING.set(ptr::with_exposed_provenance_mut(next));
        dead = waiting;
    }
}
