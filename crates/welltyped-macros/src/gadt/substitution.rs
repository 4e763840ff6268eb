//! Weakening and substitution, for a type that marks its `#[variable]` variant.
//!
//! Both are one traversal, which applies a substitution from one environment to another. A closure
//! cannot be generic in the type of a variable, so a substitution is data: a private `gadt!` type.
//!
//! | variant | takes | to |
//! | --- | --- | --- |
//! | `Replace(term)` | the innermost variable, and each other | `term`, and the one before it |
//! | `Shift` | each variable | the one after it |
//! | `Lift(inner)` | the innermost variable, and each other | itself, and its image by `inner`, shifted |
//!
//! The traversal adds a `Lift` for each binder that it passes, and goes on into the other declared
//! types that the environment indexes, such as statements or lists of arguments.

use super::build::{Access, constructor};
use super::check::{Gadt, Variant, check};
use super::field::Part;
use super::item::numbered;
use super::types::{application, decompose, is_variable, mentions, substitute};
use super::{Paths, item, matching};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use std::collections::BTreeSet;
use syn::{Error, Ident, Result, Type, parse_quote};

/// Gives the items that stand by themselves, and for each of `gadts` those that need its private enum.
pub fn expand(gadts: &[Gadt], paths: &Paths) -> (TokenStream, Vec<TokenStream>) {
    let (mut shared, mut methods) = (TokenStream::new(), vec![TokenStream::new(); gadts.len()]);
    let mut rebuilt = BTreeSet::new();
    for (position, term) in gadts.iter().enumerate() {
        let mut marked = term.variants.iter().filter(|variant| variant.is_variable);
        let Some(variable) = marked.next() else {
            continue;
        };
        let language = match marked.next() {
            Some(second) => Err(Error::new(
                second.name.span(),
                "only one variant is a `#[variable]`",
            )),
            None => Language::new(gadts, term, variable, paths),
        };
        match language.and_then(|language| Ok((language.traversals(position)?, language))) {
            Ok((traversals, language)) => {
                shared.extend(language.entry_points());
                rebuilt.insert(language.index);
                for (position, traversal) in traversals {
                    methods[position].extend(traversal);
                    rebuilt.insert(position);
                }
            }
            Err(error) => shared.extend(error.into_compile_error()),
        }
    }
    for position in rebuilt {
        let gadt = &gadts[position];
        let rebuilder = |variant| constructor(gadt, variant, Access::Rebuild, paths);
        methods[position].extend(gadt.variants.iter().map(rebuilder));
    }
    (shared, methods)
}

/// A type of terms, and the shape of its de Bruijn indices.
struct Language<'a> {
    gadts: &'a [Gadt],
    term: &'a Gadt,
    /// Which of `gadts` is the type of indices.
    index: usize,
    here: &'a Variant,
    there: &'a Variant,
    /// Which argument of an environment is the rest of it: 1 for `HCons<A, G>`.
    tail: usize,
    /// What `here` calls that rest.
    rest: &'a Ident,
    paths: &'a Paths,
}

/// The variable that `ty` is, if it is one of the variant's.
fn variable_in<'a>(variant: &'a Variant, ty: &Type) -> Option<&'a Ident> {
    let mut names = variant.variables.iter().map(|variable| &variable.name);
    names.find(|name| is_variable(ty, name))
}

/// Which of `gadts` the part is, and its environment.
fn declared<'a>(gadts: &[Gadt], part: &'a Part) -> Option<(usize, &'a Type)> {
    let (name, _) = application(&part.ty)?;
    let position = gadts
        .iter()
        .position(|gadt| gadt.name == *name && !gadt.indices.is_empty())?;
    Some((position, part.indices()?.first()?))
}

impl<'a> Language<'a> {
    fn new(gadts: &'a [Gadt], term: &'a Gadt, marked: &Variant, paths: &'a Paths) -> Result<Self> {
        let indexed_by = |part| {
            let (index, _) = declared(gadts, part)?;
            let (here, there) = match &gadts[index].variants[..] {
                [here, there] | [there, here] if here.fields.is_empty() => (here, there),
                _ => return None,
            };
            let [field] = &there.fields[..] else {
                return None;
            };
            let shorter = variable_in(there, declared(gadts, &field.part)?.1)?;
            let (_, arguments) = decompose(there.result.first()?);
            let tail = arguments.iter().position(|it| is_variable(it, shorter))?;
            let rest = variable_in(here, decompose(&here.result[0]).1.get(tail)?)?;
            let fits = gadts[index].indices.len() == term.indices.len();
            fits.then_some(Language {
                gadts,
                term,
                index,
                here,
                there,
                tail,
                rest,
                paths,
            })
        };
        let found = marked
            .fields
            .iter()
            .find_map(|field| indexed_by(&field.part));
        found.ok_or_else(|| {
            let message = "a `#[variable]` holds a de Bruijn index with the indices of its term, \
                declared in the same `gadt!`, as in `enum Index<G, T> { Here -> Index<HCons<T, G>, T>, \
                There<A>(Index<G, T>) -> Index<HCons<A, G>, T> }`";
            Error::new(marked.name.span(), message)
        })
    }

