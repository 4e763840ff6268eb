//! `gadt!`: enums whose variants state their result indices.
//!
//! A declared type is a newtype over the kernel's `Package`. Inside is a private enum in which
//! every type variable is an `Unknown` of one brand, so it has no type parameter and can hold any
//! existential. Each variant also holds a proof that its result indices are the package's own. A
//! constructor names its type variables and renames its fields to suit; `open` takes the proof
//! apart and renames them back.
//!
//! Nothing here is trusted. The expansion is safe Rust in which rustc checks every proof, so a
//! mistake in it, or a name that the user has shadowed, can only be a compile error.

mod build;
mod check;
mod derives;
mod field;
mod item;
mod kind;
mod matching;
mod open;
mod parse;
mod substitution;
mod types;
mod witness;

pub use matching::expand as expand_match;

use parse::{Declaration, Input};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

/// The paths by which the expansion reaches the library.
struct Paths {
    root: TokenStream,
    public: TokenStream,
    hidden: TokenStream,
}

impl Paths {
    fn new(root: &TokenTree) -> Self {
        Paths {
            root: quote!(#root),
            public: quote!(#root::gadt),
            hidden: quote!(#root::gadt::expansion),
        }
    }
}

/// Expands `$crate; declarations…`.
pub fn expand(input: TokenStream) -> TokenStream {
    let Input { root, declarations } = match syn::parse2(input) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let paths = Paths::new(&root);
    let (mut out, mut gadts) = (TokenStream::new(), Vec::new());
    for declaration in declarations {
        match declaration {
            Declaration::Kind(kind) => out.extend(kind::expand(&kind, &paths)),
            Declaration::Enum(written) => {
                // A faulty variant is left out, so that uses of the others raise no further errors.
                let (gadt, errors) = check::check(written);
                out.extend(errors.into_iter().map(syn::Error::into_compile_error));
                gadts.push(gadt);
            }
        }
    }
    let (shared, methods) = substitution::expand(&gadts, &paths);
    let items = gadts.iter().zip(methods);
    out.extend(items.map(|(gadt, methods)| item::expand(gadt, methods, &paths)));
    out.extend(
        gadts
            .iter()
            .map(|it| matching::describe(it, &gadts, &paths)),
    );
    quote!(#out #shared)
}
