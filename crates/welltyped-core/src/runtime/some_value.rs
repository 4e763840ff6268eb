//! Values that carry their type, for printing, comparing and dynamic callers.

use super::{Bits, Obj, Raw, Shape, SomeRep, Type};
use std::collections::HashSet;

/// A value with its type. `Debug` prints it as Rust would print the Rust value.
#[derive(Clone)]
pub struct SomeValue {
    raw: Raw,
    rep: SomeRep,
}

impl SomeValue {
    /// Takes over a Rust value.
    pub fn new<T: Type>(value: T) -> Self {
        SomeValue {
            raw: Raw::of(value),
            rep: SomeRep::of::<T>(),
        }
    }

    /// The value's type.
    pub fn rep(&self) -> &SomeRep {
        &self.rep
    }

    /// # Safety
    /// `raw` must have the type `rep`.
    pub(crate) unsafe fn of_raw(raw: Raw, rep: &SomeRep) -> Self {
        let rep = rep.clone();
        SomeValue { raw, rep }
    }

    pub(crate) fn raw(&self) -> &Raw {
        &self.raw
    }

    /// The variant of `rep` at `index`, if `fields` have its types.
    pub(crate) fn of_variant(rep: &SomeRep, index: usize, fields: &[SomeValue]) -> Option<Self> {
        let types = fields.iter().map(SomeValue::rep);
        types.eq(rep.variant_fields(index)?).then(|| SomeValue {
            raw: Raw::variant(index, fields.len(), |field| fields[field].raw.clone()),
            rep: rep.clone(),
        })
    }

    /// Code of the type `rep`, if that is a type of code or an unknown one. Whoever reads it must
    /// downcast the object.
    pub(crate) fn of_code_object(object: Obj, rep: &SomeRep) -> Option<Self> {
        let (raw, rep) = (Raw::object(object), rep.clone());
        (rep.is_code() || rep.is_unknown()).then_some(SomeValue { raw, rep })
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
            // SAFETY: a vector is a sequence.
            Shape::Vec(_) => unsafe { self.raw.obj().sequence() }.len,
            Shape::Ref(_) => 1,
            _ => self
                .rep
                .variant_fields(self.variant())
                .map_or(0, <[_]>::len),
        }
    }

    /// The field or element at `index`.
    pub fn part(&self, index: usize) -> Option<SomeValue> {
        // SAFETY: each arm reads the value as its type says, and the variant has the field.
        let (rep, raw) = unsafe {
            match self.rep.shape() {
                Shape::Vec(item) => (item, self.raw.obj().sequence().get(index)?),
                Shape::Ref(item) if index == 0 => (item, self.raw.load()),
                _ => (
                    self.rep.variant_fields(self.variant())?.get(index)?,
                    self.raw.field(index),
                ),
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
            Shape::Int => Atom::Int(i64::decode(self.raw.bits)),
            Shape::Float => Atom::Float(f64::decode(self.raw.bits)),
            Shape::Bool => Atom::Bool(bool::decode(self.raw.bits)),
            // SAFETY: the type says so.
            Shape::String => Atom::Text(unsafe { self.raw.as_str() }),
            _ => return None,
        })
    }

    /// Equal for two values only if they are one value.
    pub(crate) fn address(&self) -> (u64, usize) {
        self.raw.address()
    }

    /// What the cells in it hold now, to compare with what they do later. A closure hides its own.
    #[doc(hidden)]
    pub fn cell_contents(&self) -> impl PartialEq + use<> {
        /// It keeps the value, so that the address stays its own and a change has to make a copy.
        struct Held(SomeValue);
        impl PartialEq for Held {
            fn eq(&self, other: &Self) -> bool {
                self.0.address() == other.0.address()
            }
        }
        let (mut held, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![self.clone()]);
        while let Some(value) = pending.pop() {
            if value.rep.has_handles() && seen.insert((value.address(), value.rep.clone())) {
                pending.extend((0..value.part_count()).filter_map(|index| value.part(index)));
                if let Shape::Ref(_) = value.rep.shape() {
                    held.extend(value.part(0).map(Held));
                }
            }
        }
        held
    }

    /// Whether it is a vector, or is made by a constructor.
    pub(crate) fn is_data(&self) -> bool {
        self.rep.variant_count() > 0 || matches!(self.rep.shape(), Shape::Vec(_))
    }

    /// Its fields or elements. A cell's content is not a part of it.
    pub(crate) fn data_parts(&self) -> impl Iterator<Item = SomeValue> {
        let count = if self.is_data() { self.part_count() } else { 0 };
        (0..count).filter_map(|index| self.part(index))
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
