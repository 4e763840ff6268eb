//! How Rust values become object values and back.
//!
//! A value comes in by being *owned* (moved into an object) or *viewed* (pointed at), and neither
//! copies it. It goes out by being *read*, which copies, and so counts against the limits.

use super::heap::{MOST_ROOM, ROOM};
use super::{
    Backend, Context, Either, Fault, ForeignElements, Limits, Obj, Raw, Sequence, SomeRep, Storage,
};
use std::any::TypeId;
use std::borrow::Cow;
use std::sync::Arc;

/// A Rust type that is also an object type.
///
/// The scalars `i64`, `f64` and `bool`, `String`, tuples, `Option`, [`Either`], `Vec`,
/// [`Ref`](crate::Ref) and [`Fun`](crate::Fun) are built in. `Box<T>` and `Arc<T>` stand for `T`.
/// Derive it for your own types.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a type of the object language",
    label = "not an object type",
    note = "numbers are `i64` and `f64`; for a type of your own, add `#[derive(Type)]`"
)]
pub trait Type: Clone + Send + Sync + 'static {
    /// The conversions. Only the run time can make them, so an implementation cannot lie.
    #[doc(hidden)]
    const BRIDGE: Bridge<Self>;
}

/// The conversions of one Rust type.
pub struct Bridge<T> {
    pub(super) rep: fn() -> SomeRep,
    pub(super) own: fn(T) -> Raw,
    /// The object must keep the value alive and unchanged. Without one, the result must not be
    /// read after the borrow ends.
    pub(super) view: unsafe fn(&T, Option<&Obj>) -> Raw,
    /// The value must have the object type.
    pub(super) read: unsafe fn(&Raw, &mut Export<'_, '_>) -> Result<T, Fault>,
    /// The bytes that the value holds on the heap.
    pub(super) heap_size: fn(&T) -> usize,
    pub(super) storage: Storage,
    /// Whether `T` is itself the byte or word that its storage holds.
    pub(super) is_scalar: bool,
}

/// Meters one copy out to Rust. Sharing can make a small value stand for a huge one.
pub struct Export<'c, 'l> {
    pub(super) cx: &'c mut Context<'l>,
    pub(super) nesting: usize,
    bytes: usize,
}

impl<'c, 'l> Export<'c, 'l> {
    #[inline(always)]
    pub(crate) fn new(cx: &'c mut Context<'l>) -> Self {
        Export {
            cx,
            nesting: 0,
            bytes: 0,
        }
    }

    /// A copy of `value` as a Rust value.
    ///
    /// # Safety
    /// It must have `T`'s object type.
    #[inline(always)]
    pub(crate) unsafe fn read<T: Type>(&mut self, value: &Raw) -> Result<T, Fault> {
        // SAFETY: the caller's promise.
        unsafe { (T::BRIDGE.read)(value, self) }
    }

    /// The elements of `vector` as Rust values, borrowed where they still have that form.
    ///
    /// # Safety
    /// It must be a vector of `T`'s object type.
    pub(crate) unsafe fn slice<'v, T: Type>(
        &mut self,
        vector: &'v Raw,
    ) -> Result<Cow<'v, [T]>, Fault> {
        // SAFETY: the caller's promise. Scalars are stored as themselves, and foreign elements as
        // their type says.
        unsafe {
            let sequence = vector.obj().sequence();
            let foreign = sequence.foreign.map(|it| it.type_id);
            match T::BRIDGE.is_scalar || foreign == Some(TypeId::of::<T>()) {
                true => Ok(Cow::Borrowed(sequence.items())),
                false => self.read(vector).map(Cow::Owned),
            }
        }
    }

    pub(super) fn count(&mut self, bytes: usize) -> Result<(), Fault> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > self.cx.limits().memory {
            return Err(Fault::out_of_memory(self.cx.limits().memory));
        }
        self.cx.spend_on_bytes(bytes)
    }
}

