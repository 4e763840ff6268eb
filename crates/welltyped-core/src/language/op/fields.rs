//! The fields of tuples, by type-level position.

use crate::kernel::{Field, Tuple};
use crate::runtime::Type;
use typenum::Unsigned;

/// A tuple with a field at the position `N`, a typenum number.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no field at this position",
    label = "unknown field"
)]
pub trait Nth<N: Unsigned>: Type + Tuple {
    /// The field's type.
    type Output: Type;

    /// The field.
    fn field() -> Field<Self, Self::Output> {
        Field::known(N::USIZE)
    }
}

macro_rules! tuple_fields {
    ($($part:ident $position:ident)*) => { tuple_fields!(@grow [] $($part $position)*); };
    (@grow [$($done:tt)*]) => {};
    (@grow [$($part:ident $position:ident)*] $next:ident $at:ident $($rest:tt)*) => {
        tuple_fields!(@each [$($part)* $next] $($part $position)* $next $at);
        tuple_fields!(@grow [$($part $position)* $next $at] $($rest)*);
    };
    (@each $parts:tt $($part:ident $position:ident)*) => { $(tuple_fields!(@one $parts $part $position);)* };
    (@one [$($all:ident)*] $part:ident $position:ident) => {
        #[diagnostic::do_not_recommend]
        impl<$($all: Type),*> Nth<typenum::$position> for ($($all,)*) {
            type Output = $part;
        }
    };
}

tuple_fields!(A U0 B U1 C U2 D U3 E U4 F U5 H U6 I U7 J U8 K U9 L U10 M U11);
