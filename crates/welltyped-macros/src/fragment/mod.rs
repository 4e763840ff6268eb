//! `#[derive(Fragment)]`: mapping, traversal and injecting constructors for an enum of constructs.

mod constructors;
mod holder;
mod input;
mod syntax;

use input::Input;
use proc_macro2::TokenStream;
use quote::quote;
use syn::DeriveInput;

pub fn expand(item: &DeriveInput) -> TokenStream {
    match Input::read(item) {
        Ok(input) => {
            let syntax = syntax::implement(&input);
            let constructors = constructors::define(&input);
            quote!(#syntax #constructors)
        }
        Err(error) => error.into_compile_error(),
    }
}
