//! Constructors and casts.

use super::Paths;
use super::check::{Gadt, Variant};
use super::item::numbered;
use super::types::{Renaming, lifted, mentions};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, Type, parse_quote};

/// Whom a constructor is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Public,
    /// Derived code, which rebuilds a variant at hidden types. Its bounds were met when it was first
    /// built, and cannot be shown again.
    Rebuild,
}

impl Variant {
    /// The name of its constructor for [`Access::Rebuild`].
    pub fn rebuilder(&self) -> Ident {
        format_ident!("__{}", self.name)
    }
}

pub fn constructor(gadt: &Gadt, variant: &Variant, access: Access, paths: &Paths) -> TokenStream {
    let Paths { public, hidden, .. } = paths;
    let (vis, ty) = (&gadt.vis, &gadt.name);
    let Variant {
        docs, name, result, ..
    } = variant;

    let (mut outer, mut inner, mut bounds) = (Vec::new(), Vec::new(), Vec::new());
    for variable in &variant.variables {
        let name = &variable.name;
        let in_result = mentions(quote!(#(#result)*), name);
        if in_result { &mut outer } else { &mut inner }.push(name);
        if access == Access::Public {
            bounds.extend(variable.bounds.iter().map(|bound| quote!(#name: #bound)));
        }
        bounds.extend(
            variant
                .holds(variable)
                .then(|| quote!(#name: #public::Carry)),
        );
    }

    let mut by_letter = Vec::from_iter(&variant.variables);
    by_letter.sort_by_key(|variable| variable.letter);
    let proofs = numbered("__named", by_letter.len());
    let names = by_letter.iter().map(|variable| &variable.name);
    let types = names.rfold(quote!(()), |rest, name| quote!((#name, #rest)));
    let (mut namings, mut renamings) = (Vec::new(), Vec::new());
    for (variable, proof) in by_letter.into_iter().zip(proofs) {
        let (variable, letter) = (&variable.name, variable.letter);
        namings.push(quote!(let (#proof, __names) = __names.name::<#letter>();));
        let proof = quote!(#proof);
        renamings.push(Renaming { variable, proof });
    }

    let prove = |ty: &Type| lifted(ty, &renamings, paths);
    let (mut params, mut stored) = (Vec::new(), Vec::new());
    for (position, field) in variant.fields.iter().enumerate() {
        let param = field.name.clone();
        let (param, ty) = (
            param.unwrap_or(format_ident!("_{position}")),
            &field.part.ty,
        );
        params.push(quote!(#param: #ty));
        stored.push(match renamings.iter().any(|r| mentions(ty, r.variable)) {
            true => field.part.renamed(quote!(&#param), &prove, paths),
            false => quote!(#param),
        });
    }

    let each_index = result.iter().map(prove);
    let whole = quote!(#public::Same::<(#(#result,)*), _>);
    let holes = result.iter().map(|_| quote!(_));
    let mut node = quote! {{
        let __result: #public::Same<_, (#(#holes,)*)> = #whole::join((#(#each_index),*));
        __Stored::#name(__result.flip().then(__indices), #(#stored),*)
    }};
    if !gadt.derives("Copy") {
        node = quote!(#hidden::Shared::new(#node));
    }
    let fallback_doc = docs.is_empty().then(|| {
        let text = format!("Builds the variant `{name}`.");
        quote!(#[doc = #text])
    });
    let (signature, rebuilder) = (quote!(#vis fn #name), variant.rebuilder());
    let signature = match access {
        Access::Public => signature,
        Access::Rebuild => quote!(#[allow(dead_code)] fn #rebuilder),
    };
    quote! {
        impl<#(#outer),*> #ty<#(#result),*> {
            #(#docs)*
            #fallback_doc
            #[inline]
            #signature<#(#inner),*>(#(#params),*) -> Self where #(#bounds),* {
                Self(#hidden::Package::new::<#types>(|__indices, __names| {
                    #(#namings)*
                    #node
                }))
            }
        }
    }
}

pub fn casts(gadt: &Gadt, paths: &Paths) -> TokenStream {
    let Paths { public, hidden, .. } = paths;
    let Gadt {
        vis, name, indices, ..
    } = gadt;
    if indices.is_empty() {
        return TokenStream::new();
    }
    let targets = Vec::from_iter(indices.iter().map(|index| format_ident!("__{index}")));
    let proofs = numbered("_", indices.len());
    let proof_types = quote!((#(#public::Same<#indices, #targets>,)*));
    let (all, family) = (quote!((#(#indices,)*)), gadt.family());
    let joined = quote!(#public::Same::<#all, (#(#targets,)*)>::join((#(#proofs),*)));

    // A type that is stored in place has no placeholder, and is copied instead.
    let in_place = (!gadt.derives("Copy")).then(|| {
        let renamings = indices.iter().zip(&proofs).map(|(variable, proof)| {
            let proof = quote!(#proof);
            Renaming { variable, proof }
        });
        let whole = parse_quote!(#name<#(#indices),*>);
        let whole = lifted(&whole, &Vec::from_iter(renamings), paths);
        quote! {
            #[inline(always)]
            fn __in_place(
                &(#(#proofs,)*): &#proof_types,
            ) -> ::core::option::Option<#hidden::InPlace<Self, Self::Renamed>> {
                let __sample = #hidden::Package::new::<()>(|_, _| #hidden::Shared::PLACEHOLDER);
                #hidden::InPlace::new::<#family, _, _>(#name(__sample), #whole, #joined)
            }
        }
    });
    quote! {
        impl<#(#indices),*> #hidden::Handle<#family, #all> for #name<#(#indices),*> {
            #[inline(always)]
            fn package(&self) -> &#hidden::Package<#family, #all> {
                &self.0
            }
        }

        impl<#(#indices),*> #name<#(#indices),*> {
            /// The same value under other names for its indices, given a proof for each.
            #[inline]
            #[allow(dead_code)]
            #vis fn cast<#(#targets),*>(
                &self,
                #(#proofs: #public::Same<#indices, #targets>),*
            ) -> #name<#(#targets),*> {
                #name(#hidden::Package::cast(&self.0, #joined))
            }
        }

        #[diagnostic::do_not_recommend]
        impl<#(#indices,)* #(#targets),*> #public::Indexed<#proof_types> for #name<#(#indices),*> {
            type Renamed = #name<#(#targets),*>;

            #[inline]
            fn renamed(&self, (#(#proofs,)*): #proof_types) -> Self::Renamed {
                self.cast(#(#proofs),*)
            }

            #in_place
        }
    }
}
