//! Run-time types that carry their index, and the evidence that taking one apart yields.

use super::{Fun, Hidden, Is, Ref, Shape, SomeRep, Type};
use std::ops::Deref;

indexed! {
    /// The object type `T` as a value. It dereferences to the [`SomeRep`] without the index.
    pub struct Rep<T>(SomeRep);
}

impl<T> Deref for Rep<T> {
    type Target = SomeRep;

    #[inline(always)]
    fn deref(&self) -> &SomeRep {
        &self.0
    }
}

impl<T> From<Rep<T>> for SomeRep {
    fn from(rep: Rep<T>) -> Self {
        rep.0
    }
}

impl SomeRep {
    /// The object type of a Rust type.
    pub fn of<T: Type>() -> Self {
        (T::BRIDGE.rep)()
    }

    /// Names the type for the length of `body`.
    pub fn open<R>(&self, body: impl for<'t> FnOnce(&Rep<Hidden<'t>>) -> R) -> R {
        body(Rep::assume_ref(self))
    }
}

impl<T: Type> Rep<T> {
    /// The representation of a Rust type.
    pub fn of() -> Self {
        Rep::assume(SomeRep::of::<T>())
    }
}

impl<T> Rep<T> {
    /// Proof that the two types are the same, if they are.
    pub fn equals<U>(&self, other: &Rep<U>) -> Option<Is<T, U>> {
        (self.0 == other.0).then_some(Is::AXIOM)
    }

    /// Proof that this is the Rust type `U`, if it is.
    pub fn is<U: Type>(&self) -> Option<Is<T, U>> {
        self.equals(&Rep::of())
    }

    /// The same type under another name.
    pub fn cast<U>(&self, _: Is<T, U>) -> &Rep<U> {
        Rep::assume_ref(&self.0)
    }

    pub(crate) fn single(&self) -> Rep<(T,)> {
        Rep::assume(SomeRep::tuple([self.0.clone()]))
    }

    pub(crate) fn pair<U>(&self, second: &Rep<U>) -> Rep<(T, U)> {
        Rep::assume(SomeRep::tuple([self.0.clone(), second.0.clone()]))
    }

    pub(crate) fn in_option(&self) -> Rep<Option<T>> {
        Rep::assume(SomeRep::option(self.0.clone()))
    }

    pub(crate) fn in_vec(&self) -> Rep<Vec<T>> {
        Rep::assume(SomeRep::vec(self.0.clone()))
    }

    pub(crate) fn in_cell(&self) -> Rep<Ref<T>> {
        Rep::assume(SomeRep::cell(self.0.clone()))
    }

    /// If this is a function type, hands `body` its parameter tuple and its result.
    pub fn as_fun<R>(
        &self,
        body: impl for<'p, 'r> FnOnce(
            Is<T, Fun<Hidden<'p>, Hidden<'r>>>,
            &Rep<Hidden<'p>>,
            &Rep<Hidden<'r>>,
        ) -> R,
    ) -> Option<R> {
        let Shape::Fun(params, result) = self.shape() else {
            return None;
        };
        let params = Rep::assume(SomeRep::tuple(params.iter().cloned()));
        Some(body(Is::AXIOM, &params, Rep::assume_ref(result)))
    }

    /// If this is a vector type, hands `body` the type of its elements.
    pub fn as_vec<R>(
        &self,
        body: impl for<'a> FnOnce(Is<T, Vec<Hidden<'a>>>, &Rep<Hidden<'a>>) -> R,
    ) -> Option<R> {
        let Shape::Vec(item) = self.shape() else {
            return None;
        };
        Some(body(Is::AXIOM, Rep::assume_ref(item)))
    }

    /// Hands `body` the variant at `index`, if the type has one. A tuple or struct has one variant.
    pub fn with_variant<R>(
        &self,
        index: usize,
        body: impl for<'p> FnOnce(&Variant<Hidden<'p>, T>) -> R,
    ) -> Option<R> {
        self.variant_fields(index)?;
        Some(body(&Variant::assume((self.0.clone(), index))))
    }

    /// Hands `body` the field at `index`, if this is a tuple or struct that has one.
    pub fn with_field<R>(
        &self,
        index: usize,
        body: impl for<'a> FnOnce(&Field<T, Hidden<'a>>) -> R,
    ) -> Option<R> {
        self.fields()?.get(index)?;
        Some(body(&Field::assume((self.0.clone(), index))))
    }
}

