//! The declared type, and the private enum that it holds.

use super::build::Access;
use super::check::{Gadt, Variable, Variant};
use super::types::substitute;
use super::{Paths, build, derives, open};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use std::ops::RangeInclusive;
use syn::Ident;

/// `more` holds further items that need the private enum.
pub fn expand(gadt: &Gadt, more: TokenStream, paths: &Paths) -> TokenStream {
    let Paths { public, hidden, .. } = paths;
    let Gadt {
        vis, name, indices, ..
    } = gadt;
    let attrs = (gadt.attrs.iter()).filter(|attr| !attr.path().is_ident("non_exhaustive"));
    let (cfg, non_exhaustive) = (gadt.attrs_named("cfg"), gadt.attrs_named("non_exhaustive"));

    let family = gadt.family();
    let (node, copy) = match gadt.derives("Copy") {
        true => (quote!(__Stored<'x>), Some(quote!(#[derive(Clone, Copy)]))),
        false => (quote!(#hidden::Shared<__Stored<'x>>), None),
    };
    let is_spaced = copy.is_none() && SPACED.contains(&gadt.variants.len());
    let repr = is_spaced.then(|| quote!(#[repr(u32)]));
    let stored_variants = gadt.variants.iter().zip(1..).map(|(variant, position)| {
        let tag = is_spaced.then(|| spaced_tag(position)).into_iter();
        let hide =
            |ty: &dyn ToTokens| variant.spell(ty, &|variable| unknown(variable, quote!('x), paths));
        let (name, result) = (&variant.name, variant.result.iter().map(|ty| hide(ty)));
        let fields = variant.fields.iter().map(|field| hide(&field.part.ty));
        quote!(#name(#public::Same<(#(#result,)*), #hidden::Indices<'x>>, #(#fields),*) #(= #tag)*)
    });

    let view = open::view(gadt, paths);
    let open = open::method(gadt, paths);
    let constructors = gadt
        .variants
        .iter()
        .map(|v| build::constructor(gadt, v, Access::Public, paths));
    let casts = build::casts(gadt, paths);
    let derives = derives::expand(gadt, paths);
    quote! {
        #(#attrs)*
        #vis struct #name<#(#indices),*>(#hidden::Package<#family, (#(#indices,)*)>);

        #cfg
        enum #family {}

        #cfg
        #non_exhaustive
        #view

        #cfg
        #[allow(non_snake_case, clippy::all, clippy::pedantic)]
        const _: () = {
            #copy
            #repr
            #[allow(dead_code)]
            enum __Stored<'x> {
                #(#stored_variants,)*
                __Never(::core::convert::Infallible, ::core::marker::PhantomData<&'x ()>),
            }

            impl #hidden::Family for #family {
                type Node<'x> = #node;
            }

            #(#constructors)*
            #open
            #casts
            #derives
            #more
        };
    }
}

/// The numbers of variants that get a [`spaced_tag`]. With fewer there is no table to avoid, and with
/// more the search takes longer than the jump.
const SPACED: RangeInclusive<usize> = 4..=16;

/// The tag of a stored variant. Tags are far apart and unevenly spaced, so that a match compiles to
/// a search and not to a table: a processor predicts a few tests better than one indirect jump.
fn spaced_tag(position: u32) -> u32 {
    32 * position + position.pow(2) % 7
}

pub fn unknown(variable: &Variable, brand: TokenStream, paths: &Paths) -> TokenStream {
    let (public, letter) = (&paths.public, variable.letter);
    quote!(#public::Unknown<#brand, #letter>)
}

/// `prefix0`, `prefix1`, and so on.
pub fn numbered(prefix: &str, count: usize) -> Vec<Ident> {
    (0..count).map(|n| format_ident!("{prefix}{n}")).collect()
}

impl Variant {
    /// `ty`, with each of the variant's variables written as `spelling` says.
    pub fn spell(
        &self,
        ty: &dyn ToTokens,
        spelling: &dyn Fn(&Variable) -> TokenStream,
    ) -> TokenStream {
        substitute(ty, &mut |name| {
            let variable = self.variables.iter().find(|v| v.name == *name);
            variable.map(spelling)
        })
    }
}

impl Gadt {
    pub fn family(&self) -> Ident {
        format_ident!("__{}Family", self.name)
    }

    pub fn attrs_named(&self, name: &str) -> TokenStream {
        let attrs = self.attrs.iter().filter(|attr| attr.path().is_ident(name));
        quote!(#(#attrs)*)
    }

    /// Opens `subject` for `body`, which is given the stored node, and has `__indices` in scope.
    pub fn opened(
        &self,
        subject: TokenStream,
        body: impl FnOnce(TokenStream) -> TokenStream,
        paths: &Paths,
    ) -> TokenStream {
        let hidden = &paths.hidden;
        let open = |body| quote!(#hidden::Package::open(&#subject.0, |__indices, __node| #body));
        if self.derives("Copy") {
            return open(body(quote!(__node)));
        }
        let opened = open(body(quote!(#hidden::Shared::get(__node))));
        quote!(#hidden::with_stack_inline(move || #opened))
    }

    /// A match on a stored node, with an arm for each variant.
    pub fn matched(stored: TokenStream, arms: TokenStream) -> TokenStream {
        quote! {
            match #stored {
                #arms
                __Stored::__Never(__never, _) => match *__never {},
            }
        }
    }
}
