//! `Clone`, `Debug`, and the traits that can be asked for. None puts a bound on an index.

use super::check::Gadt;
use super::field::at;
use super::item::numbered;
use super::{Paths, witness};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;

pub fn expand(gadt: &Gadt, paths: &Paths) -> TokenStream {
    let Gadt { name, indices, .. } = gadt;
    let marker = |wanted, path: TokenStream| {
        (gadt.derives(wanted))
            .then(|| quote!(impl<#(#indices),*> #path for #name<#(#indices),*> {}))
    };
    let copy = marker("Copy", quote!(::core::marker::Copy));
    let eq = marker("Eq", quote!(::core::cmp::Eq));
    let partial_eq = gadt.derives("PartialEq").then(|| partial_eq(gadt, paths));
    let witness = gadt
        .derives("Witness")
        .then(|| witness::expand(gadt, paths));
    let debug = debug(gadt, paths);
    quote! {
        impl<#(#indices),*> ::core::clone::Clone for #name<#(#indices),*> {
            #[inline]
            fn clone(&self) -> Self {
                Self(::core::clone::Clone::clone(&self.0))
            }
        }

        impl<#(#indices),*> ::core::fmt::Debug for #name<#(#indices),*> {
            fn fmt(&self, __out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                #debug
            }
        }

        #copy
        #partial_eq
        #eq
        #witness
    }
}

fn debug(gadt: &Gadt, paths: &Paths) -> TokenStream {
    let arms = gadt.variants.iter().map(|variant| {
        let (name, text) = (&variant.name, variant.name.unraw().to_string());
        let stored = numbered("__field", variant.fields.len());
        let fields = variant.fields.iter().zip(&stored).map(|(field, stored)| {
            let label = field.name.iter().map(|name| name.unraw().to_string());
            let stored = at(&field.part.ty, quote!(#stored));
            quote!(.field(#(#label,)* #stored))
        });
        let start = match variant.has_field_names {
            true => quote!(debug_struct),
            false => quote!(debug_tuple),
        };
        quote!(__Stored::#name(_, #(#stored),*) => __out.#start(#text) #(#fields)* .finish(),)
    });
    let body = |stored| Gadt::matched(stored, arms.collect());
    gadt.opened(quote!(self), body, paths)
}

fn partial_eq(gadt: &Gadt, paths: &Paths) -> TokenStream {
    let Gadt { name, indices, .. } = gadt;
    let hidden = &paths.hidden;
    let others = Vec::from_iter(indices.iter().map(|index| format_ident!("__{index}")));
    let arms = gadt.variants.iter().map(|variant| {
        let (name, count) = (&variant.name, variant.fields.len());
        let (left, right) = (numbered("__left", count), numbered("__right", count));
        let fields = variant.fields.iter().zip(left.iter().zip(&right));
        let tests = fields.map(|(field, (a, b))| field.part.alike(quote!(#a), quote!(#b), paths));
        quote! {
            (__Stored::#name(_, #(#left),*), __Stored::#name(_, #(#right),*)) => true #(&& #tests)*,
        }
    });
    let compare = |right| quote!(match (__left, #right) { #(#arms)* _ => false });
    let inner = gadt.opened(quote!(__other), compare, paths);
    let outer = |left| quote!({ let __left = #left; #inner });
    let alike = gadt.opened(quote!(self), outer, paths);
    quote! {
        impl<#(#indices,)* #(#others),*> #hidden::Alike<#name<#(#others),*>> for #name<#(#indices),*> {
            fn alike(&self, __other: &#name<#(#others),*>) -> ::core::primitive::bool {
                #alike
            }
        }

        impl<#(#indices),*> ::core::cmp::PartialEq for #name<#(#indices),*> {
            fn eq(&self, __other: &Self) -> ::core::primitive::bool {
                #hidden::Alike::alike(self, __other)
            }
        }
    }
}
