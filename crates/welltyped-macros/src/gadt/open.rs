//! The enum that a match sees, and `open`, which makes one.

use super::Paths;
use super::check::{Gadt, Variable, Variant};
use super::item::{numbered, unknown};
use super::types::{Renaming, lifted, mentions};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{Ident, Type};

pub fn view_name(gadt: &Gadt) -> Ident {
    format_ident!("{}Node", gadt.name)
}

/// The indices that a match on `variant` learns something about.
pub fn refined(variant: &Variant) -> impl Iterator<Item = usize> {
    let is_kept = |index| variant.variables.iter().any(|v| v.index == Some(index));
    (0..variant.result.len()).filter(move |&index| !is_kept(index))
}

/// The variant with `parts` for its proofs and then its fields.
pub fn assemble(
    gadt: &Gadt,
    variant: &Variant,
    parts: Vec<TokenStream>,
    docs: bool,
) -> TokenStream {
    let name = &variant.name;
    if parts.is_empty() && !variant.has_field_names {
        return quote!(#name);
    }
    let proofs = refined(variant).map(|index| {
        let lower_case = gadt.indices[index].unraw().to_string().to_lowercase();
        let doc = format!("What `{}` is.", gadt.indices[index]);
        let label = match gadt.indices.len() {
            1 => format_ident!("is"),
            _ => format_ident!("is_{lower_case}"),
        };
        (quote!(#[doc = #doc]), Some(label))
    });
    let fields = variant.fields.iter().map(|field| {
        let docs = &field.docs;
        (quote!(#(#docs)*), field.name.clone())
    });
    let parts = proofs.chain(fields).zip(parts).map(|((doc, label), part)| {
        let doc = docs.then_some(doc);
        let label = label
            .filter(|_| variant.has_field_names)
            .map(|l| quote!(#l:));
        quote!(#doc #label #part)
    });
    match variant.has_field_names {
        true => quote!(#name { #(#parts),* }),
        false => quote!(#name(#(#parts),*)),
    }
}

pub fn view(gadt: &Gadt, paths: &Paths) -> TokenStream {
    let (public, view) = (&paths.public, view_name(gadt));
    let Gadt { vis, indices, .. } = gadt;
    let mut variants = Vec::new();
    for variant in &gadt.variants {
        let shown = |ty: &dyn ToTokens| {
            variant.spell(ty, &|variable| match variable.index {
                Some(index) => indices[index].to_token_stream(),
                None => unknown(variable, quote!('x), paths),
            })
        };
        let proofs = refined(variant).map(|index| {
            let (result, index) = (shown(&variant.result[index]), &indices[index]);
            quote!(#public::Same<#result, #index>)
        });
        let fields = variant.fields.iter().map(|field| {
            let ty = shown(&field.part.ty);
            quote!(&'r #ty)
        });
        let shape = assemble(gadt, variant, proofs.chain(fields).collect(), true);
        let docs = &variant.docs;
        variants.push(quote!(#(#docs)* #shape));
    }
    // An empty variant uses the parameters that no other does. No match has to mention it.
    let filler = (!uses_every_parameter(gadt)).then(|| {
        let unused = quote!((&'r (), &'x (), fn() -> (#(#indices,)*)));
        quote! {
            #[doc(hidden)]
            __Never(::core::convert::Infallible, ::core::marker::PhantomData<#unused>)
        }
    });
    let doc = format!(
        "The outermost variant of a [`{0}`], from [`{0}::open`]. Proofs come before the fields.",
        gadt.name
    );
    quote! {
        #[doc = #doc]
        #[allow(dead_code, missing_docs, clippy::all, clippy::pedantic)]
        #vis enum #view<'r, 'x, #(#indices),*> {
            #(#variants,)*
            #filler
        }
    }
}

fn uses_every_parameter(gadt: &Gadt) -> bool {
    let shows = |variant: &Variant, wanted: &dyn Fn(&Variable) -> bool| {
        let fields = variant.fields.iter().map(|field| &field.part.ty);
        let mut types = fields.chain(refined(variant).map(|index| &variant.result[index]));
        let variables = || variant.variables.iter().filter(|variable| wanted(variable));
        types.any(|ty| variables().any(|variable| mentions(ty, &variable.name)))
    };
    let some = |test: &dyn Fn(&Variant) -> bool| gadt.variants.iter().any(test);
    let uses_index = |index| {
        some(&|v| refined(v).any(|i| i == index) || shows(v, &|shown| shown.index == Some(index)))
    };
    some(&|variant| !variant.fields.is_empty())
        && some(&|variant| shows(variant, &|shown| shown.index.is_none()))
        && (0..gadt.indices.len()).all(uses_index)
}

pub fn method(gadt: &Gadt, paths: &Paths) -> TokenStream {
    let (public, view) = (&paths.public, view_name(gadt));
    let Gadt {
        vis, name, indices, ..
    } = gadt;
    let mut spares = Vec::new();
    let arms = gadt
        .variants
        .iter()
        .map(|v| arm(gadt, v, &mut spares, paths));
    let arms: TokenStream = arms.collect();
    let carried = gadt.variants.iter().flat_map(|variant| {
        let held = variant.variables.iter().filter(|v| variant.holds(v));
        held.filter_map(|variable| Some(&indices[variable.index?]))
    });
    // With one call of `body`, the optimiser inlines it at any size, and no node is ever built.
    // The spares are set before the match: a drop flag for each would split that call in two.
    let body = gadt.opened(
        quote!(self),
        |stored| {
            let node = Gadt::matched(stored, arms);
            quote!({ #(#spares)* body(#node) })
        },
        paths,
    );
    quote! {
        impl<#(#indices),*> #name<#(#indices),*> {
            /// Hands `body` the outermost variant, to match on.
            ///
            /// A recursion through it does not overflow the stack, however deep.
            #[inline(always)]
            #[allow(dead_code, unreachable_code, unused_variables)]
            #vis fn open<__R>(
                &self,
                body: impl for<'r, 'x> ::core::ops::FnOnce(#view<'r, 'x, #(#indices),*>) -> __R,
            ) -> __R
            where
                #(#carried: #public::Carry),*
            {
                #body
            }
        }
    }
}

/// Turns a stored variant into the shown one. A field that mentions an index is shown as renamed, which
/// may take variables that are added to `spares`.
fn arm(
    gadt: &Gadt,
    variant: &Variant,
    spares: &mut Vec<TokenStream>,
    paths: &Paths,
) -> TokenStream {
    let (public, view) = (&paths.public, view_name(gadt));
    let indices = numbered("__index", gadt.indices.len());
    let fields = numbered("__field", variant.fields.len());
    let renamings = |direction: TokenStream| {
        Vec::from_iter(variant.variables.iter().map(|variable| {
            let proof = match variable.index.map(|index| &indices[index]) {
                Some(index) => quote!(#index #direction),
                None => {
                    let unknown = unknown(variable, quote!('_), paths);
                    quote!(#public::Same::<#unknown, _>::REFL)
                }
            };
            let variable = &variable.name;
            Renaming { variable, proof }
        }))
    };
    let (show, hide) = (renamings(quote!()), renamings(quote!(.flip())));
    let is_kept = |variable: &&Variable| variable.index.is_some();
    let mentions_index =
        |ty| (variant.variables.iter().filter(is_kept)).any(|kept| mentions(ty, &kept.name));

    let mut parts = Vec::new();
    for index in refined(variant) {
        let (result, proof) = (&variant.result[index], &indices[index]);
        let hidden = mentions_index(result).then(|| lifted(result, &hide, paths));
        parts.push(hidden.map_or(quote!(#proof), |hidden| quote!(#hidden.then(#proof))));
    }
    for (field, stored) in variant.fields.iter().zip(&fields) {
        if !mentions_index(&field.part.ty) {
            parts.push(quote!(#stored));
            continue;
        }
        let prove = |ty: &Type| lifted(ty, &show, paths);
        parts.push(field.part.lent(quote!(#stored), &prove, spares, paths));
    }
    let (name, shown) = (&variant.name, assemble(gadt, variant, parts, false));
    quote! {
        __Stored::#name(__result, #(#fields),*) => {
            #[allow(unused_parens)]
            let (#(#indices),*) = #public::Same::split(__result.then(__indices));
            #view::#shown
        }
    }
}
