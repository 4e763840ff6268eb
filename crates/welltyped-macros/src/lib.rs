//! The procedural macros of welltyped.
//!
//! Depend on the `welltyped` crate, which re-exports and documents them.
#![forbid(unsafe_code)]

mod derive;
mod fragment;
mod gadt;
mod key;
mod library;
mod term;

use proc_macro::TokenStream;

/// Makes a struct or an enum a type of the object language.
///
/// The type must be `Clone + Send + Sync + 'static`, and each field an object type. It can be
/// generic, and recursive through `Box`, `Arc`, `Vec` and `Option`. Programs see a `Box<T>` or an
/// `Arc<T>` as a `T`. A struct also gets `Fields`, and an enum `Variants`: typed handles for
/// combinators.
///
/// | attribute | meaning |
/// | --- | --- |
/// | `#[welltyped(opaque)]` | programs can only pass it on, so its fields can have any type |
/// | `#[welltyped(opaque(Debug, PartialEq))]` | they also print and compare it, as Rust does |
/// | `#[welltyped(crate = path)]` | where the library is, if it is not a direct dependency |
#[proc_macro_derive(Type, attributes(welltyped))]
pub fn derive_type(input: TokenStream) -> TokenStream {
    derive::expand(&syn::parse_macro_input!(input)).into()
}

/// What `gadt!` calls, with the library's path and a `;` before the declarations.
#[doc(hidden)]
#[proc_macro]
pub fn expand_gadt(input: TokenStream) -> TokenStream {
    gadt::expand(input.into()).into()
}

/// The body of `match_gadt!`, likewise.
#[doc(hidden)]
#[proc_macro]
pub fn expand_match_gadt(input: TokenStream) -> TokenStream {
    gadt::expand_match(input.into()).into()
}

/// Makes an enum a fragment of syntax, which languages can sum with others.
///
/// Its last type parameter stands for children, and is written `X = ()`. A fragment of leaves has
/// no type parameter. Children can lie in `Vec`, `Option`, `Box`, arrays and tuples. Any other
/// field is data, and must be `Clone + PartialEq + Debug`.
///
/// The derive implements `Fragment` and `Syntax`, and writes a constructor for each variant, which
/// builds a tree in any language that has the fragment. It is named in snake case, with a `_` after
/// a keyword: `IsZero` gets `is_zero`, and `If` gets `if_`. It takes a `&str` for a `String` or a
/// `Name`, and any iterator for a `Vec` of children.
///
/// `#[welltyped(crate = path)]` says where the library is, if it is not a direct dependency.
#[proc_macro_derive(Fragment, attributes(welltyped))]
pub fn derive_fragment(input: TokenStream) -> TokenStream {
    fragment::expand(&syn::parse_macro_input!(input)).into()
}

/// The body of `term!`, which puts its `$crate` before the term.
#[doc(hidden)]
#[proc_macro]
pub fn expand_term(input: TokenStream) -> TokenStream {
    term::expand(input.into()).into()
}

/// The body of `match_term!`, likewise.
#[doc(hidden)]
#[proc_macro]
pub fn expand_match_term(input: TokenStream) -> TokenStream {
    term::expand_match(input.into()).into()
}

/// The body of `rules!`, likewise.
#[doc(hidden)]
#[proc_macro]
pub fn expand_rules(input: TokenStream) -> TokenStream {
    term::expand_rules(input.into()).into()
}
