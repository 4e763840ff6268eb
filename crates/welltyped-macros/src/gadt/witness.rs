//! `#[derive(Witness)]`: a comparison of two values that proves their indices the same.

use super::Paths;
use super::check::{Gadt, Variant};
use super::field::at;
use super::item::numbered;
use super::types::{Renaming, application, is_variable, lifted, mentions};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Result};

pub fn expand(gadt: &Gadt, paths: &Paths) -> TokenStream {
    let (public, Gadt { vis, name, .. }) = (&paths.public, gadt);
    let [index] = &gadt.indices[..] else {
        return Error::new(name.span(), "a `Witness` has exactly one index").into_compile_error();
    };
    let (mut arms, mut errors) = (Vec::new(), TokenStream::new());
    for variant in &gadt.variants {
        match arm(gadt, variant, paths) {
            Ok(arm) => arms.push(arm),
            Err(error) => errors.extend(error.into_compile_error()),
        }
    }
    let none = quote!(::core::option::Option::None);
    let compare = |right| quote!(match (__left, #right) { #(#arms)* _ => #none });
    let inner = gadt.opened(quote!(other), compare, paths);
    let outer = |left| quote!({ let (__left, __left_indices) = (#left, __indices); #inner });
    let body = gadt.opened(quote!(self), outer, paths);
    quote! {
        #errors
        impl<#index> #name<#index> {
            /// Proof that the two have the same index, if they have the same structure.
            #[allow(dead_code)]
            #vis fn same<__Other>(
                &self,
                other: &#name<__Other>,
            ) -> ::core::option::Option<#public::Same<#index, __Other>> {
                #body
            }
        }
    }
}

/// Compares the fields. Each that is a witness of a variable gives the proof about that variable.
fn arm(gadt: &Gadt, variant: &Variant, paths: &Paths) -> Result<TokenStream> {
    let (public, name, count) = (&paths.public, &variant.name, variant.fields.len());
    let (left, right) = (numbered("__left", count), numbered("__right", count));
    let (mut tests, mut renamings) = (Vec::new(), Vec::<Renaming>::new());
    for (position, proof) in numbered("__proof", count).into_iter().enumerate() {
        let part = &variant.fields[position].part;
        let (a, b) = (&left[position], &right[position]);
        let is_recursive = application(&part.ty).is_some_and(|(head, _)| *head == gadt.name);
        if !is_recursive && part.indices().is_none_or(|indices| indices.len() != 1) {
            let alike = part.alike(quote!(#a), quote!(#b), paths);
            tests.push(quote!((#alike).then_some(())?;));
            continue;
        }
        tests.push(at(&part.ty, quote!(let #proof = #a.same(#b)?;)));
        for variable in variant.variables.iter().map(|variable| &variable.name) {
            let witnessed = part
                .indices()
                .is_some_and(|it| is_variable(&it[0], variable));
            if witnessed && renamings.iter().all(|known| known.variable != variable) {
                let proof = quote!(#proof);
                renamings.push(Renaming { variable, proof });
            }
        }
    }
    let result = &variant.result[0];
    for variable in variant.variables.iter().map(|variable| &variable.name) {
        if mentions(result, variable) && renamings.iter().all(|it| it.variable != variable) {
            let message = format!(
                "two values of `{name}` may differ in `{variable}`, so `Witness` cannot be derived: \
                 give it a field such as `{}<{variable}>`",
                gadt.name
            );
            return Err(Error::new(name.span(), message));
        }
    }
    let results = lifted(result, &renamings, paths);
    Ok(quote! {
        (__Stored::#name(__left_result, #(#left),*), __Stored::#name(__result, #(#right),*)) => {
            #(#tests)*
            let __from = #public::Same::split(__left_result.then(__left_indices));
            let __to = #public::Same::split(__result.then(__indices));
            ::core::option::Option::Some(__from.flip().then(#results).then(__to))
        }
    })
}
