//! Values that carry their type as an index and nowhere else.

use super::{Backend, Row, RowBuf};
use super::{Context, Export, Is, Raw, Rep, Sequence, SomeValue, Storage, Type, Variant};
use crate::{Fault, Limits};

indexed! {
    /// A value of the object type `T`, in the form that programs use. Cloning one is cheap.
    pub struct Value<T>(Raw);
}

indexed! {
    /// The part of a value that fits in a register: all of a scalar.
    pub(crate) struct Word<T>(u64);
}

indexed! {
    /// Proof that a value of `T` has nothing on the heap.
    pub(crate) struct Flat<T>(());
}

impl<T> Copy for Word<T> {}
impl<T> Copy for Flat<T> {}

impl<T> Flat<T> {
    #[inline(always)]
    pub fn of(rep: &Rep<T>) -> Option<Self> {
        rep.is_scalar().then_some(Flat::assume(()))
    }

    #[inline(always)]
    pub fn value(self, word: Word<T>) -> Value<T> {
        Value::assume(Raw::scalar(word.0))
    }
}

impl<T: Type> Value<T> {
    /// Takes over a Rust value, without copying what it holds on the heap.
    pub fn new(value: T) -> Self {
        Value::assume((T::BRIDGE.own)(value))
    }

    /// A copy as a Rust value. Faults if that is larger or deeper than the default [`Limits`].
    pub fn to_rust(&self) -> Result<T, Fault> {
        Context::run(&Limits::DEFAULT, Backend::EVALUATOR, |cx| {
            self.export(&mut Export::new(cx))
        })
    }

    #[inline(always)]
    pub(crate) fn export(&self, export: &mut Export<'_, '_>) -> Result<T, Fault> {
        // SAFETY: the value has `T`'s object type.
        unsafe { (T::BRIDGE.read)(&self.0, export) }
    }
}

impl<T> Value<T> {
    /// The same value under another name for its type.
    #[inline(always)]
    pub fn cast<U>(self, _: Is<T, U>) -> Value<U> {
        Value::assume(self.0)
    }

    #[inline(always)]
    pub(crate) fn cast_ref<U>(&self, _: Is<T, U>) -> &Value<U> {
        Value::assume_ref(&self.0)
    }

    /// The value with its type attached.
    pub fn with_rep(self, rep: &Rep<T>) -> SomeValue {
        SomeValue {
            raw: self.0,
            rep: rep.0.clone(),
        }
    }

    /// The value without its index, for back ends.
    #[doc(hidden)]
    pub fn as_raw(&self) -> &Raw {
        &self.0
    }

    #[inline(always)]
    pub(crate) fn word(&self) -> Word<T> {
        Word::assume(self.0.bits)
    }

    /// Equal for two values only if they are one value.
    pub(crate) fn address(&self) -> (u64, usize) {
        (
            self.0.bits,
            self.0
                .owner
                .as_ref()
                .map_or(0, |owner| owner.as_ptr().addr()),
        )
    }
}

macro_rules! scalar_access {
    ($($scalar:ty: $bits:ident => $value:expr;)*) => {$(
        impl Word<$scalar> {
            #[inline(always)]
            pub fn get(self) -> $scalar {
                let $bits = self.0;
                $value
            }
        }

        impl Value<$scalar> {
            /// The scalar itself.
            #[inline(always)]
            pub fn get(&self) -> $scalar {
                self.word().get()
            }
        }
    )*};
}

scalar_access! {
    i64: bits => bits as i64;
    f64: bits => f64::from_bits(bits);
    bool: bits => bits != 0;
}

impl Value<String> {
    /// The text.
    #[inline]
    pub fn as_str(&self) -> &str {
        // SAFETY: a string is a sequence of bytes, to which only whole `str`s are added.
        unsafe { std::str::from_utf8_unchecked(self.0.obj().sequence().items()) }
    }

    pub(crate) fn push_str(&mut self, text: &str, cx: &mut Context<'_>) -> Result<(), Fault> {
        // SAFETY: a string is a sequence, and stays UTF-8.
        unsafe { self.0.owner.as_mut().unwrap_unchecked().sequence_mut(cx) }?.push_str(text, cx)
    }
}

impl<T> Value<Vec<T>> {
    pub(crate) fn from_fn(
        item: &Rep<T>,
        len: usize,
        cx: &mut Context<'_>,
        mut make: impl FnMut(usize) -> Value<T>,
    ) -> Result<Self, Fault> {
        let sequence = Sequence::build(Storage::of(item), len, cx, |index| make(index).0)?;
        Ok(Value::assume(Raw::object(sequence)))
    }

    #[inline(always)]
    pub(super) fn sequence(&self) -> &Sequence {
        // SAFETY: a vector is a sequence.
        unsafe { self.0.obj().sequence() }
    }

    #[inline(always)]
    fn sequence_mut(&mut self, cx: &mut Context<'_>) -> Result<&mut Sequence, Fault> {
        // SAFETY: a vector is a sequence, and the callers store only `T`s in it.
        unsafe { self.0.owner.as_mut().unwrap_unchecked().sequence_mut(cx) }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.sequence().len
    }

    #[inline]
    pub(crate) fn item(&self, index: usize) -> Option<Value<T>> {
        self.sequence().get(index).map(Value::assume)
    }

    pub(crate) fn push(&mut self, item: &Value<T>, cx: &mut Context<'_>) -> Result<(), Fault> {
        // SAFETY: the item has the element type.
        unsafe { self.sequence_mut(cx)?.push(item.0.clone(), cx) }
    }

    pub(crate) fn change_item(
        &mut self,
        index: i64,
        cx: &mut Context<'_>,
        change: impl FnOnce(&mut Value<T>, &mut Context<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if index as u64 >= self.len() as u64 {
            return Err(Fault::out_of_range(index, self.len()));
        }
        self.sequence_mut(cx)?
            .change(index as usize, |item| change(Value::assume_mut(item), cx))
    }
}

impl<T> Value<Option<T>> {
    pub(crate) fn as_option(&self) -> Option<&Value<T>> {
        // SAFETY: only `Some` has an owner, which is a record of one field.
        self.0
            .owner
            .as_ref()
            .map(|record| Value::assume_ref(unsafe { &record.fields()[0] }))
    }
}

impl<P, T> Variant<P, T> {
    /// Hands `body` the fields of `value`, if it is this variant.
    #[inline]
    pub(crate) fn take_apart<R>(
        &self,
        value: &Value<T>,
        body: impl FnOnce(&Row<P>) -> R,
    ) -> Option<R> {
        let raw = &value.0;
        if raw.bits != self.index() as u64 {
            return None;
        }
        // SAFETY: a value with variants is a record or a host value, and has this variant's fields.
        Some(unsafe {
            match &raw.owner {
                None => body(Row::assume(&[])),
                Some(record) if record.is_record() => body(Row::assume(record.fields())),
                Some(_) => Self::take_host_value_apart(raw, body),
            }
        })
    }

    /// # Safety
    /// `raw` must be a host value of this variant.
    #[inline(never)]
    unsafe fn take_host_value_apart<R>(raw: &Raw, body: impl FnOnce(&Row<P>) -> R) -> R {
        // SAFETY: the caller's promise.
        let fields =
            unsafe { (0..raw.obj().native_arity(raw.bits as usize)).map(|index| raw.field(index)) };
        body(&RowBuf::assume(fields.collect()))
    }
}
