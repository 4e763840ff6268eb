//! The typed handles that combinators use: `Order::fields().total`, `Shape::variants().Circle`.

use super::input::{Body, Field, Input, Variant};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Fields, Generics, Visibility, parse_quote};

/// The longest tuple that is an object type. A wider variant has no handle.
const MAX_FIELDS: usize = 12;

pub fn expand(input: &Input<'_>) -> TokenStream {
    match &input.body {
        Body::Struct(only) => fields(input, only),
        Body::Enum(all) => variants(input, all),
        Body::Opaque { .. } => TokenStream::new(),
    }
}

/// The generics, with a bound that each field is an object type. rustc checks a `for<…>` bound only
/// where it is used, so a wrong field is reported once, by the description, and not again here.
fn assuming_object_types(input: &Input<'_>, variants: &[Variant<'_>]) -> Generics {
    let mut generics = input.generics.clone();
    let bounds = &mut generics.make_where_clause().predicates;
    for Field { plain, .. } in variants.iter().flat_map(|it| &it.fields) {
        bounds.push(parse_quote!(for<'__any> #plain: __welltyped::Type));
    }
    generics
}

fn fields(input: &Input<'_>, only: &Variant<'_>) -> TokenStream {
    let (ident, handles) = (input.ident, format_ident!("__{}Fields", input.ident));
    let params = &input.generics;
    let assumed = assuming_object_types(input, std::slice::from_ref(only));
    let ((generics, arguments, bounds), assumed) = (params.split_for_impl(), &assumed.where_clause);
    let owner = quote!(#ident #arguments);
    let types: Vec<_> = only.fields.iter().map(|field| &field.plain).collect();
    let members = only.fields.iter().map(|field| &field.member);
    let visibilities = only.fields.iter().map(|field| field.vis);
    let declaration = match only.style {
        Fields::Unnamed(_) if !types.is_empty() => {
            quote!((#(#visibilities __welltyped::Field<#owner, #types>),*) #bounds;)
        }
        _ => {
            let members = members.clone();
            quote!(#bounds { #(#visibilities #members: __welltyped::Field<#owner, #types>,)* })
        }
    };
    let restricted = (only.fields.iter().map(|field| field.vis))
        .filter(|vis| !matches!(vis, Visibility::Public(_)))
        .max_by_key(|vis| matches!(vis, Visibility::Inherited));
    let vis = restricted.map_or_else(|| quote!(pub), |vis| quote!(#vis));
    let all = (types.len() <= MAX_FIELDS).then(|| {
        quote! {
            #[allow(dead_code)]
            impl #generics #handles #arguments #assumed {
                #vis fn all(&self) -> __welltyped::Variant<(#(#types,)*), #owner> {
                    __welltyped::Variant::known(0)
                }
            }
        }
    });
    let indices = 0..types.len();
    quote! {
        #[doc(hidden)]
        #[allow(dead_code, non_camel_case_types, non_snake_case)]
        pub struct #handles #params #declaration

        #all

        #[automatically_derived]
        impl #generics __welltyped::Fields for #owner #assumed {
            type Handles = #handles #arguments;

            fn fields() -> #handles #arguments {
                #handles { #(#members: __welltyped::Field::known(#indices),)* }
            }
        }
    }
}

fn variants(input: &Input<'_>, all: &[Variant<'_>]) -> TokenStream {
    let (ident, handles) = (input.ident, format_ident!("__{}Variants", input.ident));
    let (params, assumed) = (&input.generics, assuming_object_types(input, all));
    let ((generics, arguments, bounds), assumed) = (params.split_for_impl(), &assumed.where_clause);
    let (mut declared, mut built) = (Vec::new(), Vec::new());
    for (index, variant) in all.iter().enumerate() {
        if variant.fields.len() <= MAX_FIELDS {
            let (name, types) = (variant.ident, variant.fields.iter().map(|it| &it.plain));
            declared
                .push(quote!(pub #name: __welltyped::Variant<(#(#types,)*), #ident #arguments>));
            built.push(quote!(#name: __welltyped::Variant::known(#index)));
        }
    }
    quote! {
        #[doc(hidden)]
        #[allow(dead_code, non_camel_case_types, non_snake_case)]
        pub struct #handles #params #bounds {
            #(#declared,)*
            __owner: ::core::marker::PhantomData<#ident #arguments>,
        }

        #[automatically_derived]
        impl #generics __welltyped::Variants for #ident #arguments #assumed {
            type Handles = #handles #arguments;

            fn variants() -> #handles #arguments {
                #handles { #(#built,)* __owner: ::core::marker::PhantomData }
            }
        }
    }
}