    /// The names of the type of substitutions, and of the method that applies one.
    fn names(&self) -> (Ident, Ident) {
        let term = &self.term.name;
        (
            format_ident!("__{term}Substitution"),
            format_ident!("__substitute_{term}"),
        )
    }

    /// The type of substitutions, the image of a variable under one, and the two public methods.
    fn entry_points(&self) -> TokenStream {
        let Language {
            term,
            here,
            there,
            rest,
            paths,
            ..
        } = *self;
        let (index, (sub, apply)) = (&self.gadts[self.index], self.names());
        let (vis, cfg, tm, ix) = (&term.vis, term.attrs_named("cfg"), &term.name, &index.name);

        // What a binder says about its variable, such as its type.
        let bound = here.variables.iter().map(|variable| &variable.name);
        let bound = Vec::from_iter(bound.filter(|name| *name != rest));
        let extended = |env: TokenStream| {
            substitute(&here.result[0], &mut |name| {
                (name == rest).then(|| env.clone())
            })
        };
        let (longer_g, longer_h) = (extended(quote!(__G)), extended(quote!(__H)));
        let (of_here, others) = (&here.result[1..], numbered("__T", term.indices.len() - 1));
        let (substitution, errors) = check(parse_quote! {
            #cfg
            enum #sub<__G, __H> {
                Replace<#(#bound),*>(#tm<__H, #(#of_here),*>) -> #sub<#longer_h, __H>,
                Shift<#(#bound),*> -> #sub<__G, #longer_g>,
                Lift<#(#bound),*>(#sub<__G, __H>) -> #sub<#longer_g, #longer_h>,
            }
        });
        let errors = errors.into_iter().map(Error::into_compile_error);
        let declaration = item::expand(&substitution, TokenStream::new(), paths);

        let result = quote!(::core::result::Result);
        let image = quote!(#result<#ix<__H, #(#others),*>, #tm<__H, #(#others),*>>);
        let (first, next) = (here.rebuilder(), there.rebuilder());
        let (is_first, is_next) = (&here.name, &there.name);
        let field = match &there.fields[0].name {
            Some(label) => quote!({ #label: __index }),
            None => quote!((__index)),
        };
        let cases = quote! {
            self: #sub<__G, __H>, __index: #ix<__G, #(#others),*> => #image {
                #sub::Shift => #result::Ok(#ix::#next(::core::clone::Clone::clone(__index))),
                #sub::Replace(__term), #ix::#is_first => #result::Err(::core::clone::Clone::clone(__term)),
                #sub::Replace(_), #ix::#is_next #field => #result::Ok(::core::clone::Clone::clone(__index)),
                #sub::Lift(_), #ix::#is_first => #result::Ok(#ix::#first()),
                #sub::Lift(__inner), #ix::#is_next #field => {
                    __inner.image(__index).map(#ix::#next).map_err(|__term| __term.weaken())
                }
            }
        };
        let cases = matching::expand_with(cases, &[&substitution, index], paths);
        quote! {
            #(#errors)*
            #declaration

            #cfg
            #[allow(dead_code, clippy::all, clippy::pedantic)]
            const _: () = {
                impl<__G, __H> #sub<__G, __H> {
                    /// The variable that takes the place of `__index`, or else the term.
                    fn image<#(#others),*>(&self, __index: &#ix<__G, #(#others),*>) -> #image {
                        #cases
                    }
                }

                impl<__G, #(#others),*> #tm<__G, #(#others),*> {
                    /// The same term under one more binder.
                    #vis fn weaken<#(#bound),*>(&self) -> #tm<#longer_g, #(#others),*> {
                        self.#apply(&#sub::Shift())
                    }
                }

