//! The work that compiled code of either back end hands to Rust.
#![allow(unsafe_code)]

use smallvec::SmallVec;
use std::any::Any;
use std::mem::ManuallyDrop;
use std::sync::{Arc, OnceLock};
use welltyped_core::raw::{Class, Context, Header, Obj, Raw, Sequence, Storage};
use welltyped_core::{Fault, SomePrim, SomeValue};

/// An operation that compiled code leaves to Rust. It borrows its arguments and gives a new value.
pub enum Intrinsic {
    /// Applies a primitive.
    Prim(SomePrim),
    /// Builds the variant at this index.
    Construct(usize),
    /// Calls the first argument, a function of any back end, on the rest.
    Call,
    /// Whether a string is this one.
    IsText(Arc<str>),
}

impl Intrinsic {
    /// Carries it out.
    ///
    /// # Safety
    /// `args` must have the types that it takes.
    #[inline]
    pub unsafe fn run(&self, args: &[Raw], cx: &mut Context<'_>) -> Result<Raw, Fault> {
        // SAFETY: the caller's promise.
        unsafe {
            match self {
                Intrinsic::Prim(prim) => prim.apply_raw(args, cx),
                Intrinsic::Construct(variant) => {
                    let built = Raw::variant(*variant, args.len(), |field| args[field].clone());
                    cx.check_memory().map(|()| built)
                }
                Intrinsic::Call => args[0].call(&args[1..], cx),
                Intrinsic::IsText(text) => {
                    let same = args[0].obj().sequence().items::<u8>() == text.as_bytes();
                    Ok(Raw::scalar(same.into()))
                }
            }
        }
    }
}

/// One step of a place, as `.items` and `[i]` are in `bag.items[i] = x`.
#[derive(Clone, Copy)]
pub enum Projection {
    /// The field at this position.
    Field(usize),
    /// An element of a vector, at the next index.
    Element(Storage),
}

/// An assignment to a part of a value.
pub struct Change {
    /// The way to the part.
    pub path: Vec<Projection>,
    /// The primitive that works on the part in place. Without one, the part is replaced.
    pub prim: Option<SomePrim>,
}

impl Change {
    /// Carries it out. `args` are the indices and then the operand.
    ///
    /// # Safety
    /// The path must fit `root`'s type, and the operand that of the part or the primitive.
    #[inline]
    pub unsafe fn run(
        &self,
        root: &mut Raw,
        args: &[Raw],
        cx: &mut Context<'_>,
    ) -> Result<(), Fault> {
        let (mut part, mut args) = (root, args);
        // SAFETY: the caller's promise. A scalar has no parts, and no primitive works on it in place.
        unsafe {
            for step in &self.path {
                part = match *step {
                    Projection::Field(index) => part.field_mut(index),
                    Projection::Element(Storage::Values) => {
                        let index = args[0].bits;
                        args = &args[1..];
                        let items = writable(part, index, cx)?.start.cast::<Raw>();
                        &mut *items.add(index as usize)
                    }
                    Projection::Element(storage) => {
                        set_element(part, args[0].bits, args[1].bits, storage, cx)?;
                        return cx.check_memory();
                    }
                };
            }
            match &self.prim {
                Some(prim) => prim.update_raw(part, &args[0], cx),
                None => {
                    *part = args[0].clone();
                    cx.check_memory()
                }
            }
        }
    }
}

/// # Safety
/// `vector` must be a vector.
#[inline(always)]
unsafe fn writable<'v>(
    vector: &'v mut Raw,
    index: u64,
    cx: &mut Context<'_>,
) -> Result<&'v mut Sequence, Fault> {
    // SAFETY: the caller's promise.
    unsafe {
        let len = vector.obj().sequence().len;
        if index >= len as u64 {
            return Err(Fault::out_of_range(index.cast_signed(), len));
        }
        vector.owner.as_mut().unwrap_unchecked().sequence_mut(cx)
    }
}

/// # Safety
/// `start` must have room for the element at `index`.
#[inline(always)]
pub(crate) unsafe fn store<const IS_BYTE: bool>(start: *mut u8, index: usize, item: u64) {
    // SAFETY: the caller's promise.
    unsafe {
        match IS_BYTE {
            true => start.add(index).write(item as u8),
            false => start.cast::<u64>().add(index).write(item),
        }
    }
}

/// `vector[index] = item`.
///
/// # Safety
/// `vector` must be a vector of `item`'s scalar type, which is stored as `storage`.
#[inline(never)]
pub unsafe fn set_element(
    vector: &mut Raw,
    index: u64,
    item: u64,
    storage: Storage,
    cx: &mut Context<'_>,
) -> Result<(), Fault> {
    // SAFETY: the caller's promise, and the index was checked.
    unsafe {
        let start = writable(vector, index, cx)?.start;
        match storage {
            Storage::Bytes => store::<true>(start, index as usize, item),
            _ => store::<false>(start, index as usize, item),
        }
    }
    Ok(())
}

