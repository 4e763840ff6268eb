//! The constant that tells the kernel a type's name, and how to read and build its values.

use super::input::{Body, Input, Variant};
use proc_macro2::TokenStream;
use quote::quote;
use syn::Fields;
use syn::ext::IdentExt;

pub fn expand(input: &Input<'_>) -> TokenStream {
    let name = input.ident.unraw().to_string();
    let mut params: Vec<_> = input.generics.type_params().map(|it| &it.ident).collect();
    let form = match &input.body {
        Body::Struct(only) => {
            let only = variant(only);
            quote!(Struct(&#only))
        }
        Body::Enum(variants) => {
            let described = variants.iter().map(variant);
            let (paths, indices) = (variants.iter().map(|it| &it.path), 0_usize..);
            let arms = (paths.zip(indices)).map(|(path, index)| quote!(#path { .. } => #index));
            quote!(Enum(&[#(#described),*], |__value| match *__value { #(#arms),* }))
        }
        Body::Opaque { debug, equality } => {
            params.clear();
            let debug = given(*debug, quote!(<Self as ::core::fmt::Debug>::fmt));
            let equality = given(*equality, quote!(<Self as ::core::cmp::PartialEq>::eq));
            quote!(Opaque(#debug, #equality))
        }
    };
    quote! {
        __welltyped::derive::Description {
            name: #name,
            arguments: &[#(__welltyped::SomeRep::of::<#params>),*],
            form: __welltyped::derive::Form::#form,
        }
    }
}

fn given(is_given: bool, function: TokenStream) -> TokenStream {
    match is_given {
        true => quote!(::core::option::Option::Some(#function)),
        false => quote!(::core::option::Option::None),
    }
}

fn variant(variant: &Variant<'_>) -> TokenStream {
    let (name, path) = (variant.ident.unraw().to_string(), &variant.path);
    let style = match variant.style {
        Fields::Named(_) => quote!(Named),
        Fields::Unnamed(_) => quote!(Tuple),
        Fields::Unit => quote!(Unit),
    };
    let fields = variant.fields.iter().map(|field| {
        let (name, member, ty) = (field.name(), &field.member, field.ty);
        quote! {
            __welltyped::derive::FieldDescription::<Self>::new::<#ty>(#name, |__value| match __value {
                #path { #member: __field, .. } => ::core::option::Option::Some(__field),
                _ => ::core::option::Option::None,
            })
        }
    });
    let reads = variant.fields.iter().map(|field| {
        let (member, ty) = (&field.member, field.ty);
        quote!(#member: __reader.read::<#ty>()?)
    });
    quote! {
        __welltyped::derive::VariantDescription {
            name: #name,
            style: __welltyped::Style::#style,
            fields: &[#(#fields),*],
            build: |__reader| ::core::result::Result::Ok(#path { #(#reads),* }),
        }
    }
}
