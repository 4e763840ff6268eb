//! Rust values of types that are only partly known.
//!
//! `(i64, bool)`, `(Unknown, bool)` and `Unknown` can all be the same type, though rustc lays them
//! out differently. So a cast takes the value apart as far as its old type shows, and puts it
//! together as far as the new one does. What is left in pieces is the content of an `Unknown`.

use super::Either;
use crate::support::{Shared, with_stack};
use frunk::{HCons, HNil};
use std::any::Any;
use std::fmt::{self, Debug};
use std::marker::PhantomData;
use std::sync::Arc;

/// A type that a variant hides, and a value of that type.
///
/// `NAME` is the initial of the variant's type variable, and the brand `'x` tells one match from
/// another. A value can be cloned, compared, printed and sent, and [`Same::cast`](crate::gadt::Same::cast)
/// turns it back into what it was.
#[derive(Clone)]
pub struct Unknown<'x, const NAME: char>(Carried, PhantomData<fn(&'x ()) -> &'x ()>);

impl<const NAME: char> Unknown<'_, NAME> {
    pub(crate) fn carried(&self) -> &Carried {
        &self.0
    }
}

impl<const NAME: char> PartialEq for Unknown<'_, NAME> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<const NAME: char> Debug for Unknown<'_, NAME> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A type whose values a proof can [`cast`](crate::gadt::Same::cast).
///
/// Numbers, `bool`, `char`, `String`, [`Unknown`] and every [`Leaf`] have it, as have tuples,
/// `Option`, `Either`, `Vec` and frunk lists of such types.
#[diagnostic::on_unimplemented(
    message = "a proof cannot cast a value of type `{Self}`",
    note = "bound a type parameter by `Carry`; a type of your own implements `Leaf`, and must be `Send + Sync`",
    note = "a `gadt!` value is cast by its own method, as in `expr.cast(is)`, and a term by `is.term(term)`"
)]
pub trait Carry: Clone + Debug + PartialEq + Send + Sync {
    #[doc(hidden)]
    fn pack(self) -> Carried;

    #[doc(hidden)]
    fn unpack(carried: Carried) -> Self;
}

/// A type that is carried whole, because no part of it is ever hidden: `impl Leaf for Money {}`.
pub trait Leaf: Clone + Debug + PartialEq + Send + Sync + 'static {}

/// A value in pieces. No other crate can name it, which seals [`Carry`].
#[derive(Clone)]
pub enum Carried {
    Int(i64),
    Float(f64),
    Bool(bool),
    Leaf(Arc<dyn AnyLeaf>),
    Parts(Built, Shared<Vec<Carried>>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Built {
    Tuple,
    List,
    Variant(&'static str),
}

pub trait AnyLeaf: Any + Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: Leaf> AnyLeaf for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

const SAME_TYPE: &str = "a proof relates two names of one type";

impl Carried {
    fn of(built: Built, parts: impl IntoIterator<Item = Carried>) -> Self {
        Carried::Parts(built, Shared::new(parts.into_iter().collect()))
    }

    fn parts(&self) -> (Built, &[Carried]) {
        match self {
            Carried::Parts(built, parts) => (*built, parts.get()),
            _ => unreachable!("{SAME_TYPE}"),
        }
    }

    fn part<T: Carry>(&self, position: usize) -> T {
        T::unpack(self.parts().1[position].clone())
    }
}

impl PartialEq for Carried {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Carried::Int(a), Carried::Int(b)) => a == b,
            (Carried::Float(a), Carried::Float(b)) => a == b,
            (Carried::Bool(a), Carried::Bool(b)) => a == b,
            (Carried::Leaf(a), Carried::Leaf(b)) => a.equals(&**b),
            (Carried::Parts(..), Carried::Parts(..)) => {
                with_stack(|| self.parts() == other.parts())
            }
            _ => false,
        }
    }
}