/// `vector.push(item)`, where the vector is full or shared. Compiled code does the rest itself.
///
/// # Safety
/// `vector` must be a vector of `item`'s scalar type.
#[cold]
#[inline(never)]
pub unsafe fn push(vector: &mut Raw, item: u64, cx: &mut Context<'_>) -> Result<(), Fault> {
    // SAFETY: the caller's promise.
    unsafe {
        let sequence = vector.owner.as_mut().unwrap_unchecked().sequence_mut(cx)?;
        sequence.push(Raw::scalar(item), cx)
    }
}

/// `vector[index]`.
///
/// # Safety
/// `vector` must be a vector.
#[inline]
pub unsafe fn element(vector: &Raw, index: u64, cx: &Context<'_>) -> Result<Raw, Fault> {
    // SAFETY: the caller's promise.
    let sequence = unsafe { vector.obj().sequence() };
    let found = usize::try_from(index).ok().and_then(|it| sequence.get(it));
    let item = found.ok_or_else(|| Fault::out_of_range(index.cast_signed(), sequence.len))?;
    cx.check_memory().map(|()| item)
}

/// The bits of a constant and the address of its owner, which code can borrow while `value` lives.
pub fn constant_words(value: &SomeValue) -> [u64; 2] {
    let address = |owner: &Obj| owner.as_ptr().expose_provenance() as u64;
    value.open(|value, _| {
        let raw = value.as_raw();
        [raw.bits, raw.owner.as_ref().map_or(0, address)]
    })
}

/// Bitwise copies of values, which leave the reference counts alone and so must not be dropped.
pub(crate) type BorrowedArgs = SmallVec<[ManuallyDrop<Raw>; 8]>;

pub(crate) fn as_values(loans: &BorrowedArgs) -> &[Raw] {
    // SAFETY: `ManuallyDrop` is transparent.
    unsafe { std::slice::from_raw_parts(loans.as_ptr().cast(), loans.len()) }
}

/// Calls `body` with the inputs of `function`'s adapter: the function, and then its arguments.
#[inline]
pub fn with_adapter_inputs<R>(function: &Raw, args: &[Raw], body: impl FnOnce(&[Raw]) -> R) -> R {
    // SAFETY: the copies are never dropped, and end before the originals.
    let lend = |value: &Raw| ManuallyDrop::new(unsafe { std::ptr::read(value) });
    let inputs = [function].into_iter().chain(args).map(lend).collect();
    body(as_values(&inputs))
}

type Contents = OnceLock<Box<dyn Any + Send + Sync>>;

/// The object that keeps a module's code alive. It is also the closure of every function without
/// captures, and every other closure holds it in its last field.
pub struct CodeOwner(Obj);

impl CodeOwner {
    /// An empty code owner, for code of about `bytes`. `class` is that of the back end's functions.
    ///
    /// # Safety
    /// `class` must come from [`Class::closure`].
    pub unsafe fn new(class: &'static Class, bytes: usize) -> Self {
        let contents = |_| Raw::object(Obj::boxed(Contents::new(), bytes));
        // SAFETY: the caller's promise.
        CodeOwner(unsafe { Obj::record(class, 1, contents) })
    }

    /// The address that the module's code knows its code owner by.
    pub fn address(&self) -> usize {
        self.0.as_ptr().expose_provenance()
    }

    /// Gives the code owner its code.
    pub fn keep(&self, code: impl Any + Send + Sync) {
        // SAFETY: `new` made the record, whose field has an owner.
        let contents = unsafe { self.0.fields()[0].obj() }.downcast::<Contents>();
        let kept = contents.is_some_and(|it| it.set(Box::new(code)).is_ok());
        assert!(kept, "a code owner is filled once");
    }
}

/// Allocates a closure of `len` captures. `entry` is how its back end finds the code.
///
/// # Safety
/// `code_owner` must be the address of a live [`CodeOwner`].
#[inline]
pub unsafe fn close(
    code_owner: usize,
    entry: u64,
    len: usize,
    mut capture: impl FnMut(usize) -> Raw,
    cx: &Context<'_>,
) -> Result<Raw, Fault> {
    let code_owner = std::ptr::with_exposed_provenance_mut::<Header>(code_owner);
    // SAFETY: `Obj` is transparent over its address, and a code owner has a class of closures.
    let closure = unsafe {
        let code_owner = &*(&raw const code_owner).cast::<Obj>();
        Obj::record(code_owner.class(), len + 1, |index| match index < len {
            true => capture(index),
            false => Raw::object(code_owner.clone()),
        })
    };
    cx.check_memory().map(|()| Raw {
        bits: entry,
        owner: Some(closure),
    })
}
