//! Values whose type a variant hides: two words, of which the first is a tag.
#![forbid(unsafe_code)]

use super::Invariant;
use crate::support::with_stack;
use frunk::HNil;
use smallvec::SmallVec;
use std::any::{Any, TypeId};
use std::fmt::{self, Debug};
use std::mem::{self, ManuallyDrop};
use triomphe::Arc;

/// A type that a variant hides, and a value of that type.
///
/// `NAME` is the initial of the variant's type variable, and the brand `'x` tells one match from
/// another. A value can be cloned, compared, printed and sent, and `Same::cast` turns it back into
/// what it was.
#[derive(Clone, PartialEq)]
pub struct Unknown<'x, const NAME: char>(pub(crate) Carried, pub(crate) Invariant<&'x ()>);

impl<const NAME: char> Debug for Unknown<'_, NAME> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// What carrying a value in one piece takes of its type.
pub trait Whole: Clone + Debug + PartialEq + Send + Sync + 'static {}

impl<T: Clone + Debug + PartialEq + Send + Sync + 'static> Whole for T {}

pub(crate) const SAME_TYPE: &str = "a proof relates two names of one type";

/// `value`, whose type is `B` under another name. The optimiser removes the test.
#[inline(always)]
pub(crate) fn identical<A: Any, B: Any>(value: A) -> B {
    let mut slot = Some(value);
    let slot = (&mut slot as &mut dyn Any).downcast_mut();
    slot.and_then(Option::take).expect(SAME_TYPE)
}

/// Declares [`Carried`], with a variant for each leaf that fits in a word, and its two conversions.
macro_rules! carried {
    ($($variant:ident $leaf:ty: $to_word:expr, $from_word:expr;)*) => {
        /// A value in pieces. No other crate can name it.
        ///
        /// Every variant holds one word, so that a function returns the value in two registers.
        #[derive(Clone)]
        pub enum Carried {
            $($variant(u64),)*
            Boxed(Arc<Boxed>),
        }

        impl Carried {
            #[inline]
            pub(crate) fn of_leaf<T: Whole>(leaf: T) -> Self {
                $(if let Some(&leaf) = (&leaf as &dyn Any).downcast_ref::<$leaf>() {
                    return Carried::$variant(($to_word as fn($leaf) -> u64)(leaf));
                })*
                Carried::Boxed(Arc::new(Boxed::Leaf(Box::new(leaf))))
            }

            #[inline]
            pub(crate) fn into_leaf<T: Whole>(self) -> T {
                $(if TypeId::of::<T>() == TypeId::of::<$leaf>() {
                    // A word owns nothing, and the optimiser is spared the search for what to drop.
                    let Carried::$variant(word) = *ManuallyDrop::new(self) else {
                        unreachable!("{SAME_TYPE}")
                    };
                    return identical(($from_word as fn(u64) -> $leaf)(word));
                })*
                let Boxed::Leaf(leaf) = self.into_boxed() else {
                    unreachable!("{SAME_TYPE}")
                };
                *(leaf as Box<dyn Any>).downcast().expect(SAME_TYPE)
            }

            /// Shows `visit` the value, as something to print and compare.
            fn with<R>(&self, visit: impl FnOnce(&dyn AnyValue) -> R) -> R {
                match self {
                    $(Carried::$variant(word) => visit(&($from_word as fn(u64) -> $leaf)(*word)),)*
                    Carried::Boxed(boxed) => match &**boxed {
                        Boxed::Leaf(leaf) => visit(&**leaf),
                        Boxed::Parts(parts) => with_stack(|| visit(parts)),
                    },
                }
            }
        }
    };
}

carried! {
    Unit (): |()| 0, |_| ();
    Nil HNil: |HNil| 0, |_| HNil;
    Bool bool: u64::from, |word| word != 0;
    Char char: u64::from, |word| char::from_u32(word as u32).expect(SAME_TYPE);
    F32 f32: |x| x.to_bits().into(), |word| f32::from_bits(word as u32);
    F64 f64: f64::to_bits, f64::from_bits;
    I8 i8: |n| n as u64, |word| word as i8;
    I16 i16: |n| n as u64, |word| word as i16;
    I32 i32: |n| n as u64, |word| word as i32;
    I64 i64: |n| n as u64, |word| word as i64;
    Isize isize: |n| n as u64, |word| word as isize;
    U8 u8: u64::from, |word| word as u8;
    U16 u16: u64::from, |word| word as u16;
    U32 u32: u64::from, |word| word as u32;
    U64 u64: |n| n, |word| word;
    Usize usize: |n| n as u64, |word| word as usize;
}

/// What does not fit in a word.
pub enum Boxed {
    Leaf(Box<dyn AnyValue>),
    Parts(Parts),
}

/// The parts of a tuple, a list or a variant. Those of a pair need no allocation of their own.
#[derive(Clone, PartialEq)]
pub struct Parts(pub Built, pub SmallVec<[Carried; 2]>);

impl Drop for Parts {
    /// Values of hidden types can nest as deeply as the tree that made them.
    #[inline]
    fn drop(&mut self) {
        if !self.1.is_empty() {
            with_stack(|| drop(mem::take(&mut self.1)));
        }
    }
}

/// What holds some parts together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Built {
    Tuple,
    List,
    HCons,
    None,
    Some,
    Left,
    Right,
}

pub trait AnyValue: Any + Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
    fn copy(&self) -> Box<dyn AnyValue>;
}

impl<T: Any + Clone + Debug + PartialEq + Send + Sync> AnyValue for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn copy(&self) -> Box<dyn AnyValue> {
        Box::new(self.clone())
    }
}

impl Carried {
    #[inline]
    pub(crate) fn of_parts(built: Built, parts: SmallVec<[Carried; 2]>) -> Self {
        Carried::Boxed(Arc::new(Boxed::Parts(Parts(built, parts))))
    }

    #[inline]
    pub(crate) fn into_boxed(self) -> Boxed {
        match self {
            Carried::Boxed(boxed) => Arc::unwrap_or_clone(boxed),
            _ => unreachable!("{SAME_TYPE}"),
        }
    }
}

impl Clone for Boxed {
    fn clone(&self) -> Self {
        match self {
            Boxed::Leaf(leaf) => Boxed::Leaf(leaf.copy()),
            Boxed::Parts(parts) => Boxed::Parts(parts.clone()),
        }
    }
}

impl PartialEq for Carried {
    fn eq(&self, other: &Self) -> bool {
        self.with(|left| other.with(|right| left.equals(right)))
    }
}

impl Debug for Carried {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with(|value| value.fmt(f))
    }
}

impl Debug for Parts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.0 {
            Built::List => return self.1.fmt(f),
            Built::Tuple => String::new(),
            variant => format!("{variant:?}"),
        };
        let mut tuple = f.debug_tuple(&name);
        for part in &self.1 {
            tuple.field(part);
        }
        tuple.finish()
    }
}
