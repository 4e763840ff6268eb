//! Strings and vectors: a buffer of their own, or a view of the host's, copied on the first write.

use super::heap::{charge, refund};
use super::{Class, Context, Fault, Header, Obj, Raw, Shape, SomeRep};
use std::any::TypeId;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

/// How a sequence stores its elements. The element type decides it, so compilers know it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum Storage {
    /// One byte each: `bool`, and the bytes of a string.
    Bytes,
    /// One `u64` each: `i64` and `f64`.
    Words,
    /// One [`Raw`] each, unless the sequence views Rust values: see [`Sequence::foreign`].
    Values,
}

impl Storage {
    /// How a vector of `item` is stored.
    #[inline]
    pub fn of(item: &SomeRep) -> Self {
        match item.shape() {
            Shape::Bool => Storage::Bytes,
            Shape::Int | Shape::Float => Storage::Words,
            _ => Storage::Values,
        }
    }

    /// The bytes of one element.
    pub fn width(self) -> usize {
        match self {
            Storage::Bytes => 1,
            Storage::Words => size_of::<u64>(),
            Storage::Values => size_of::<Raw>(),
        }
    }
}

/// How to read elements that still have their Rust form.
pub struct ForeignElements {
    pub(super) type_id: TypeId,
    /// Takes the buffer, an index and what keeps the buffer alive.
    pub(super) view: unsafe fn(*const u8, usize, Option<&Obj>) -> Raw,
}

/// The object behind a string or a vector.
#[repr(C)]
pub struct Sequence {
    /// The count and the class.
    pub header: Header,
    /// The first element.
    pub start: *mut u8,
    /// The number of elements.
    pub len: usize,
    /// The number of elements that fit. Zero for a view, so only the last handle of a sequence
    /// with a capacity may write.
    pub capacity: usize,
    /// Set when the elements are Rust values other than scalars.
    pub foreign: Option<&'static ForeignElements>,
    keeper: Option<Obj>,
    storage: Storage,
}

static SEQUENCE: Class = Class {
    free,
    call: None,
    native: None,
};

/// Runs `$body` with `$element` as the Rust type that `$storage` stores.
macro_rules! by_storage {
    ($storage:expr, $element:ident => $body:expr) => {
        match $storage {
            Storage::Bytes => {
                type $element = u8;
                $body
            }
            Storage::Words => {
                type $element = u64;
                $body
            }
            Storage::Values => {
                type $element = Raw;
                $body
            }
        }
    };
}

unsafe fn free(object: NonNull<Header>) {
    // SAFETY: `Sequence::allocate` boxed the object.
    let it = unsafe { Box::from_raw(object.cast::<Sequence>().as_ptr()) };
    refund(size_of::<Sequence>() + it.capacity * it.storage.width());
    if it.capacity > 0 {
        // SAFETY: a buffer with a capacity came from a `Vec` of this layout.
        by_storage!(it.storage, E => drop(unsafe { Vec::<E>::from_raw_parts(it.start.cast(), it.len, it.capacity) }));
    }
}

impl Sequence {
    fn allocate(self) -> Obj {
        charge(size_of::<Sequence>() + self.capacity * self.storage.width());
        Obj(NonNull::from(Box::leak(Box::new(self))).cast())
    }

    /// # Safety
    /// `E` must have the layout and the meaning that `storage` says.
    pub(super) unsafe fn adopt<E>(storage: Storage, buffer: Vec<E>) -> Obj {
        let mut buffer = ManuallyDrop::new(buffer);
        let (start, len, capacity) = (buffer.as_mut_ptr().cast(), buffer.len(), buffer.capacity());
        let header = Header::new(&SEQUENCE);
        Sequence {
            header,
            start,
            len,
            capacity,
            foreign: None,
            keeper: None,
            storage,
        }
        .allocate()
    }

    /// # Safety
    /// `E` must be what `storage` and `foreign` say. `keeper` must keep `items` alive and
    /// unchanged; without one, the object must not be read after their borrow ends.
    pub(super) unsafe fn view<E>(
        storage: Storage,
        items: &[E],
        foreign: Option<&'static ForeignElements>,
        keeper: Option<&Obj>,
    ) -> Obj {
        let (header, keeper) = (Header::new(&SEQUENCE), keeper.cloned());
        let (start, len) = (items.as_ptr().cast_mut().cast(), items.len());
        Sequence {
            header,
            start,
            len,
            capacity: 0,
            foreign,
            keeper,
            storage,
        }
        .allocate()
    }