impl Debug for Carried {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (built, parts) = match self {
            Carried::Int(value) => return value.fmt(f),
            Carried::Float(value) => return value.fmt(f),
            Carried::Bool(value) => return value.fmt(f),
            Carried::Leaf(value) => return value.fmt(f),
            Carried::Parts(..) => self.parts(),
        };
        with_stack(|| {
            let mut tuple = match built {
                Built::List => return parts.fmt(f),
                Built::Tuple => f.debug_tuple(""),
                Built::Variant(name) => f.debug_tuple(name),
            };
            for part in parts {
                tuple.field(part);
            }
            tuple.finish()
        })
    }
}

#[diagnostic::do_not_recommend]
impl<const NAME: char> Carry for Unknown<'_, NAME> {
    #[inline]
    fn pack(self) -> Carried {
        self.0
    }

    #[inline]
    fn unpack(carried: Carried) -> Self {
        Unknown(carried, PhantomData)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Leaf> Carry for T {
    fn pack(self) -> Carried {
        Carried::Leaf(Arc::new(self))
    }

    fn unpack(carried: Carried) -> Self {
        let Carried::Leaf(leaf) = carried else {
            unreachable!("{SAME_TYPE}")
        };
        let leaf: Arc<dyn Any + Send + Sync> = leaf;
        Arc::unwrap_or_clone(leaf.downcast().expect(SAME_TYPE))
    }
}

macro_rules! leaves {
    ($($leaf:ty),*) => { $(impl Leaf for $leaf {})* };
}

leaves!((), HNil, char, String, &'static str, f32);
leaves!(i8, i16, i32, i128, isize, u8, u16, u32, u64, u128, usize);

macro_rules! scalars {
    ($($scalar:ty => $variant:ident),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Carry for $scalar {
            #[inline]
            fn pack(self) -> Carried {
                Carried::$variant(self)
            }

            #[inline]
            fn unpack(carried: Carried) -> Self {
                match carried {
                    Carried::$variant(value) => value,
                    _ => unreachable!("{SAME_TYPE}"),
                }
            }
        }
    )*};
}

scalars!(i64 => Int, f64 => Float, bool => Bool);

macro_rules! tuples {
    ($(($($part:ident $position:tt),+))*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($part: Carry),+> Carry for ($($part,)+) {
            fn pack(self) -> Carried {
                Carried::of(Built::Tuple, [$(self.$position.pack()),+])
            }

            fn unpack(carried: Carried) -> Self {
                ($(carried.part($position),)+)
            }
        }
    )*};
}

tuples! {
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}

#[diagnostic::do_not_recommend]
impl<A: Carry> Carry for Option<A> {
    fn pack(self) -> Carried {
        let name = if self.is_some() { "Some" } else { "None" };
        Carried::of(Built::Variant(name), self.map(A::pack))
    }

    fn unpack(carried: Carried) -> Self {
        carried.parts().1.first().cloned().map(A::unpack)
    }
}

#[diagnostic::do_not_recommend]
impl<A: Carry, B: Carry> Carry for Either<A, B> {
    fn pack(self) -> Carried {
        match self {
            Either::Left(a) => Carried::of(Built::Variant("Left"), [a.pack()]),
            Either::Right(b) => Carried::of(Built::Variant("Right"), [b.pack()]),
        }
    }

    fn unpack(carried: Carried) -> Self {
        match carried.parts().0 {
            Built::Variant("Left") => Either::Left(carried.part(0)),
            _ => Either::Right(carried.part(0)),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<A: Carry> Carry for Vec<A> {
    fn pack(self) -> Carried {
        Carried::of(Built::List, self.into_iter().map(A::pack))
    }

    fn unpack(carried: Carried) -> Self {
        carried.parts().1.iter().cloned().map(A::unpack).collect()
    }
}

#[diagnostic::do_not_recommend]
impl<A: Carry, G: Carry> Carry for HCons<A, G> {
    fn pack(self) -> Carried {
        let parts = [self.head.pack(), self.tail.pack()];
        Carried::of(Built::Variant("HCons"), parts)
    }

    fn unpack(carried: Carried) -> Self {
        HCons {
            head: carried.part(0),
            tail: carried.part(1),
        }
    }
}
