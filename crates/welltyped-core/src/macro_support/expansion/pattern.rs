//! Patterns. Each is told the type of what it matches.

use super::{Case, TypeOf, Variable, checked};
use crate::kernel::{Pat, SomePat};
use crate::runtime::{SomeRep, Type};
use frunk::HNil;

/// `_`.
pub fn wild<T: Type>(_: TypeOf<T>) -> SomePat {
    SomePat::wild(&SomeRep::of::<T>())
}

/// `name`, or `mut name`.
pub fn bind<T: Type>(_: TypeOf<T>, (variable,): (&Variable<T>,), mutable: bool) -> SomePat {
    SomePat::bind(variable.0, &SomeRep::of::<T>(), mutable)
}

/// A literal or a range, with a value that it matches.
pub fn leaf<T, A>(_: TypeOf<T>, _: (T,), pattern: Pat<A, HNil, HNil>) -> SomePat {
    pattern.into()
}

/// `a | b | …`.
pub fn or<const N: usize>(alternatives: [SomePat; N]) -> SomePat {
    let from_last = alternatives.into_iter().rev();
    checked(from_last.reduce(|rest, first| checked(first.or(&rest))))
}

/// `first @ second`.
pub fn both(first: SomePat, second: SomePat) -> SomePat {
    checked(first.and(&second))
}

/// A tuple, a struct or a variant. The fields that are not given match anything.
pub fn destructure<T>(case: Case<T>, given: &[(usize, SomePat)]) -> SomePat {
    let reps = checked(case.0.variant_fields(case.1));
    let mut fields: Vec<SomePat> = reps.iter().map(SomePat::wild).collect();
    for (index, pattern) in given {
        fields[*index] = pattern.clone();
    }
    checked(SomePat::variant(&case.0, case.1, fields))
}