    /// A vector of `len` elements. Faults if it does not fit the memory limit.
    pub fn build(
        storage: Storage,
        len: usize,
        cx: &mut Context<'_>,
        item: impl FnMut(usize) -> Raw,
    ) -> Result<Obj, Fault> {
        fn buffer<E>(
            len: usize,
            cx: &mut Context<'_>,
            items: impl Iterator<Item = E>,
        ) -> Result<Vec<E>, Fault> {
            let mut buffer = Vec::new();
            make_room(&mut buffer, len, cx)?;
            buffer.extend(items);
            Ok(buffer)
        }
        let items = (0..len).map(item);
        // SAFETY: each arm stores the type that its storage names.
        Ok(unsafe {
            match storage {
                Storage::Bytes => {
                    Self::adopt(storage, buffer(len, cx, items.map(|v| v.bits as u8))?)
                }
                Storage::Words => Self::adopt(storage, buffer(len, cx, items.map(|v| v.bits))?),
                Storage::Values => Self::adopt(storage, buffer(len, cx, items)?),
            }
        })
    }

    /// The elements.
    ///
    /// # Safety
    /// They must be stored as `E`.
    #[inline(always)]
    pub unsafe fn items<E>(&self) -> &[E] {
        // SAFETY: the caller's promise; the object keeps its buffer alive.
        unsafe { std::slice::from_raw_parts(self.start.cast(), self.len) }
    }

    /// A copy of the element at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Raw> {
        // SAFETY: the index is in range, and each arm reads the type that is stored.
        (index < self.len).then(|| unsafe {
            match (self.storage, self.foreign) {
                (Storage::Bytes, _) => Raw::scalar(self.items::<u8>()[index].into()),
                (Storage::Words, _) => Raw::scalar(self.items::<u64>()[index]),
                (Storage::Values, None) => self.items::<Raw>()[index].clone(),
                (Storage::Values, Some(it)) => (it.view)(self.start, index, self.keeper.as_ref()),
            }
        })
    }

    /// Runs `change` on the element at `index`, which must be in range.
    fn change<R>(&mut self, index: usize, change: impl FnOnce(&mut Raw) -> R) -> R {
        assert!(index < self.len);
        // SAFETY: only `sequence_mut` hands out `&mut Sequence`, so the buffer is its own.
        unsafe {
            if self.storage == Storage::Values {
                return change(&mut *self.start.cast::<Raw>().add(index));
            }
            let mut item = self.get(index).unwrap_or_default();
            let outcome = change(&mut item);
            match self.storage {
                Storage::Bytes => self.start.add(index).write(item.bits as u8),
                _ => self.start.cast::<u64>().add(index).write(item.bits),
            }
            outcome
        }
    }

    /// Appends `item`.
    ///
    /// # Safety
    /// It must have the element type.
    #[inline]
    pub unsafe fn push(&mut self, item: Raw, cx: &mut Context<'_>) -> Result<(), Fault> {
        self.grow(1, cx)?;
        // SAFETY: there is room for one more, of the type that is stored.
        unsafe {
            match self.storage {
                Storage::Bytes => self.start.add(self.len).write(item.bits as u8),
                Storage::Words => self.start.cast::<u64>().add(self.len).write(item.bits),
                Storage::Values => self.start.cast::<Raw>().add(self.len).write(item),
            }
        }
        self.len += 1;
        Ok(())
    }

    fn push_str(&mut self, text: &str, cx: &mut Context<'_>) -> Result<(), Fault> {
        self.grow(text.len(), cx)?;
        // SAFETY: there is room, and `text` is not in this buffer, which nothing else shares.
        unsafe {
            self.start
                .add(self.len)
                .copy_from_nonoverlapping(text.as_ptr(), text.len())
        };
        self.len += text.len();
        Ok(())
    }

    #[inline]
    fn grow(&mut self, more: usize, cx: &mut Context<'_>) -> Result<(), Fault> {
        if self.capacity - self.len >= more {
            return Ok(());
        }
        let more = more.max(self.len / 2).max(4);
        by_storage!(self.storage, E => {
            // SAFETY: the buffer is this sequence's own `Vec`, which is never dropped here.
            let buffer = unsafe { Vec::<E>::from_raw_parts(self.start.cast(), self.len, self.capacity) };
            let mut buffer = ManuallyDrop::new(buffer);
            make_room(&mut buffer, more, cx)?;
            charge((buffer.capacity() - self.capacity) * size_of::<E>());
            (self.start, self.capacity) = (buffer.as_mut_ptr().cast(), buffer.capacity());
        });
        Ok(())
    }
}

