//! The implementations of `Fragment` and `Syntax`.

use super::input::{Construct, Input};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Fields, Ident, Member, parse_quote};

pub fn implement(input: &Input) -> TokenStream {
    let (library, name) = (&input.library, &input.item.ident);
    let fragment = input.with_children(quote!(()));
    let node = input.with_children(quote!(__X));
    let mapped = input.with_children(quote!(__Y));
    let (data_generics, _, clause) = input.generics.split_for_impl();
    let mut node_generics = input.generics.clone();
    node_generics.params.push(parse_quote!(__X));
    let (node_generics, _, _) = node_generics.split_for_impl();

    let [replace, visit, other, out] =
        ["replace", "visit", "other", "out"].map(|name| Ident::new(name, Span::mixed_site()));
    let cases = |body: &dyn Fn(&Construct, Vec<Ident>) -> TokenStream| {
        let arms = input.constructs.iter().map(|construct| {
            let locals = construct.locals("part");
            let pattern = construct.with_fields(name, locals.iter().map(|it| quote!(ref #it)));
            let body = body(construct, locals);
            quote!(#pattern => #body,)
        });
        quote!(match *self { #(#arms)* })
    };
    let map = cases(&|construct, locals| {
        let parts = construct.parts.iter().zip(locals);
        let fields = parts.map(|(part, local)| part.holder.mapped(&quote!(#local), &replace));
        let node = construct.with_fields(name, fields);
        quote!(::core::result::Result::Ok(#node))
    });
    let visit_all = cases(&|construct, locals| {
        let parts = construct.parts.iter().zip(locals);
        let visits = parts.map(|(part, local)| part.holder.visited(&quote!(#local), &visit));
        quote!({ #(#visits)* })
    });
    let equal = cases(&|construct, locals| equal(name, construct, &locals, &other));
    let show = cases(&|construct, locals| show(construct, &locals, &out));

    quote! {
        #[automatically_derived]
        impl #data_generics #library::Fragment for #fragment #clause {
            type Node<__X> = #node;
        }

        #[automatically_derived]
        #[allow(unused_mut, unused_variables)]
        impl #node_generics #library::Syntax<__X> for #node #clause {
            type Fragment = #fragment;

            #[inline(always)]
            fn try_map<__Y, __E>(
                &self,
                mut #replace: impl ::core::ops::FnMut(&__X) -> ::core::result::Result<__Y, __E>,
            ) -> ::core::result::Result<#mapped, __E> {
                #map
            }

            fn visit_children<'__n>(&'__n self, mut #visit: impl ::core::ops::FnMut(&'__n __X))
            where
                __X: '__n,
            {
                #visit_all
            }

            fn eq_node(&self, #other: &Self) -> bool
            where
                __X: ::core::cmp::PartialEq,
            {
                #equal
            }

            fn fmt_node(&self, #out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result
            where
                __X: ::core::fmt::Debug,
            {
                #show
            }
        }
    }
}

fn equal(owner: &Ident, construct: &Construct, locals: &[Ident], other: &Ident) -> TokenStream {
    let others = construct.locals("other");
    let pattern = construct.with_fields(owner, &others);
    let tests = construct.parts.iter().zip(locals).zip(&others).map(
        |((part, a), b)| quote_spanned!(part.field.ty.span()=> ::core::cmp::PartialEq::eq(#a, #b)),
    );
    quote!(::core::matches!(#other, #pattern if true #(&& #tests)*))
}

fn show(construct: &Construct, locals: &[Ident], out: &Ident) -> TokenStream {
    let name = construct.variant.ident.unraw().to_string();
    let start = match construct.variant.fields {
        Fields::Named(_) => quote!(debug_struct),
        _ => quote!(debug_tuple),
    };
    let labels = construct.parts.iter().map(|part| match &part.member {
        Member::Named(label) => {
            let label = label.unraw().to_string();
            quote!(#label,)
        }
        Member::Unnamed(_) => quote!(),
    });
    quote!(#out.#start(#name) #(.field(#labels &#locals))* .finish())
}
