//! The traits through which `term!` finds a variant or a field by its name.

use super::input::{Body, Input, Variant};
use crate::key;
use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Generics, Member, parse_quote};

pub fn expand(input: &Input<'_>) -> TokenStream {
    match &input.body {
        Body::Struct(only) => {
            // An alias or an import can give a struct any name.
            let mut generics = input.generics.clone();
            generics.params.push(parse_quote!(const __NAME: i64));
            variant(input, &generics, &quote!(__NAME), 0, only)
        }
        Body::Enum(all) => (all.iter().enumerate())
            .map(|(index, it)| {
                let name = key::name(&it.ident.unraw().to_string());
                variant(input, &input.generics, &quote!({ #name }), index, it)
            })
            .collect(),
        Body::Opaque { .. } => TokenStream::new(),
    }
}

fn variant(
    input: &Input<'_>,
    generics: &Generics,
    name: &TokenStream,
    index: usize,
    variant: &Variant<'_>,
) -> TokenStream {
    let (ident, (_, arguments, bounds)) = (input.ident, input.generics.split_for_impl());
    let (generics, ..) = generics.split_for_impl();
    let implement = |implemented: TokenStream, index: usize| {
        quote! {
            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl #generics __welltyped::derive::#implemented for #ident #arguments #bounds {
                const INDEX: usize = #index;
            }
        }
    };
    let mut impls = implement(quote!(Constructor<#name>), index);
    if variant.fields.is_empty() {
        impls.extend(implement(quote!(UnitConstructor<#name>), index));
    }
    for (index, field) in variant.fields.iter().enumerate() {
        let keys = match field.member {
            Member::Named(_) => vec![key::name(&field.name())],
            Member::Unnamed(_) => vec![
                key::position(index),
                key::from_end(index, variant.fields.len()),
            ],
        };
        let (ty, plain) = (field.ty, &field.plain);
        for key in keys {
            let member = quote!(Member<#name, { #key }, #ty, #plain>);
            impls.extend(implement(member, index));
        }
    }
    impls
}