/// Asks the budget and then the allocator, either of which may refuse.
fn make_room<E>(buffer: &mut Vec<E>, more: usize, cx: &mut Context<'_>) -> Result<(), Fault> {
    let bytes = more.saturating_mul(size_of::<E>());
    cx.reserve(bytes)?;
    cx.spend_on_bytes(bytes)?;
    buffer
        .try_reserve_exact(more)
        .map_err(|_| Fault::allocation_failed(bytes))
}

impl Obj {
    /// The string or vector.
    ///
    /// # Safety
    /// The object must be one.
    #[inline(always)]
    pub unsafe fn sequence(&self) -> &Sequence {
        // SAFETY: the caller's promise.
        unsafe { self.0.cast().as_ref() }
    }

    /// The string or vector, to change in place. One that is shared or viewed is copied first.
    ///
    /// # Safety
    /// The object must be one, and must stay a value of its type.
    #[inline]
    pub unsafe fn sequence_mut(&mut self, cx: &mut Context<'_>) -> Result<&mut Sequence, Fault> {
        // SAFETY: the caller's promise; after the copy this is the only handle to an own buffer.
        unsafe {
            if !self.is_unique() || self.sequence().capacity == 0 {
                *self = self.sequence().copy(cx)?;
            }
            Ok(self.0.cast().as_mut())
        }
    }
}

impl Sequence {
    #[cold]
    fn copy(&self, cx: &mut Context<'_>) -> Result<Obj, Fault> {
        if self.foreign.is_some() {
            let copy = Self::build(self.storage, self.len, cx, |i| {
                self.get(i).unwrap_or_default()
            });
            return cx.check_memory().and(copy);
        }
        by_storage!(self.storage, E => {
            let mut buffer = Vec::<E>::new();
            make_room(&mut buffer, self.len, cx)?;
            // SAFETY: `E` is the type that is stored.
            unsafe {
                buffer.extend_from_slice(self.items());
                Ok(Self::adopt(self.storage, buffer))
            }
        })
    }
}

impl Raw {
    /// The text of a string.
    ///
    /// # Safety
    /// The value must be one.
    #[inline]
    pub(crate) unsafe fn as_str(&self) -> &str {
        // SAFETY: a string is a sequence of bytes, to which only whole `str`s are added.
        unsafe { std::str::from_utf8_unchecked(self.obj().sequence().items()) }
    }

    /// [`Obj::sequence_mut`], on the same conditions.
    #[inline(always)]
    pub(crate) unsafe fn sequence_mut(
        &mut self,
        cx: &mut Context<'_>,
    ) -> Result<&mut Sequence, Fault> {
        // SAFETY: the caller's promise.
        unsafe { self.owner.as_mut().unwrap_unchecked().sequence_mut(cx) }
    }

    /// Appends to a string.
    ///
    /// # Safety
    /// The value must be one.
    pub(crate) unsafe fn push_str(
        &mut self,
        text: &str,
        cx: &mut Context<'_>,
    ) -> Result<(), Fault> {
        // SAFETY: the caller's promise, and the bytes stay UTF-8.
        unsafe { self.sequence_mut(cx) }?.push_str(text, cx)
    }

    /// Runs `change` on a vector's element, or faults if `index` is out of range.
    ///
    /// # Safety
    /// The value must be a vector, and the element must keep its type.
    pub(crate) unsafe fn change_element(
        &mut self,
        index: i64,
        cx: &mut Context<'_>,
        change: impl FnOnce(&mut Raw, &mut Context<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        // SAFETY: the caller's promise.
        unsafe {
            let len = self.obj().sequence().len;
            if index as u64 >= len as u64 {
                return Err(Fault::out_of_range(index, len));
            }
            self.sequence_mut(cx)?
                .change(index as usize, |item| change(item, cx))
        }
    }
}
