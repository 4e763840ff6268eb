//! Value spaces: named sums of the types that an evaluator gives.

use crate::{Error, ErrorKind};
use std::fmt::Debug;

/// A sum of types of values. Declare one with [`values!`](crate::values!).
///
/// `From` puts a value into the space, and these methods take it out again.
pub trait Values: Clone + Debug {
    /// The `T` that this is, if it is one.
    #[inline]
    fn get<T>(&self) -> Option<&T>
    where
        Self: Holds<T>,
    {
        self.project()
    }

    /// The `T` that this is.
    ///
    /// # Errors
    /// A `Type` error if it is something else.
    #[inline]
    fn expect<T>(self) -> Result<T, Error>
    where
        Self: Holds<T>,
    {
        self.take().map_err(unexpected::<T, Self>)
    }
}

#[cold]
fn unexpected<T, V: Debug>(found: V) -> Error {
    let path = std::any::type_name::<T>();
    let path = path.split_once('<').map_or(path, |(head, _)| head);
    let wanted = path.rsplit_once("::").map_or(path, |(_, name)| name);
    let message = format!("expected `{wanted}`, found `{found:?}`");
    Error::new(ErrorKind::Type, message)
}

/// A value space that includes the type `T`.
#[diagnostic::on_unimplemented(
    message = "the value space `{Self}` does not hold `{T}`",
    note = "add it to the list in `values!`"
)]
pub trait Holds<T>: Values + From<T> {
    /// The `T` that this is, if it is one.
    fn project(&self) -> Option<&T>;

    /// The `T` that this is.
    ///
    /// # Errors
    /// The value itself, if it is something else.
    fn take(self) -> Result<T, Self>;
}

/// Declares a space of [`Values`] as a list of `Clone + Debug` types, in any order.
///
/// It is a struct around a frunk coproduct. A type in the list may mention `Self`, and also a
/// language, if the name has a parameter for one.
///
/// ```
/// # use welltyped_modular::{Values, stock::Closure, values};
/// values!(pub Number = [i64, f64]);
/// values!(pub Value<L> = [i64, String, Closure<L, Self>]);
///
/// assert_eq!(Number::from(0.5).get::<f64>(), Some(&0.5));
/// assert_eq!(Number::from(0.5).get::<i64>(), None);
/// ```
#[macro_export]
macro_rules! values {
    ($(#[$meta:meta])* $vis:vis $name:ident $(<$language:ident>)? = [$($part:ty),+ $(,)?]) => {
        $(#[$meta])*
        $vis struct $name<$($language: $crate::Language)?>($crate::__private::Coprod![$($part),+]);

        impl<$($language: $crate::Language)?> $crate::Values for $name<$($language)?> {}

        impl<$($language: $crate::Language)?> ::core::clone::Clone for $name<$($language)?> {
            #[inline]
            fn clone(&self) -> Self {
                Self(::core::clone::Clone::clone(&self.0))
            }
        }

        impl<$($language: $crate::Language)?> ::core::fmt::Debug for $name<$($language)?> {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $(if let ::core::option::Option::Some(part) = self.0.get::<$part, _>() {
                    ::core::fmt::Debug::fmt(part, f)?;
                })+
                ::core::result::Result::Ok(())
            }
        }

        $crate::values!(@parts $name [$($language)?] $($part),+);
    };
    (@parts $name:ident $language:tt $($part:ty),+) => {
        $($crate::values!(@part $name $language $part);)+
    };
    (@part $name:ident [$($language:ident)?] $part:ty) => {
        impl<$($language: $crate::Language)?> ::core::convert::From<$part> for $name<$($language)?> {
            #[inline]
            fn from(part: $part) -> Self {
                Self($crate::__private::Coproduct::inject(part))
            }
        }

        impl<$($language: $crate::Language)?> $crate::Holds<$part> for $name<$($language)?> {
            #[inline]
            fn project(&self) -> ::core::option::Option<&$part> {
                self.0.get()
            }

            #[inline]
            fn take(self) -> ::core::result::Result<$part, Self> {
                match self.0.get::<$part, _>() {
                    ::core::option::Option::Some(_) => ::core::result::Result::Ok(
                        self.0.take().expect("the value was just found"),
                    ),
                    ::core::option::Option::None => ::core::result::Result::Err(self),
                }
            }
        }
    };
}