impl Raw {
    /// Takes over a Rust value, without copying what it holds on the heap.
    #[inline(always)]
    pub(crate) fn of<T: Type>(value: T) -> Raw {
        (T::BRIDGE.own)(value)
    }

    /// [`Export::read`] under the default limits, for a caller that has no run of its own.
    ///
    /// # Safety
    /// The value must have `T`'s object type.
    pub(crate) unsafe fn to_rust<T: Type>(&self) -> Result<T, Fault> {
        // SAFETY: the caller's promise.
        let read = |cx: &mut Context<'_>| unsafe { Export::new(cx).read(self) };
        Context::run(&Limits::DEFAULT, Backend::EVALUATOR, read)
    }
}

impl SomeRep {
    /// The object type of a Rust type.
    pub fn of<T: Type>() -> Self {
        (T::BRIDGE.rep)()
    }
}

/// What owning `value` costs. Measuring is linear, so arguments, which arrive before a run, are free.
pub(super) fn cost_of_owning<T: Type>(value: &T) -> usize {
    if ROOM.get() <= 2 * MOST_ROOM {
        (T::BRIDGE.heap_size)(value)
    } else {
        0
    }
}

/// Owns `value` by boxing it and viewing the box.
fn own_by_view<T: Type>(value: T) -> Raw {
    let cost = cost_of_owning(&value);
    let keeper = Obj::boxed(value, cost);
    // SAFETY: the keeper owns a `T`, and nothing changes it.
    unsafe { (T::BRIDGE.view)(keeper.target(), Some(&keeper)) }
}

/// `i64`, `f64` or `bool`, which are all in a value's bits.
pub trait Bits: Type + Copy {
    /// The object type.
    const REP: SomeRep;
    /// The scalar that has these bits.
    fn decode(bits: u64) -> Self;
    /// The bits of the scalar.
    fn encode(self) -> u64;
}

macro_rules! scalars {
    ($($scalar:ty: $rep:ident, $storage:ident, $decode:expr, $encode:expr;)*) => {$(
        impl Bits for $scalar {
            const REP: SomeRep = SomeRep::$rep;

            #[inline(always)]
            fn decode(bits: u64) -> Self {
                $decode(bits)
            }

            #[inline(always)]
            fn encode(self) -> u64 {
                $encode(self)
            }
        }

        #[diagnostic::do_not_recommend]
        impl Type for $scalar {
            const BRIDGE: Bridge<Self> = Bridge {
                rep: || Self::REP,
                own: |value| Raw::scalar(value.encode()),
                view: |value, _| Raw::scalar(value.encode()),
                read: |raw, _| Ok(Self::decode(raw.bits)),
                heap_size: |_| 0,
                storage: Storage::$storage,
                is_scalar: true,
            };
        }
    )*};
}

scalars! {
    i64: INT, Words, u64::cast_signed, i64::cast_unsigned;
    f64: FLOAT, Words, f64::from_bits, f64::to_bits;
    bool: BOOL, Bytes, |bits| bits != 0, u64::from;
}

const _: () = assert!(align_of::<f64>() == align_of::<u64>() && size_of::<bool>() == 1);

/// # Safety
/// As for [`Bridge::view`].
pub(super) unsafe fn view_str(text: &str, keeper: Option<&Obj>) -> Raw {
    // SAFETY: the caller's promise.
    Raw::object(unsafe { Sequence::view(Storage::Bytes, text.as_bytes(), None, keeper) })
}

impl Type for String {
    const BRIDGE: Bridge<Self> = Bridge {
        rep: || SomeRep::STRING,
        // SAFETY: a string is stored as its bytes.
        own: |text| Raw::object(unsafe { Sequence::adopt(Storage::Bytes, text.into_bytes()) }),
        // SAFETY: the contract of `view`.
        view: |text, keeper| unsafe { view_str(text, keeper) },
        read: |raw, export| {
            // SAFETY: the contract of `read`.
            let text = unsafe { raw.as_str() };
            export.count(text.len()).map(|()| text.to_owned())
        },
        heap_size: String::len,
        storage: Storage::Values,
        is_scalar: false,
    };
}

