//! The fields and variants of a host type, as `#[derive(Type)]` offers them.
//!
//! Nothing here is trusted: an index is checked against the type's description before it is used.

use crate::runtime::{Either, Type};

/// A struct with typed handles for its fields. `#[derive(Type)]` implements it.
///
/// `Order::fields().total` is a [`Field`](crate::Field), for [`Term::field`](crate::Term::field).
/// `Order::fields().all()` is the struct's one [`Variant`](crate::Variant), which builds and matches
/// it; a struct of more than twelve fields lacks it.
pub trait Fields: Type {
    /// A struct with a handle in place of each field, as visible as that field.
    type Handles;

    /// The handles.
    fn fields() -> Self::Handles;
}

/// An enum with typed handles for its variants. `#[derive(Type)]` implements it.
///
/// `Shape::variants().Circle` is a [`Variant`](crate::Variant), which builds and matches circles.
/// A variant of more than twelve fields has no handle.
pub trait Variants: Type {
    /// A struct with a field for each variant.
    type Handles;

    /// The handles.
    fn variants() -> Self::Handles;
}

/// A type with the variant whose name has the key `NAME`.
#[diagnostic::on_unimplemented(
    message = "a term cannot build or match a `{Self}` by this name",
    label = "not a constructor of an object type",
    note = "the type needs `#[derive(Type)]` and must not be opaque; a variant goes by its own name"
)]
pub trait Constructor<const NAME: i64> {
    /// The variant's position.
    const INDEX: usize;
}

/// As [`Constructor`], for a variant without fields.
#[diagnostic::on_unimplemented(
    message = "this `{Self}` is not a unit struct or variant of an object type",
    label = "not a constructor of an object type",
    note = "a Rust constant goes into a term as `#NAME` or `#(path::NAME)`"
)]
pub trait UnitConstructor<const NAME: i64> {
    /// The variant's position.
    const INDEX: usize;
}

/// A type whose variant `NAME` has the field `FIELD`, which Rust stores as a `Stored` and programs
/// see as a `Plain`. A field's key is its name's, or its position, negative if counted from the end.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no such field that a term can use",
    label = "not a field of an object type",
    note = "a term sees the fields of a type that derives `Type` and is not opaque"
)]
pub trait Member<const NAME: i64, const FIELD: i64, Stored, Plain> {
    /// The field's position.
    const INDEX: usize;
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        #[diagnostic::do_not_recommend]
        impl<const NAME: i64, const FIELD: i64, Part, $first, $($rest),*> Member<NAME, FIELD, Part, Part>
            for ($first, $($rest,)*)
        {
            const INDEX: usize = FIELD.rem_euclid([stringify!($first), $(stringify!($rest)),*].len() as i64) as usize;
        }

        #[diagnostic::do_not_recommend]
        impl<const NAME: i64, $first, $($rest),*> Constructor<NAME> for ($first, $($rest,)*) {
            const INDEX: usize = 0;
        }

        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H I J K L);

/// The variants of `Option` and `Either` have their positions as keys.
macro_rules! built_in {
    ($($trait:ident $index:literal [$($param:ident)*] $owner:ty $(: $field:ident)?;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($param),*> $trait<$index> for $owner {
            const INDEX: usize = $index;
        }

        built_in!(@field $index [$($param)*] $owner $(: $field)?);
    )*};
    (@field $index:literal $params:tt $owner:ty) => {};
    (@field $index:literal [$($param:ident)*] $owner:ty: $field:ident) => {
        #[diagnostic::do_not_recommend]
        impl<const FIELD: i64, $($param),*> Member<$index, FIELD, $field, $field> for $owner {
            const INDEX: usize = 0;
        }
    };
}

built_in! {
    Constructor 0 [] ();
    UnitConstructor 0 [A] Option<A>;
    Constructor 1 [A] Option<A>: A;
    Constructor 0 [A B] Either<A, B>: A;
    Constructor 1 [A B] Either<A, B>: B;
}