                impl<__G, #(#bound,)* #(#others),*> #tm<#longer_g, #(#others),*> {
                    /// The term with `value` in place of its innermost variable.
                    #vis fn substitute(&self, value: &#tm<__G, #(#of_here),*>) -> #tm<__G, #(#others),*> {
                        self.#apply(&#sub::Replace(::core::clone::Clone::clone(value)))
                    }
                }
            };
        }
    }

    /// The method that applies a substitution, for the type at `start` and each that it leads to.
    fn traversals(&self, start: usize) -> Result<Vec<(usize, TokenStream)>> {
        let (public, (sub, apply)) = (&self.paths.public, self.names());
        let (mut reached, mut traversals) = (vec![start], Vec::new());
        while let Some(&position) = reached.get(traversals.len()) {
            let gadt = &self.gadts[position];
            let arms = gadt
                .variants
                .iter()
                .map(|it| self.arm(gadt, it, &mut reached));
            let arms = arms.collect::<Result<TokenStream>>()?;
            let body = gadt.opened(quote!(self), |node| Gadt::matched(node, arms), self.paths);
            let (cfg, name) = (self.term.attrs_named("cfg"), &gadt.name);
            let others = numbered("__T", gadt.indices.len() - 1);
            // The new environment grows under each binder, so it is hidden.
            let traversal = quote! {
                #cfg
                impl<__G, #(#others),*> #name<__G, #(#others),*> {
                    fn #apply<__H>(&self, __sub: &#sub<__G, __H>) -> #name<__H, #(#others),*> {
                        #public::hide::<__H, _>(|__target| #body)
                    }
                }
            };
            traversals.push((position, traversal));
        }
        Ok(traversals)
    }

    /// Rebuilds a stored variant in the new environment. The types of its fields go into `reached`.
    fn arm(&self, gadt: &Gadt, variant: &Variant, reached: &mut Vec<usize>) -> Result<TokenStream> {
        let (public, (sub, apply)) = (&self.paths.public, self.names());
        let (ty, name, rebuilder) = (&gadt.name, &variant.name, variant.rebuilder());
        let Some(env) = variable_in(variant, &variant.result[0]) else {
            let message = "substitution changes the environment, so this variant must allow any";
            return Err(Error::new_spanned(&variant.result[0], message));
        };
        let (mut image, mut refused) = (None, None);
        let mut leaf = |part: &Part, source: TokenStream| {
            if !mentions(&part.ty, env) {
                return part.cloned(source);
            }
            let found = declared(self.gadts, part);
            match found.and_then(|(position, inner)| Some((position, self.binders(inner, env)?))) {
                Some((position, 0)) if position == self.index && variant.is_variable => {
                    image = Some(quote!(__sub.image(#source)));
                    quote!(__index)
                }
                Some((position, binders)) if position != self.index => {
                    if !reached.contains(&position) {
                        reached.push(position);
                    }
                    let lift = |inner, _| quote!(#sub::Lift(#inner));
                    let lifted =
                        (0..binders).fold(quote!(::core::clone::Clone::clone(&__sub)), lift);
                    quote!((#source).#apply(&#lifted))
                }
                _ => refused.insert(part.ty.clone()).to_token_stream(),
            }
        };
        let stored = numbered("__field", variant.fields.len());
        let fields = variant.fields.iter().zip(&stored);
        let fields = fields.map(|(field, stored)| field.part.copied(quote!(#stored), &mut leaf));
        let mut rebuilt = quote!(#ty::#rebuilder(#(#fields),*));
        if let Some(ty) = refused {
            let message = format!(
                "substitution cannot reach the variables in this field: `{env}`, perhaps under \
                 binders, must be the first index of a term that is declared in the same `gadt!`"
            );
            return Err(Error::new_spanned(ty, message));
        }
        if let Some(image) = image {
            rebuilt = quote!(#image.map_or_else(|__term| __term, |__index| #rebuilt));
        }
        let others = numbered("__index", gadt.indices.len() - 1);
        Ok(quote! {
            __Stored::#name(__result, #(#stored),*) => {
                #[allow(unused_parens)]
                let (__env #(, #others)*) = #public::Same::split(__result.then(__indices));
                let __sub = __sub.cast(__env.flip(), __target);
                #rebuilt.cast(__target.flip(), #(#others),*)
            }
        })
    }

    /// By how many binders `inner` is longer than `env`, if it extends it.
    fn binders(&self, inner: &Type, env: &Ident) -> Option<usize> {
        match is_variable(inner, env) {
            true => Some(0),
            false => Some(1 + self.binders(decompose(inner).1.get(self.tail)?, env)?),
        }
    }
}
