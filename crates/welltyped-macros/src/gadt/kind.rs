//! A kind: a trait, and a type for each of its members.

use super::Paths;
use super::item::numbered;
use super::parse::{Kind, Member};
use super::types::{MAX_VARIABLES, Renaming, lifted};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Type, parse_quote};

/// How many arguments a member can have.
pub const MAX_ARGUMENTS: usize = 4;

pub fn expand(kind: &Kind, paths: &Paths) -> TokenStream {
    let public = &paths.public;
    let Kind {
        attrs, vis, name, ..
    } = kind;
    let members = kind.members.iter().map(|m| member(kind, m, paths));
    let names = Vec::from_iter(kind.members.iter().map(|m| format!("`{}`", m.name)));
    let message = format!("`{{Self}}` is not of the kind `{name}`");
    let label = format!("expected {}", names.join(" or "));
    let note = format!("a type parameter needs the bound `{name}`");
    let (cfg, doc) = (cfg(attrs), doc_unless_given(attrs, "A kind of index."));
    quote! {
        #(#attrs)*
        #doc
        #[allow(dead_code)]
        #[diagnostic::on_unimplemented(message = #message, label = #label, note = #note)]
        #vis trait #name {}

        #cfg
        #[diagnostic::do_not_recommend]
        impl<const NAME: ::core::primitive::char> #name for #public::Unknown<'_, NAME> {}

        #(#members)*
    }
}

fn cfg(attrs: &[Attribute]) -> TokenStream {
    let cfg = attrs.iter().filter(|attr| attr.path().is_ident("cfg"));
    quote!(#(#cfg)*)
}

fn doc_unless_given(attrs: &[Attribute], text: &str) -> Option<TokenStream> {
    let given = attrs.iter().any(|attr| attr.path().is_ident("doc"));
    (!given).then(|| quote!(#[doc = #text]))
}

fn member(kind: &Kind, member: &Member, paths: &Paths) -> TokenStream {
    let public = &paths.public;
    let (vis, kind_name, cfg) = (&kind.vis, &kind.name, cfg(&kind.attrs));
    let Member { attrs, name, .. } = member;
    let params = numbered("T", member.arguments.len());
    let doc = doc_unless_given(attrs, &format!("An index of the kind [`{kind_name}`]."));
    let definition = match params.is_empty() {
        true => quote!(enum #name {}),
        false => {
            quote!(struct #name<#(#params),*>(::core::marker::PhantomData<fn() -> (#(#params,)*)>);)
        }
    };
    let bounds = params.iter().zip(&member.arguments);
    let bounds = bounds.filter(|(_, kind)| !matches!(kind, Type::Infer(_)));
    let bounds = bounds.map(|(param, kind)| quote!(#param: #kind));
    let apart = kind.members.iter().filter(|other| other.name != *name);
    let apart = apart.map(|other| {
        let (other, theirs) = (&other.name, numbered("__U", other.arguments.len()));
        quote! {
            #[diagnostic::do_not_recommend]
            impl<#(#params,)* #(#theirs),*> #public::Apart<#other<#(#theirs),*>> for #name<#(#params),*> {}
        }
    });
    let split = (!params.is_empty()).then(|| split(member, paths));
    quote! {
        #cfg
        #(#attrs)*
        #doc
        // A derive on a type that is generic in an index asks the same of the index.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[allow(dead_code)]
        #vis #definition

        #cfg
        #[allow(unused_parens, clippy::all, clippy::pedantic)]
        const _: () = {
            #[diagnostic::do_not_recommend]
            impl<#(#params),*> #kind_name for #name<#(#params),*> where #(#bounds),* {}
            #(#apart)*
            #split
        };
    }
}

fn split(member: &Member, paths: &Paths) -> TokenStream {
    let Paths { public, hidden, .. } = paths;
    let (name, count) = (&member.name, member.arguments.len());
    let (left, right) = (numbered("__T", count), numbered("__U", count));
    let (forms, holes) = (numbered("__Part", count), numbered("__Hole", MAX_VARIABLES));
    let proofs = numbered("__part", count);

    // The kernel reads back the first hole, so each argument takes its turn there.
    let (mut injections, mut parts) = (Vec::new(), Vec::new());
    for (position, form) in forms.iter().enumerate() {
        let turned = |names: &[syn::Ident]| {
            let mut names = Vec::from_iter(names.iter().map(|name| quote!(#name)));
            names.swap(0, position);
            names
        };
        let padded = |names| {
            turned(names)
                .into_iter()
                .chain(vec![quote!(()); MAX_VARIABLES - count])
        };
        let (filled, part) = (turned(&holes[..count]), &left[position]);
        injections.push(quote! {
            enum #form {}
            impl #hidden::Injective for #form {
                type Of<#(#holes),*> = #name<#(#filled),*>;
            }
            impl<#(#left),*> #hidden::Holds<#form> for #name<#(#left),*> {
                type Part = #part;
            }
        });
        let arguments = padded(&left).chain(padded(&right));
        parts.push(quote!(#hidden::lower::<#form, #(#arguments),*>(__whole)));
    }
    let renamings = left.iter().zip(&proofs).map(|(variable, proof)| {
        let proof = quote!(#proof);
        Renaming { variable, proof }
    });
    let whole = parse_quote!(#name<#(#left),*>);
    let joined = lifted(&whole, &Vec::from_iter(renamings), paths);
    let other = quote!(#name<#(#right),*>);
    quote! {
        #(#injections)*

        #[diagnostic::do_not_recommend]
        impl<#(#left,)* #(#right),*> #public::Split<#other> for #whole {
            type Parts = (#(#public::Same<#left, #right>),*);

            fn split(__whole: #public::Same<Self, #other>) -> Self::Parts {
                (#(#parts),*)
            }

            fn join((#(#proofs),*): Self::Parts) -> #public::Same<Self, #other> {
                #joined
            }
        }
    }
}