/// # Safety
/// As for [`Bridge::view`].
pub(super) unsafe fn view_slice<T: Type>(items: &[T], keeper: Option<&Obj>) -> Raw {
    // SAFETY: each arm describes the elements as they are; the rest is the caller's promise.
    unsafe {
        let bits = items.iter().map(|item| (T::BRIDGE.view)(item, keeper).bits);
        let foreign = const {
            &ForeignElements {
                type_id: TypeId::of::<T>(),
                view: |start, index, keeper| {
                    (T::BRIDGE.view)(&*start.cast::<T>().add(index), keeper)
                },
            }
        };
        Raw::object(match T::BRIDGE.storage {
            storage if T::BRIDGE.is_scalar => Sequence::view(storage, items, None, keeper),
            Storage::Values => Sequence::view(Storage::Values, items, Some(foreign), keeper),
            // Boxed scalars: compiled code expects them side by side.
            Storage::Words => Sequence::adopt(Storage::Words, bits.collect()),
            Storage::Bytes => Sequence::adopt(Storage::Bytes, bits.map(|b| b as u8).collect()),
        })
    }
}

impl<T: Type> Type for Vec<T> {
    const BRIDGE: Bridge<Self> = Bridge {
        rep: || SomeRep::vec(SomeRep::of::<T>()),
        own: |items| match T::BRIDGE.is_scalar {
            // SAFETY: a scalar has the layout of its storage.
            true => Raw::object(unsafe { Sequence::adopt(T::BRIDGE.storage, items) }),
            false => own_by_view(items),
        },
        // SAFETY: the contract of `view`.
        view: |items, keeper| unsafe { view_slice(items, keeper) },
        // SAFETY: the contract of `read`; the elements have `T`'s object type.
        read: |raw, export| unsafe {
            let vector = raw.obj().sequence();
            export.count(vector.len.saturating_mul(size_of::<T>().max(1)))?;
            if T::BRIDGE.is_scalar {
                return Ok(vector.items::<T>().to_vec());
            }
            let items = (0..vector.len).filter_map(|index| vector.get(index));
            items.map(|item| export.read(&item)).collect()
        },
        heap_size: |items| {
            size_of_val(&items[..]) + items.iter().map(T::BRIDGE.heap_size).sum::<usize>()
        },
        storage: Storage::Values,
        is_scalar: false,
    };
}

/// Implements `Type` for an enum whose variants have at most one field.
macro_rules! sums {
    ($($sum:ident<$($param:ident),+>: $rep:ident { $($index:literal => $variant:ident $(($item:ident: $field:ident))?),+ })*) => {$(
        impl<$($param: Type),+> Type for $sum<$($param),+> {
            const BRIDGE: Bridge<Self> = Bridge {
                rep: || SomeRep::$rep($(SomeRep::of::<$param>()),+),
                own: |value| match value {
                    $($sum::$variant $(($item))? => variant($index, [$(($field::BRIDGE.own)($item))?]),)+
                },
                view: |value, keeper| match value {
                    // SAFETY: the contract of `view`, for a part of the same value.
                    $($sum::$variant $(($item))? => variant($index, [$(unsafe { ($field::BRIDGE.view)($item, keeper) })?]),)+
                },
                read: |raw, export| Ok(match raw.bits {
                    // SAFETY: the contract of `read`, and the variant has this field.
                    $($index => $sum::$variant $((unsafe { ($field::BRIDGE.read)(&raw.field(0), export) }?))?,)+
                    _ => unreachable!("a value is one of its type's variants"),
                }),
                heap_size: |value| match value {
                    $($sum::$variant $(($item))? => 0 $(+ ($field::BRIDGE.heap_size)($item))?,)+
                },
                storage: Storage::Values,
                is_scalar: false,
            };
        }
    )*};
}

