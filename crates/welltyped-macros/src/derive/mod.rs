//! `#[derive(Type)]`. What it writes is safe code, which the kernel does not trust.

mod description;
mod handles;
mod input;
mod members;
mod plain;

pub use input::own_attributes;

use input::Input;
use proc_macro2::TokenStream;
use quote::quote;
use syn::DeriveInput;

pub fn expand(item: &DeriveInput) -> TokenStream {
    match Input::read(item) {
        Ok(input) => implement(&input),
        Err(error) => {
            // An opaque stand-in, so that no errors follow where the type is used.
            let stub = Input::stub(item).map(|input| implement(&input));
            let error = error.into_compile_error();
            quote!(#error #stub)
        }
    }
}

fn implement(input: &Input<'_>) -> TokenStream {
    let Input { library, ident, .. } = input;
    let (generics, arguments, bounds) = input.generics.split_for_impl();
    let description = description::expand(input);
    let (handles, members) = (handles::expand(input), members::expand(input));
    quote! {
        #[allow(deprecated, unreachable_patterns, unreachable_pub, private_interfaces)]
        const _: () = {
            use #library as __welltyped;

            #[automatically_derived]
            impl #generics __welltyped::Type for #ident #arguments #bounds {
                const BRIDGE: __welltyped::derive::Bridge<Self> = __welltyped::derive::Bridge::DATA;
            }

            #[automatically_derived]
            impl #generics __welltyped::derive::Data for #ident #arguments #bounds {
                const DESCRIPTION: __welltyped::derive::Description<Self> = #description;
            }

            #handles #members
        };
    }
}