impl<P, T> Rep<Fun<P, T>> {
    /// The function's result type.
    pub fn result(&self) -> &Rep<T> {
        Rep::assume_ref(self.parts().last().expect("a function type has a result"))
    }
}

impl<T> Rep<Vec<T>> {
    /// The type of the elements.
    pub fn item(&self) -> &Rep<T> {
        Rep::assume_ref(&self.parts()[0])
    }
}

indexed! {
    /// One way to build a `T`, from the tuple of fields `P`. A tuple or struct has exactly one.
    pub struct Variant<P, T>((SomeRep, usize));
}

impl<P, T> Variant<P, T> {
    /// The variant of `rep` at `index`, if its fields are `fields`.
    pub fn checked(rep: &Rep<T>, index: usize, fields: &Rep<P>) -> Option<Self> {
        let Shape::Tuple(wanted) = fields.shape() else {
            return None;
        };
        (rep.variant_fields(index)? == wanted).then(|| Self::assume((rep.0.clone(), index)))
    }

    /// The type that the variant builds.
    pub fn rep(&self) -> &Rep<T> {
        Rep::assume_ref(&self.0.0)
    }

    /// The variant's position in its type's declaration.
    #[inline]
    pub fn index(&self) -> usize {
        self.0.1
    }

    /// The types of its fields.
    pub fn fields(&self) -> Rep<P> {
        let fields = self.0.0.variant_fields(self.0.1).unwrap_or_default();
        Rep::assume(SomeRep::tuple(fields.iter().cloned()))
    }

    /// The same variant under other names for its indices.
    pub fn cast<Q, U>(&self, _: Is<P, Q>, _: Is<T, U>) -> &Variant<Q, U> {
        Variant::assume_ref(&self.0)
    }
}

indexed! {
    /// A field of the tuple or struct `T`, whose type is `A`.
    pub struct Field<T, A>((SomeRep, usize));
}

impl<T, A> Field<T, A> {
    /// The field of `rep` at `index`, if its type is `field`.
    pub fn checked(rep: &Rep<T>, index: usize, field: &Rep<A>) -> Option<Self> {
        (*rep.fields()?.get(index)? == field.0).then(|| Self::assume((rep.0.clone(), index)))
    }

    /// The type that has the field.
    pub fn owner(&self) -> &Rep<T> {
        Rep::assume_ref(&self.0.0)
    }

    /// The field's position in its type's declaration.
    #[inline]
    pub fn index(&self) -> usize {
        self.0.1
    }

    /// The field's type.
    pub fn rep(&self) -> &Rep<A> {
        Rep::assume_ref(&self.0.0.fields().unwrap_or_default()[self.0.1])
    }

    /// The same field under other names for its indices.
    pub fn cast<U, B>(&self, _: Is<T, U>, _: Is<A, B>) -> &Field<U, B> {
        Field::assume_ref(&self.0)
    }
}

impl SomeRep {
    /// How many variants the type has: one for a tuple or struct, none if it cannot be taken apart.
    pub fn variant_count(&self) -> usize {
        match self.shape() {
            Shape::Tuple(_) => 1,
            Shape::Option(_) | Shape::Either(..) => 2,
            Shape::Data(data) => data.variant_count(),
            _ => 0,
        }
    }

    /// The field types of the variant at `index`. `None` and `Left` come first.
    pub fn variant_fields(&self, index: usize) -> Option<&[SomeRep]> {
        match (self.shape(), index) {
            (Shape::Tuple(parts), 0) => Some(parts),
            (Shape::Option(_), 0) => Some(&[]),
            (Shape::Option(item), 1)
            | (Shape::Either(item, _), 0)
            | (Shape::Either(_, item), 1) => Some(std::slice::from_ref(item)),
            (Shape::Data(data), _) if index < data.variant_count() => Some(data.fields(index)),
            _ => None,
        }
    }

    /// The field types, if this is a tuple or a struct.
    pub fn fields(&self) -> Option<&[SomeRep]> {
        match self.shape() {
            Shape::Tuple(parts) => Some(parts),
            Shape::Data(data) if data.is_struct() => Some(data.fields(0)),
            _ => None,
        }
    }
}

impl<A> Rep<(A,)> {
    pub(crate) fn first(&self) -> &Rep<A> {
        Rep::assume_ref(&self.parts()[0])
    }
}

impl<A, B> Rep<(A, B)> {
    pub(crate) fn first(&self) -> &Rep<A> {
        Rep::assume_ref(&self.parts()[0])
    }
}
