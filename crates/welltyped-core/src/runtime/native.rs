//! Objects that own a Rust value, or point at one that something else keeps alive.

use super::heap::{charge, refund};
use super::{CallFn, Class, Header, Obj, Raw};
use std::any::TypeId;
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{self, NonNull};

/// How to read the Rust value behind an object.
pub(super) struct NativeClass {
    type_id: TypeId,
    owns: bool,
    parts: Option<Parts>,
}

/// How to read the fields of a host struct or enum.
#[derive(Clone, Copy)]
pub(super) struct Parts {
    pub arity: fn(usize) -> usize,
    /// Takes the value, its variant, the field's index and what keeps the value alive.
    pub field: unsafe fn(*const (), usize, usize, Option<&Obj>) -> Raw,
}

#[repr(C)]
struct Native<Owned> {
    header: Header,
    target: *const (),
    keeper: Option<Obj>,
    charged: usize,
    owned: Owned,
}

unsafe fn free<Owned>(object: NonNull<Header>) {
    // SAFETY: `allocate::<Owned>` boxed the object.
    let native = unsafe { Box::from_raw(object.cast::<Native<Owned>>().as_ptr()) };
    refund(native.charged);
    // A back end has no way to unwind from freeing, and the panic hook has reported it already.
    let _ = catch_unwind(AssertUnwindSafe(|| drop(native)));
}

#[inline]
fn allocate<Owned>(mut native: Native<Owned>) -> *mut Native<Owned> {
    native.charged += size_of::<Native<Owned>>();
    charge(native.charged);
    Box::into_raw(Box::new(native))
}

/// The class of objects that own a `T`.
#[repr(transparent)]
pub(super) struct Owning<T>(pub Class, PhantomData<fn(T) -> T>);

/// The class of objects that point at a `T`.
pub(super) struct Viewing<T>(Class, PhantomData<fn(T) -> T>);

impl<T: Send + Sync + 'static> Owning<T> {
    pub const fn new(parts: Option<Parts>, call: Option<CallFn>) -> Self {
        let native = Some(NativeClass {
            type_id: TypeId::of::<T>(),
            owns: true,
            parts,
        });
        Owning(
            Class {
                free: free::<T>,
                call,
                native,
            },
            PhantomData,
        )
    }

    /// Boxes `value`, which holds `extra` further bytes.
    #[inline]
    pub fn own(&'static self, value: T, extra: usize) -> Obj {
        let (header, target) = (Header::new(&self.0), ptr::null());
        let native = allocate(Native {
            header,
            target,
            keeper: None,
            charged: extra,
            owned: value,
        });
        // SAFETY: the box is fresh, and it never moves.
        unsafe {
            (*native).target = (&raw const (*native).owned).cast();
            Obj(NonNull::new_unchecked(native).cast())
        }
    }
}

impl<T: Send + Sync + 'static> Viewing<T> {
    pub const fn new(parts: Option<Parts>) -> Self {
        let native = Some(NativeClass {
            type_id: TypeId::of::<T>(),
            owns: false,
            parts,
        });
        Viewing(
            Class {
                free: free::<()>,
                call: None,
                native,
            },
            PhantomData,
        )
    }

    /// # Safety
    /// `keeper` must keep `value` alive and unchanged. Without one, the object must not be read
    /// after the borrow of `value` ends.
    #[inline]
    pub unsafe fn view(&'static self, value: &T, keeper: Option<&Obj>) -> Obj {
        let (header, target) = (Header::new(&self.0), ptr::from_ref(value).cast());
        let native = Native {
            header,
            target,
            keeper: keeper.cloned(),
            charged: 0,
            owned: (),
        };
        // SAFETY: a box is not null.
        Obj(unsafe { NonNull::new_unchecked(allocate(native)) }.cast())
    }
}

impl Obj {
    /// An object that owns `value`, which holds `extra` further bytes.
    pub fn boxed<T: Send + Sync + 'static>(value: T, extra: usize) -> Obj {
        const { &Owning::<T>::new(None, None) }.own(value, extra)
    }

    /// The Rust value behind the object, if there is one and it is a `T`.
    ///
    /// Anyone can call this, so what must keep its type and can change is boxed in a private type.
    #[inline]
    pub fn downcast<T: 'static>(&self) -> Option<&T> {
        let class = self.class().native.as_ref()?;
        // SAFETY: the class says that this is a native object, and gives the type.
        (class.type_id == TypeId::of::<T>()).then(|| unsafe { self.target() })
    }

    /// # Safety
    /// The object must own or view a `T`.
    #[inline(always)]
    pub(super) unsafe fn target<T>(&self) -> &T {
        // SAFETY: every native object starts as `Native<()>` does, and keeps its target alive.
        unsafe { &*self.0.cast::<Native<()>>().as_ref().target.cast() }
    }

    /// # Safety
    /// The object must be a host struct or enum.
    pub(super) unsafe fn native_arity(&self, variant: usize) -> usize {
        // SAFETY: the caller's promise.
        let parts = unsafe {
            self.class()
                .native
                .as_ref()
                .and_then(|c| c.parts)
                .unwrap_unchecked()
        };
        (parts.arity)(variant)
    }

    /// # Safety
    /// The object must be a host struct or enum.
    pub(super) unsafe fn native_field(&self, variant: usize, index: usize) -> Raw {
        // SAFETY: the class is that of the target, which the keeper holds for the field's view.
        unsafe {
            let class = self.class().native.as_ref().unwrap_unchecked();
            let native = self.0.cast::<Native<()>>().as_ref();
            let keeper = if class.owns {
                Some(self)
            } else {
                native.keeper.as_ref()
            };
            (class.parts.unwrap_unchecked().field)(native.target, variant, index, keeper)
        }
    }
}