sums! {
    Option<A>: option { 0 => None, 1 => Some(item: A) }
    Either<A, B>: either { 0 => Left(item: A), 1 => Right(item: B) }
}

#[inline]
fn variant<const N: usize>(index: usize, mut fields: [Raw; N]) -> Raw {
    Raw::variant(index, N, |field| std::mem::take(&mut fields[field]))
}

macro_rules! pointers {
    ($($pointer:ident: $own:expr;)*) => {$(
        impl<T: Type> Type for $pointer<T> {
            const BRIDGE: Bridge<Self> = Bridge {
                rep: SomeRep::of::<T>,
                own: $own,
                // SAFETY: the contract of `view`; the pointer keeps its target.
                view: |pointer, keeper| unsafe { (T::BRIDGE.view)(pointer, keeper) },
                read: |raw, export| {
                    export.count(size_of::<T>())?;
                    // SAFETY: the contract of `read`.
                    unsafe { export.read(raw) }.map($pointer::new)
                },
                heap_size: |pointer| size_of::<T>() + (T::BRIDGE.heap_size)(pointer),
                storage: T::BRIDGE.storage,
                is_scalar: false,
            };
        }
    )*};
}

pointers! {
    Box: |boxed| (T::BRIDGE.own)(*boxed);
    Arc: |shared| match Arc::try_unwrap(shared) {
        Ok(value) => (T::BRIDGE.own)(value),
        Err(shared) => {
            // The host holds it too, so it costs the run nothing.
            let keeper = Obj::boxed(shared, 0);
            // SAFETY: the keeper owns a share of the value, so nothing changes it.
            unsafe { (T::BRIDGE.view)(keeper.target::<Arc<T>>(), Some(&keeper)) }
        }
    };
}

/// A Rust tuple of up to twelve parts. No other crate can name this, which seals `Tuple`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list of parameters",
    note = "write parameters as a tuple: one `i64` is `(i64,)`"
)]
pub trait RustTuple: Sized {}

/// Calls the macro `$each` with the parts and positions of each tuple, from `()` to twelve parts.
macro_rules! for_each_tuple {
    ($each:ident) => {
        for_each_tuple!($each [] A 0 B 1 C 2 D 3 E 4 F 5 H 6 I 7 J 8 K 9 L 10 M 11);
    };
    ($each:ident [$($part:ident $index:tt)*] $($next:ident $at:tt $($rest:tt)*)?) => {
        $each!($($part $index),*);
        for_each_tuple!(@grow $each [$($part $index)*] $($next $at $($rest)*)?);
    };
    (@grow $each:ident $done:tt) => {};
    (@grow $each:ident [$($done:tt)*] $next:ident $at:tt $($rest:tt)*) => {
        for_each_tuple!($each [$($done)* $next $at] $($rest)*);
    };
}
pub(crate) use for_each_tuple;

macro_rules! tuple {
    ($($part:ident $index:tt),*) => {
        impl<$($part),*> RustTuple for ($($part,)*) {}

        #[allow(unused_variables)]
        impl<$($part: Type),*> Type for ($($part,)*) {
            const BRIDGE: Bridge<Self> = Bridge {
                rep: || SomeRep::tuple([$(SomeRep::of::<$part>()),*]),
                own: |tuple| variant(0, [$(Raw::of(tuple.$index)),*]),
                // SAFETY: the contract of `view`, for the parts of the same value.
                view: |tuple, keeper| variant(0, [$(unsafe { ($part::BRIDGE.view)(&tuple.$index, keeper) }),*]),
                // SAFETY: the contract of `read`; a tuple is a record of its parts.
                read: |raw, export| Ok(($(unsafe { export.read(&raw.obj().fields()[$index]) }?,)*)),
                heap_size: |tuple| 0 $(+ ($part::BRIDGE.heap_size)(&tuple.$index))*,
                storage: Storage::Values,
                is_scalar: false,
            };
        }
    };
}
for_each_tuple!(tuple);
