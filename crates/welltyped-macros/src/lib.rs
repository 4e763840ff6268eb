//! The procedural macros of welltyped.
//!
//! Depend on the `welltyped` crate, which re-exports and documents them.
#![forbid(unsafe_code)]

mod derive;
mod gadt;
mod key;
mod library;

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
