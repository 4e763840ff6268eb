//! Objects that hold a fixed number of values: tuples, variants, and compiled closures.

use super::heap::{charge, refund};
use super::{CallFn, Class, Header, Obj, Raw};
use smallvec::SmallVec;
use std::alloc::{self, Layout};
use std::ptr::{self, NonNull};

/// The start of an object that is followed by `len` values.
#[repr(C)]
pub struct Record {
    /// The count and the class.
    pub header: Header,
    /// The number of fields.
    pub len: usize,
    /// Where the fields start.
    pub fields: [Raw; 0],
}

/// Room for the fields of a host's value. It starts as `None`.
pub(crate) type Copies = Option<SmallVec<[Raw; 4]>>;

/// The class of tuples and variants. A host value that still has its Rust form has another.
pub static RECORD: Class = Class {
    free,
    call: None,
    native: None,
};

impl Class {
    /// A class of functions whose objects are records. Keep it in a `static`, and a back end can
    /// tell its own functions by its address.
    pub const fn closure(call: CallFn) -> Self {
        Class {
            free,
            call: Some(call),
            native: None,
        }
    }
}

#[inline(always)]
fn layout(len: usize) -> Layout {
    let fields = Layout::array::<Raw>(len).and_then(|array| Layout::new::<Record>().extend(array));
    fields.expect("a record's fields fit in memory").0
}

/// # Safety
/// `object` must be a record.
#[inline(always)]
unsafe fn fields_of(object: NonNull<Header>) -> *mut [Raw] {
    let record = object.cast::<Record>().as_ptr();
    // SAFETY: the caller's promise. The pointer covers the whole allocation.
    unsafe { ptr::slice_from_raw_parts_mut((&raw mut (*record).fields).cast(), (*record).len) }
}

unsafe fn free(object: NonNull<Header>) {
    // SAFETY: `Obj::record` made the object with this layout, and filled every field.
    unsafe {
        let fields = fields_of(object);
        let layout = layout(fields.len());
        fields.drop_in_place();
        refund(layout.size());
        alloc::dealloc(object.as_ptr().cast(), layout);
    }
}

impl Obj {
    /// A record of `len` fields. Follow it with [`Context::check_memory`](super::Context).
    ///
    /// # Safety
    /// `class` must be [`RECORD`] or come from [`Class::closure`].
    #[inline]
    pub unsafe fn record(
        class: &'static Class,
        len: usize,
        mut field: impl FnMut(usize) -> Raw,
    ) -> Obj {
        let layout = layout(len);
        charge(layout.size());
        // SAFETY: the layout is not empty and has room for every write. If `field` panics, the
        // object leaks before any handle exists.
        unsafe {
            let Some(start) = NonNull::new(alloc::alloc(layout)) else {
                alloc::handle_alloc_error(layout)
            };
            start.cast().write(Record {
                header: Header::new(class),
                len,
                fields: [],
            });
            let fields = fields_of(start.cast()).cast::<Raw>();
            for index in 0..len {
                fields.add(index).write(field(index));
            }
            Obj(start.cast())
        }
    }

    /// Whether the class is [`RECORD`].
    #[inline(always)]
    pub fn is_record(&self) -> bool {
        ptr::eq(self.class(), &RECORD)
    }

    /// The fields of a record.
    ///
    /// # Safety
    /// The object must come from [`Obj::record`].
    #[inline(always)]
    pub unsafe fn fields(&self) -> &[Raw] {
        // SAFETY: the caller's promise; this handle keeps the fields alive and unchanged.
        unsafe { &*fields_of(self.0) }
    }
}

impl Raw {
    /// The variant at `index`, with `len` fields.
    #[inline]
    pub fn variant(index: usize, len: usize, field: impl FnMut(usize) -> Raw) -> Raw {
        // SAFETY: the class is `RECORD`.
        let owner = (len > 0).then(|| unsafe { Obj::record(&RECORD, len, field) });
        Raw {
            bits: index as u64,
            owner,
        }
    }

    /// A copy of one field.
    ///
    /// # Safety
    /// `self` must be a tuple or variant that has the field.
    #[inline]
    pub unsafe fn field(&self, index: usize) -> Raw {
        // SAFETY: a value with fields is a record or a host value.
        unsafe {
            let object = self.obj();
            if object.is_record() {
                object.fields().get_unchecked(index).clone()
            } else {
                object.native_field(self.bits as usize, index)
            }
        }
    }

    /// The fields, side by side. A host's value has none such, so its fields are put in `copies`.
    ///
    /// # Safety
    /// `self` must be a tuple or variant.
    #[inline(always)]
    pub(crate) unsafe fn fields<'v>(&'v self, copies: &'v mut Copies) -> &'v [Raw] {
        // SAFETY: a value with fields is a record or a host value.
        unsafe {
            match &self.owner {
                None => &[],
                Some(record) if record.is_record() => record.fields(),
                Some(native) => super::outlined(|| {
                    let count = native.native_arity(self.bits as usize);
                    &**copies.insert((0..count).map(|index| self.field(index)).collect())
                }),
            }
        }
    }

    /// One field, to change in place. A value that is shared is copied first.
    ///
    /// # Safety
    /// `self` must be a tuple or variant that has the field, which must keep its type.
    #[inline]
    pub unsafe fn field_mut(&mut self, index: usize) -> &mut Raw {
        // SAFETY: as in `field`; after the copy this is the only handle to a record.
        unsafe {
            let object = self.obj();
            if !(object.is_record() && object.is_unique()) {
                let variant = self.bits as usize;
                let len = match object.is_record() {
                    true => object.fields().len(),
                    false => object.native_arity(variant),
                };
                *self = Raw::variant(variant, len, |index| self.field(index));
            }
            &mut *fields_of(self.obj().0).cast::<Raw>().add(index)
        }
    }
}
