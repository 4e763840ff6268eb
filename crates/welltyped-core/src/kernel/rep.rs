//! Run-time types that carry their index, and the evidence that taking one apart yields.

use super::*;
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

    /// The type of code that gives this type, in any environment.
    pub fn in_code<E>(&self) -> Rep<Code<E, T>> {
        Rep::assume(SomeRep::code(self.0.clone()))
    }

    /// The type of functions from these parameters, if this is a tuple.
    pub(crate) fn returning<R>(&self, result: &Rep<R>) -> Option<Rep<Fun<T, R>>> {
        let fun = || SomeRep::fun(self.parts().to_vec(), result.0.clone());
        matches!(self.shape(), Shape::Tuple(_)).then(|| Rep::assume(fun()))
    }
}

/// `name(parts) -> Type = former` is the method that makes a `Rep<Type>` of this type and `parts`.
macro_rules! formers {
    ($($name:ident($($part:ident: $index:ident),*) -> $ty:ty = $former:expr;)*) => {
        impl<T> Rep<T> {$(
            pub(crate) fn $name<$($index),*>(&self $(, $part: &Rep<$index>)*) -> Rep<$ty> {
                let rep = SomeRep::formed($former, vec![self.0.clone() $(, $part.0.clone())*]);
                Rep::assume(rep.expect("the former takes so many parts"))
            }
        )*}
    };
}

formers! {
    single() -> (T,) = Former::Tuple;
    pair(second: U) -> (T, U) = Former::Tuple;
    triple(second: U, third: V) -> (T, U, V) = Former::Tuple;
    in_option() -> Option<T> = Former::Option;
    in_vec() -> Vec<T> = Former::Vec;
    in_cell() -> Ref<T> = Former::Ref;
}

impl<E> Rep<Dyn<E>> {
    pub(crate) const DYN: Self = Rep::assume(SomeRep::DYN);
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

    /// The types of its fields.
    pub fn fields(&self) -> Rep<P> {
        let fields = self.0.0.variant_fields(self.0.1).unwrap_or_default();
        Rep::assume(SomeRep::tuple(fields.iter().cloned()))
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
}
