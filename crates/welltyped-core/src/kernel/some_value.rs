//! Values that carry their type, for printing, comparing and dynamic callers.

use super::{Hidden, Raw, Ref, Rep, Shape, SomeRep, Type, Value};

/// A value with its type. `Debug` prints it as Rust would print the Rust value.
#[derive(Clone)]
pub struct SomeValue {
    pub(super) raw: Raw,
    pub(super) rep: SomeRep,
}

impl SomeValue {
    /// Takes over a Rust value.
    pub fn new<T: Type>(value: T) -> Self {
        Value::new(value).with_rep(&Rep::of())
    }

    /// The value's type.
    pub fn rep(&self) -> &SomeRep {
        &self.rep
    }

    /// Names the value's type for the length of `body`.
    pub fn open<R>(
        &self,
        body: impl for<'t> FnOnce(&Value<Hidden<'t>>, &Rep<Hidden<'t>>) -> R,
    ) -> R {
        body(Value::assume_ref(&self.raw), Rep::assume_ref(&self.rep))
    }

    /// The value at the type `rep`, if it has that type.
    pub fn expect<T>(&self, rep: &Rep<T>) -> Option<&Value<T>> {
        (self.rep == rep.0).then(|| Value::assume_ref(&self.raw))
    }

    /// Which variant this is, where its type has variants.
    pub fn variant(&self) -> usize {
        if self.rep.variant_count() > 0 {
            self.raw.bits as usize
        } else {
            0
        }
    }

    /// How many fields or elements it has. A cell has one, its content.
    pub fn part_count(&self) -> usize {
        match self.rep.shape() {
            Shape::Vec(_) => Value::<Vec<()>>::assume_ref(&self.raw).len(),
            Shape::Ref(_) => 1,
            _ => self
                .rep
                .variant_fields(self.variant())
                .map_or(0, <[_]>::len),
        }
    }

    /// The field or element at `index`.
    pub fn part(&self, index: usize) -> Option<SomeValue> {
        let (raw, rep) = match self.rep.shape() {
            Shape::Vec(item) => (Value::<Vec<()>>::assume_ref(&self.raw).item(index)?.0, item),
            Shape::Ref(item) if index == 0 => {
                (Value::<Ref<()>>::assume_ref(&self.raw).load().0, item)
            }
            _ => {
                let rep = self.rep.variant_fields(self.variant())?.get(index)?;
                // SAFETY: the value's variant has this field.
                (unsafe { self.raw.field(index) }, rep)
            }
        };
        Some(SomeValue {
            raw,
            rep: rep.clone(),
        })
    }

    /// The value as a scalar or a string, if it is one.
    pub fn as_atom(&self) -> Option<Atom<'_>> {
        Some(match self.rep.shape() {
            Shape::Int => Atom::Int(Value::<i64>::assume_ref(&self.raw).get()),
            Shape::Float => Atom::Float(Value::<f64>::assume_ref(&self.raw).get()),
            Shape::Bool => Atom::Bool(Value::<bool>::assume_ref(&self.raw).get()),
            Shape::String => Atom::Text(Value::<String>::assume_ref(&self.raw).as_str()),
            _ => return None,
        })
    }

    /// Equal for two values only if they are one value.
    pub(crate) fn address(&self) -> (u64, usize) {
        Value::<()>::assume_ref(&self.raw).address()
    }
}

/// A value without parts.
#[derive(Clone, Copy, PartialEq, PartialOrd, Debug)]
#[non_exhaustive]
pub enum Atom<'v> {
    /// An `i64`.
    Int(i64),
    /// An `f64`.
    Float(f64),
    /// A `bool`.
    Bool(bool),
    /// A `String`.
    Text(&'v str),
}
