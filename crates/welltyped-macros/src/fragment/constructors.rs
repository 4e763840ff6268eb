//! A function for each construct, which builds a tree in any language that has the fragment.

use super::holder::Holder;
use super::input::{Construct, Input, Part};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::{Ident, Member, Type};

pub fn define(input: &Input) -> TokenStream {
    let fragment = input.with_children(quote!(()));
    let (generics, _, clause) = input.generics.split_for_impl();
    let functions = input.constructs.iter().map(|it| constructor(input, it));
    quote! {
        #[allow(dead_code, clippy::too_many_arguments, clippy::should_implement_trait)]
        #[allow(clippy::new_ret_no_self, clippy::wrong_self_convention)]
        impl #generics #fragment #clause {
            #(#functions)*
        }
    }
}

fn constructor(input: &Input, construct: &Construct) -> TokenStream {
    let (library, owner, visibility) = (&input.library, &input.item.ident, &input.item.vis);
    let tree = quote!(#library::Tree<__L>);
    let parts = construct.parts.iter().map(|part| parameter(part, &tree));
    let (params, fields): (Vec<_>, Vec<_>) = parts.unzip();
    let node = construct.with_fields(owner, fields);
    let name = function_name(&construct.variant.ident);
    let variant = construct.variant.ident.unraw();
    let doc = format!("The tree with [`{owner}::{variant}`] at its root.");
    quote! {
        #[doc = #doc]
        #visibility fn #name<__L: #library::Has<Self>>(#(#params),*) -> #tree {
            #library::Tree::from_layer(<__L as #library::Has<Self>>::inject::<#tree>(#node))
        }
    }
}

/// The parameter for a field, and the field's value made from it.
fn parameter(part: &Part, tree: &TokenStream) -> (TokenStream, TokenStream) {
    let name = match &part.member {
        Member::Named(name) => name.clone(),
        Member::Unnamed(index) => Ident::new(&format!("part{}", index.index), Span::mixed_site()),
    };
    match &part.holder {
        Holder::Data(ty) if is_text(ty) => (
            quote!(#name: impl ::core::convert::Into<#ty>),
            quote!(::core::convert::Into::into(#name)),
        ),
        Holder::Vec(item) => {
            let item = item.ty(tree);
            (
                quote!(#name: impl ::core::iter::IntoIterator<Item = #item>),
                quote!(::core::iter::FromIterator::from_iter(#name)),
            )
        }
        holder => {
            let ty = holder.ty(tree);
            (quote!(#name: #ty), quote!(#name))
        }
    }
}

fn is_text(ty: &Type) -> bool {
    match ty {
        Type::Group(group) => is_text(&group.elem),
        Type::Path(path) => {
            let last = path.path.segments.last();
            last.is_some_and(|it| it.ident == "String" || it.ident == "Name")
        }
        _ => false,
    }
}

/// The variant's name in snake case, with a `_` after a keyword.
fn function_name(variant: &Ident) -> Ident {
    let letters: Vec<char> = variant.unraw().to_string().chars().collect();
    let mut name = String::new();
    for (at, letter) in letters.iter().enumerate() {
        let starts_word = letter.is_uppercase()
            && at > 0
            && letters[at - 1] != '_'
            && (!letters[at - 1].is_uppercase()
                || letters.get(at + 1).is_some_and(|next| next.is_lowercase()));
        if starts_word {
            name.push('_');
        }
        name.extend(letter.to_lowercase());
    }
    // syn does not count `gen`, which the 2024 edition reserves.
    if name == "gen" || syn::parse_str::<Ident>(&name).is_err() {
        name.push('_');
    }
    Ident::new(&name, Span::call_site().located_at(variant.span()))
}
