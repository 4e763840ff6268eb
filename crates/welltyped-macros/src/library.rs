//! Where the user's crate finds the library. A derive has no `$crate`.

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Ident, Span};
use syn::{Path, parse_quote};

/// The path of the `welltyped` crate, under the name that the user's manifest gives it.
pub fn path() -> Path {
    let name = match crate_name("welltyped") {
        Ok(FoundCrate::Name(name)) => Ident::new(&name, Span::call_site()),
        // The library's own examples, or a build without Cargo.
        _ => Ident::new("welltyped", Span::call_site()),
    };
    parse_quote!(::#name)
}
