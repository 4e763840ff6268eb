//! Languages: named sums of fragments.
//!
//! A language has a name so that membership can be a trait of its own, [`Has`]. With a bare
//! coproduct, every generic function and algebra would need one frunk index for each fragment.

use crate::Fragment;

/// A sum of fragments. Declare one with [`language!`](crate::language!).
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a language",
    note = "declare one with `language!(Name = [Fragment, …])`"
)]
pub trait Language: Sized {
    /// The frunk coproduct of its fragments.
    type Fragments: Fragment;
    /// What an earlier analysis left at each node. See [`Tree::sequence`](crate::Tree::sequence).
    type Note: Clone;
}

/// A node of any fragment of `L`, with children of type `X`: a frunk coproduct.
pub type Layer<L, X> = <<L as Language>::Fragments as Fragment>::Node<X>;

/// A language that includes the fragment `F`.
#[diagnostic::on_unimplemented(
    message = "the language `{Self}` does not have the fragment `{F}`",
    label = "this needs `{F}`"
)]
pub trait Has<F: Fragment>: Language {
    /// A node of the fragment, as a node of the language.
    fn inject<X>(node: F::Node<X>) -> Layer<Self, X>;

    /// A node of the language, if it belongs to the fragment.
    fn project<X>(layer: &Layer<Self, X>) -> Option<&F::Node<X>>;
}

/// Declares a [`Language`] as a list of fragments, in any order.
///
/// A last entry `..Other` takes in all the fragments of another language. Rust's coherence rules
/// allow that when `Other`, or else each of the listed fragments, is from your own crate.
///
/// ```
/// # use welltyped_modular::{language, stock::*};
/// language!(pub Calculator = [Arith, Boolean]);
/// language!(pub Functional = [Func, ..Calculator]);
/// ```
#[macro_export]
macro_rules! language {
    ($(#[$meta:meta])* $vis:vis $name:ident = [$($fragment:ty),+ $(,)?]) => {
        $crate::language!(@declare $(#[$meta])* $vis $name [$($fragment),+] $crate::__private::CNil);
    };
    ($(#[$meta:meta])* $vis:vis $name:ident = [$($fragment:ty,)+ ..$base:ty $(,)?]) => {
        $crate::language!(
            @declare $(#[$meta])* $vis $name [$($fragment),+] <$base as $crate::Language>::Fragments
        );

        #[diagnostic::do_not_recommend]
        impl<__F: $crate::Fragment> $crate::Has<__F> for $name
        where
            $base: $crate::Has<__F>,
        {
            #[inline]
            fn inject<__X>(node: __F::Node<__X>) -> $crate::Layer<Self, __X> {
                let layer = <$base as $crate::Has<__F>>::inject::<__X>(node);
                $(let layer = $crate::language!(@past $fragment, layer);)+
                layer
            }

            #[inline]
            fn project<__X>(
                layer: &$crate::Layer<Self, __X>,
            ) -> ::core::option::Option<&__F::Node<__X>> {
                $(let $crate::language!(@past $fragment, layer) = layer else {
                    return ::core::option::Option::None;
                };)+
                <$base as $crate::Has<__F>>::project::<__X>(layer)
            }
        }
    };
    (@past $fragment:ty, $layer:ident) => { $crate::__private::Coproduct::Inr($layer) };
    (@declare $(#[$meta:meta])* $vis:vis $name:ident [$($fragment:ty),+] $rest:ty) => {
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        $vis enum $name {}

        impl $crate::Language for $name {
            type Fragments = $crate::__private::Coprod![$($fragment,)+ ...$rest];
            type Note = ::core::convert::Infallible;
        }

        $(impl $crate::Has<$fragment> for $name {
            #[inline]
            fn inject<__X>(
                node: <$fragment as $crate::Fragment>::Node<__X>,
            ) -> $crate::Layer<Self, __X> {
                $crate::__private::Coproduct::inject(node)
            }

            #[inline]
            fn project<__X>(
                layer: &$crate::Layer<Self, __X>,
            ) -> ::core::option::Option<&<$fragment as $crate::Fragment>::Node<__X>> {
                layer.get()
            }
        })+
    };
}
