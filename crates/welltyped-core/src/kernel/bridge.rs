//! How Rust values become object values and back.
//!
//! A value comes in by being *owned* (moved into an object) or *viewed* (pointed at), and neither
//! copies it. It goes out by being *read*, which copies, and so counts against the limits.

use super::function::Exported;
use super::heap::{MOST_ROOM, ROOM};
use super::{
    Context, ForeignElements, Fun, Obj, Raw, Ref, Sequence, SomeRep, Storage, Tuple, Value,
};
use crate::{Either, Fault};
use std::any::TypeId;
use std::borrow::Cow;
use std::sync::Arc;

/// A Rust type that is also an object type.
///
/// The scalars `i64`, `f64` and `bool`, `String`, tuples, `Option`, [`Either`], `Vec`, [`Ref`] and
/// [`Fun`] are built in. `Box<T>` and `Arc<T>` stand for `T`. Derive it for your own types.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a type of the object language",
    label = "not an object type",
    note = "numbers are `i64` and `f64`; for a type of your own, add `#[derive(Type)]`"
)]
pub trait Type: Clone + Send + Sync + 'static {
    /// The conversions. Only the kernel can make them, so an implementation cannot lie.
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

    pub(super) fn count(&mut self, bytes: usize) -> Result<(), Fault> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > self.cx.limits().memory {
            return Err(Fault::out_of_memory(self.cx.limits().memory));
        }
        self.cx.spend_on_bytes(bytes)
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

macro_rules! scalars {
    ($($scalar:ty: $rep:ident, $storage:ident, $to_bits:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Type for $scalar {
            const BRIDGE: Bridge<Self> = Bridge {
                rep: || SomeRep::$rep,
                own: |value| Raw::scalar($to_bits(value)),
                view: |value, _| Raw::scalar($to_bits(*value)),
                read: |raw, _| Ok(Value::<Self>::assume_ref(raw).get()),
                heap_size: |_| 0,
                storage: Storage::$storage,
                is_scalar: true,
            };
        }
    )*};
}

scalars! {
    i64: INT, Words, i64::cast_unsigned;
    f64: FLOAT, Words, f64::to_bits;
    bool: BOOL, Bytes, u64::from;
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
            let text = Value::<String>::assume_ref(raw).as_str();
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
        read: |raw, export| {
            let vector = Value::<Self>::assume_ref(raw);
            export.count(vector.len().saturating_mul(size_of::<T>().max(1)))?;
            if let Some(items) = vector.as_rust_slice().filter(|_| T::BRIDGE.is_scalar) {
                return Ok(items.to_vec());
            }
            let items = (0..vector.len()).filter_map(|index| vector.item(index));
            items.map(|item| item.export(export)).collect()
        },
        heap_size: |items| {
            size_of_val(&items[..]) + items.iter().map(T::BRIDGE.heap_size).sum::<usize>()
        },
        storage: Storage::Values,
        is_scalar: false,
    };
}

impl<T: Type> Value<Vec<T>> {
    fn as_rust_slice(&self) -> Option<&[T]> {
        let sequence = self.sequence();
        let is_rust = sequence
            .foreign
            .is_some_and(|it| it.type_id == TypeId::of::<T>());
        // SAFETY: scalars are stored as themselves, and foreign elements as their type says.
        (T::BRIDGE.is_scalar || is_rust).then(|| unsafe { sequence.items() })
    }

    /// The elements as Rust values, borrowed where they still have that form.
    pub(crate) fn lend_slice(&self, export: &mut Export<'_, '_>) -> Result<Cow<'_, [T]>, Fault> {
        match self.as_rust_slice() {
            Some(items) => Ok(Cow::Borrowed(items)),
            None => self.export(export).map(Cow::Owned),
        }
    }
}

impl<T> Value<T> {
    /// The Rust value that this one owns or views, if it is a `U`.
    pub(crate) fn downcast<U: 'static>(&self) -> Option<&U> {
        self.0.owner.as_ref()?.downcast()
    }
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
pub(super) fn variant<const N: usize>(index: usize, mut fields: [Raw; N]) -> Raw {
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
                    Value::<T>::assume_ref(raw).export(export).map($pointer::new)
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

impl<T: Type> Type for Ref<T> {
    const BRIDGE: Bridge<Self> = Bridge {
        rep: || SomeRep::cell(SomeRep::of::<T>()),
        own: |cell| cell.0,
        view: |cell, _| cell.0.clone(),
        read: |raw, _| Ok(Ref::assume(raw.clone())),
        heap_size: |_| 0,
        storage: Storage::Values,
        is_scalar: false,
    };
}

impl<P: Tuple + Type, R: Type> Type for Fun<P, R> {
    const BRIDGE: Bridge<Self> = Bridge {
        rep: || {
            SomeRep::fun(
                SomeRep::of::<P>().parts().iter().cloned(),
                SomeRep::of::<R>(),
            )
        },
        own: |fun| fun.0.function,
        view: |fun, _| fun.0.function.clone(),
        read: |raw, export| {
            let (limits, backend) = (export.cx.limits().clone(), export.cx.backend());
            Ok(Fun::assume(Exported {
                function: raw.clone(),
                limits,
                backend,
            }))
        },
        heap_size: |_| 0,
        storage: Storage::Values,
        is_scalar: false,
    };
}
