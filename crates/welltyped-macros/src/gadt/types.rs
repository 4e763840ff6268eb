//! Type variables in types: finding them, replacing them, and lifting proofs over them.
//!
//! This works on tokens, so that it also sees into a type macro such as `HList![A, B]`.

use super::Paths;
use proc_macro2::{Group, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::parse::ParseStream;
use syn::{GenericArgument, Ident, PathArguments, ReturnType, Token, Type, parse_quote};

/// How many holes the kernel's `Form` and `Injective` have.
pub const MAX_VARIABLES: usize = 8;

/// Replaces each name that starts a path with what `replace` gives for it.
pub fn substitute(
    tokens: impl ToTokens,
    replace: &mut dyn FnMut(&Ident) -> Option<TokenStream>,
) -> TokenStream {
    let mut out = TokenStream::new();
    let (mut after_colon, mut qualified) = (false, false);
    for tree in tokens.into_token_stream() {
        let punct = match &tree {
            TokenTree::Punct(punct) => Some((punct.as_char(), punct.spacing())),
            _ => None,
        };
        out.extend(match &tree {
            TokenTree::Ident(name) if !qualified => replace(name).unwrap_or_else(|| quote!(#tree)),
            TokenTree::Group(group) => {
                let mut new = Group::new(group.delimiter(), substitute(group.stream(), replace));
                new.set_span(group.span());
                quote!(#new)
            }
            _ => quote!(#tree),
        });
        qualified = matches!(punct, Some(('\'', _))) || after_colon && punct.is_some();
        after_colon = punct == Some((':', Spacing::Joint));
    }
    out
}

pub fn mentions(tokens: impl ToTokens, variable: &Ident) -> bool {
    let mut found = false;
    substitute(tokens, &mut |name| {
        found |= name == variable;
        None
    });
    found
}

/// The type without the brackets around it, those that `macro_rules!` adds included.
pub fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(paren) => bare(&paren.elem),
        _ => ty,
    }
}

pub fn is_variable(ty: &Type, variable: &Ident) -> bool {
    matches!(bare(ty), Type::Path(path) if path.qself.is_none() && path.path.is_ident(variable))
}

/// The name and the arguments of a type such as `a::Expr<G, T>`, if all its arguments are types.
pub fn application(ty: &Type) -> Option<(&Ident, Vec<Type>)> {
    let Type::Path(path) = bare(ty) else {
        return None;
    };
    let last = path.path.segments.last().filter(|_| path.qself.is_none())?;
    let as_type = |argument: &GenericArgument| match argument {
        GenericArgument::Type(ty) => Some(ty.clone()),
        _ => None,
    };
    let arguments = match &last.arguments {
        PathArguments::None => Vec::new(),
        PathArguments::AngleBracketed(list) => {
            list.args.iter().map(as_type).collect::<Option<_>>()?
        }
        _ => return None,
    };
    Some((&last.ident, arguments))
}

/// The outermost type constructor, as a name that compares, and its arguments.
///
/// A type that cannot be taken apart, such as `&'static str`, is a name with no arguments.
pub fn decompose(ty: &Type) -> (String, Vec<Type>) {
    let parts = match bare(ty) {
        Type::Tuple(tuple) => Some(("()".into(), tuple.elems.iter().cloned().collect())),
        Type::FnPtr(function) => {
            let result = match &function.output {
                ReturnType::Type(_, result) => (**result).clone(),
                ReturnType::Default => parse_quote!(()),
            };
            let params = function.inputs.iter().map(|param| param.ty.clone());
            Some(("fn".into(), params.chain([result]).collect()))
        }
        Type::Macro(call) if call.mac.path.segments.iter().any(|it| it.ident == "HList") => {
            let list = call.mac.parse_body_with(spell_out_list);
            list.ok().map(|list| decompose(&list))
        }
        _ => application(ty).map(|(name, arguments)| (name.to_string(), arguments)),
    };
    parts.unwrap_or_else(|| (bare(ty).to_token_stream().to_string(), Vec::new()))
}

/// The inside of `HList![A, B, ...G]`, as `HCons<A, HCons<B, G>>`.
fn spell_out_list(input: ParseStream) -> syn::Result<Type> {
    if input.is_empty() {
        return Ok(parse_quote!(HNil));
    }
    if input.parse::<Option<Token![...]>>()?.is_some() {
        return input.parse();
    }
    let head: Type = input.parse()?;
    input.parse::<Option<Token![,]>>()?;
    let tail = spell_out_list(input)?;
    Ok(parse_quote!(HCons<#head, #tail>))
}

/// Whether there is an associated type of `variable` in `tokens`: `A::Item` or `<A as Trait>::Item`.
pub fn projects(tokens: impl ToTokens, variable: &Ident) -> bool {
    let trees: Vec<TokenTree> = tokens.into_token_stream().into_iter().collect();
    let is_punct = |tree: &TokenTree, c| matches!(tree, TokenTree::Punct(p) if p.as_char() == c);
    trees.iter().enumerate().any(|(at, tree)| match tree {
        TokenTree::Group(group) => projects(group.stream(), variable),
        TokenTree::Ident(name) if name == variable => {
            trees.get(at + 1).is_some_and(|next| is_punct(next, ':'))
        }
        TokenTree::Ident(name) if name == "as" => {
            // The subject is all that lies between here and the bracket that is still open.
            let mut open = 0;
            let subject = trees[..at].iter().rev().take_while(|tree| {
                open += i32::from(is_punct(tree, '<')) - i32::from(is_punct(tree, '>'));
                open <= 0
            });
            subject.into_iter().any(|tree| mentions(tree, variable))
        }
        _ => false,
    })
}

/// A type variable, with an expression that proves its old name the same as its new one.
pub struct Renaming<'a> {
    pub variable: &'a Ident,
    pub proof: TokenStream,
}

/// An expression that proves `ty` the same before and after its variables are renamed.
pub fn lifted(ty: &Type, renamings: &[Renaming], paths: &Paths) -> TokenStream {
    let Paths { public, hidden, .. } = paths;
    let used = Vec::from_iter(renamings.iter().filter(|r| mentions(ty, r.variable)));
    match used[..] {
        [] => return quote!(#public::Same::<#ty, #ty>::REFL),
        [only] if is_variable(ty, only.variable) => return only.proof.clone(),
        _ => {}
    }
    let (holes, proofs): (Vec<_>, Vec<_>) = (0..MAX_VARIABLES)
        .map(|hole| match used.get(hole) {
            Some(renaming) => (renaming.variable.clone(), renaming.proof.clone()),
            None => (
                format_ident!("__Hole{hole}"),
                quote!(#public::Same::<(), ()>::REFL),
            ),
        })
        .unzip();
    let form = quote! {{
        struct __Form;
        impl #hidden::Form for __Form {
            type Of<#(#holes),*> = #ty;
        }
        ::core::marker::PhantomData::<__Form>
    }};
    quote!(#hidden::lift(#form, (#(#proofs),*)))
}
