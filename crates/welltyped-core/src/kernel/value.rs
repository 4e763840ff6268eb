//! Values that carry their type as an index and nowhere else.

use super::*;
use std::borrow::Cow;

indexed! {
    /// A value of the object type `T`, in the form that programs use. Cloning one is cheap.
    pub struct Value<T>(Raw);
}

/// Values whose types make up the tuple `P`: the arguments of a call, or the fields of a variant.
#[repr(transparent)]
pub struct Row<P>(Invariant<P>, pub(super) [Raw]);

impl<P> Row<P> {
    #[inline(always)]
    pub(super) fn assume(values: &[Raw]) -> &Self {
        // SAFETY: `Row` is transparent over the slice.
        unsafe { &*(std::ptr::from_ref(values) as *const Self) }
    }
}

impl<T> Argument<T> for &Value<T> {}

// SAFETY: the index gives the type.
unsafe impl<T> crate::runtime::sealed::Pass<T> for &Value<T> {
    const BORROWS: bool = false;

    unsafe fn pass(self, _: bool) -> Raw {
        self.0.clone()
    }
}

impl SomeValue {
    /// Names the value's type for the length of `body`.
    pub fn open<R>(
        &self,
        body: impl for<'t> FnOnce(&Value<Hidden<'t>>, &Rep<Hidden<'t>>) -> R,
    ) -> R {
        body(Value::assume_ref(self.raw()), Rep::assume_ref(self.rep()))
    }

    /// The value at the type `rep`, if it has that type.
    pub fn expect<T>(&self, rep: &Rep<T>) -> Option<&Value<T>> {
        (*self.rep() == rep.0).then(|| Value::assume_ref(self.raw()))
    }
}

impl<T: Type> Value<T> {
    /// Takes over a Rust value, without copying what it holds on the heap.
    #[inline(always)]
    pub fn new(value: T) -> Self {
        Value::assume(Raw::of(value))
    }
}

impl<T> Value<T> {
    /// The value with its type attached.
    pub fn with_rep(self, rep: &Rep<T>) -> SomeValue {
        // SAFETY: the index.
        unsafe { SomeValue::of_raw(self.0, rep) }
    }

    /// The value as the only one of a row.
    pub(crate) fn as_row(&self) -> &Row<(T,)> {
        Row::assume(std::slice::from_ref(&self.0))
    }
}

impl Value<String> {
    /// The text.
    #[inline]
    pub fn as_str(&self) -> &str {
        // SAFETY: the index.
        unsafe { self.0.as_str() }
    }
}

/// The typing rule of each operation on untagged values, as its signature.
macro_rules! operations {
    ($([$($generics:tt)*] $ty:ty: $name:ident $params:tt $(-> $result:ty)? = $untyped:expr;)*) => {$(
        impl<$($generics)*> Value<$ty> {
            #[inline]
            #[allow(unused_unsafe)]
            pub(crate) fn $name $params $(-> $result)? {
                // SAFETY: the indices give each value the type that the operation needs.
                unsafe { $untyped }
            }
        }
    )*};
}

operations! {
    [T: Type] T: export(&self, export: &mut Export<'_, '_>) -> Result<T, Fault> = export.read(&self.0);
    [] String: push_str(&mut self, text: &str, cx: &mut Context<'_>) -> Result<(), Fault> = self.0.push_str(text, cx);
    [T] Vec<T>: filled(item: &Value<T>, rep: &Rep<T>, len: usize, cx: &mut Context<'_>) -> Result<Self, Fault> =
        Sequence::build(Storage::of(rep), len, cx, |_| item.0.clone()).map(Raw::object).map(Value::assume);
    [T] Vec<T>: len(&self) -> usize = self.0.obj().sequence().len;
    [T] Vec<T>: item(&self, index: usize) -> Option<Value<T>> = self.0.obj().sequence().get(index).map(Value::assume);
    [T] Vec<T>: push(&mut self, item: &Value<T>, cx: &mut Context<'_>) -> Result<(), Fault> =
        self.0.sequence_mut(cx)?.push(item.0.clone(), cx);
    [T: Type] Vec<T>: lend_slice(&self, export: &mut Export<'_, '_>) -> Result<Cow<'_, [T]>, Fault> = export.slice(&self.0);
    // Only `Some` has an owner, which is a record of one field.
    [T] Option<T>: as_option(&self) -> Option<&Value<T>> = Some(Value::assume_ref(&self.0.owner.as_ref()?.fields()[0]));
    [T] Option<T>: option(item: Option<Value<T>>) -> Self =
        Value::assume(item.map_or(Raw::scalar(0), |item| Raw::variant(1, 1, |_| item.0.clone())));
    [T] Ref<T>: cell(content: Value<T>) -> Self = Value::assume(Raw::cell(content.0));
    [T] Ref<T>: load(&self) -> Value<T> = Value::assume(self.0.load());
    [T] Ref<T>: store(&self, content: Value<T>) = self.0.store(content.0);
}
