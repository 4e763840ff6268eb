//! Structs and enums.
//!
//! The expansion shows rustc the user's literal, pattern or field as plain Rust, in code that never
//! runs. That checks names, arity and privacy, and finds the type that Rust stores in each field.

use super::expr::{adopt_all, build};
use super::{Expr, Here, checked};
use crate::kernel::{Node, ScopedTerm, SomeTerm};
use crate::language::parts::{Constructor, Member, UnitConstructor};
use crate::runtime::{Shape, SomeRep, Style, Type};
use std::marker::PhantomData;

/// A name for a type that rustc is to infer.
pub struct TypeOf<T>(PhantomData<fn(T) -> T>);

impl<T> Clone for TypeOf<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for TypeOf<T> {}

/// A type.
pub fn type_of<T>() -> TypeOf<T> {
    TypeOf(PhantomData)
}

/// A value of the type, for code that never runs.
pub fn imagine<T>(_: TypeOf<T>) -> T {
    unreachable!("only rustc reads this code")
}

/// Says that the value has the type.
pub fn is<T>(_: TypeOf<T>, _: (T,)) {}

/// Says that the two types are one.
pub fn same<T>(_: TypeOf<T>, _: (TypeOf<T>,)) {}

/// Says that the target has the type.
pub fn points_at<T>(_: TypeOf<T>, _: &T) {}

/// One variant of `T`.
pub struct Case<T>(pub(super) SomeRep, pub(super) usize, TypeOf<T>);

/// The variant of `T` whose name has the key `NAME`.
pub fn case<const NAME: i64, T: Constructor<NAME> + Type>(ty: TypeOf<T>) -> Case<T> {
    Case(SomeRep::of::<T>(), T::INDEX, ty)
}

/// As [`case`], for a variant without fields.
pub fn unit_case<const NAME: i64, T: UnitConstructor<NAME> + Type>(ty: TypeOf<T>) -> Case<T> {
    Case(SomeRep::of::<T>(), T::INDEX, ty)
}

/// A field, which programs see as an `A`.
pub struct Slot<A>(pub usize, pub TypeOf<A>);

impl<Stored> TypeOf<Stored> {
    /// The field `FIELD` of the variant `NAME`, which Rust stores as this type.
    pub fn slot<const NAME: i64, const FIELD: i64, T, A>(self, _: TypeOf<T>) -> Slot<A>
    where
        T: Member<NAME, FIELD, Stored, A>,
    {
        Slot(T::INDEX, type_of())
    }
}

/// Finds a field's type by a method call, which rustc does not check if the field is unknown.
pub trait Lent<T> {
    /// The type of the target.
    fn lent_type(&self) -> TypeOf<T> {
        type_of()
    }
}

impl<T> Lent<T> for (&T,) {}

/// `field: value`.
pub fn fill<A>(field: Slot<A>, (value,): (Expr<A>,)) -> (usize, ScopedTerm) {
    (field.0, value.term)
}

/// `..base`.
pub fn base<T>(_: TypeOf<T>, (base,): (Expr<T>,)) -> Option<ScopedTerm> {
    Some(base.term)
}

/// `Name { fields, ..base }`, with the fields in the order written.
#[track_caller]
pub fn construct<T>(
    here: &Here,
    case: Case<T>,
    fields: &[(usize, ScopedTerm)],
    base: Option<ScopedTerm>,
) -> ScopedTerm {
    construct_erased(here, &case.0, case.1, fields, base)
}

#[track_caller]
fn construct_erased(
    here: &Here,
    rep: &SomeRep,
    variant: usize,
    fields: &[(usize, ScopedTerm)],
    base: Option<ScopedTerm>,
) -> ScopedTerm {
    let (positions, mut values): (Vec<usize>, Vec<ScopedTerm>) = fields.iter().cloned().unzip();
    let in_order = positions.is_sorted() && base.is_none();
    values.extend(base);
    let (mut block, mut here) = (super::block(), here.clone());
    // The values are computed in the order written, but are passed in the order declared.
    if !in_order && !values.iter().all(|value| is_plain(&here, value)) {
        for (at, value) in values.iter_mut().enumerate() {
            let name = positions
                .get(at)
                .and_then(|&field| field_name(rep, variant, field));
            (here, *value) = block.hold(&here, name.unwrap_or("rest"), value);
        }
    }
    let built = build(&here, |scope| {
        let values = adopt_all(scope, &values)?;
        let field = |index| match positions.iter().position(|&given| given == index) {
            Some(at) => Some(values[at].clone()),
            None => values.get(positions.len())?.field(index),
        };
        let fields = (0..rep.variant_fields(variant)?.len()).map(field);
        SomeTerm::construct(rep, variant, fields.collect::<Option<Vec<_>>>()?)
    });
    block.close(built)
}

fn is_plain(here: &Here, value: &ScopedTerm) -> bool {
    here.open(|scope| {
        checked(scope.adopt(value)).open(|value| {
            value.open(|node| matches!(node, Node::Lit(_) | Node::Var(_) | Node::Read(_)))
        })
    })
}

fn field_name(rep: &SomeRep, variant: usize, field: usize) -> Option<&'static str> {
    let Shape::Data(data) = rep.shape() else {
        return None;
    };
    let variant = &data.variants()[variant];
    (variant.style() == Style::Named).then(|| variant.field_names()[field])
}

/// `owner.field`.
#[track_caller]
pub fn field<T, A>(here: &Here, owner: Expr<T>, field: Slot<A>) -> Expr<A> {
    Expr::new(build(here, |scope| {
        scope.adopt(&owner.term)?.field(field.0)
    }))
}
