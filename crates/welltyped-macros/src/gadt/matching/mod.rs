//! `match_gadt!`: a match that makes the casts which its patterns justify.
//!
//! Rust's trait solver cannot do this, since it does not tell one brand from another. So the macro
//! works on types as they are written: in the head of the match, and in the declarations.
//!
//! 1. It fetches each declaration that a pattern names. `gadt!` leaves a macro beside each type, under
//!    the name of its node, which calls this one again with the declaration added.
//! 2. [`tree`] turns the arms into nested calls of `open`.
//! 3. [`unify`] solves the equations that the patterns of an arm give, and writes out the proofs.
//! 4. [`leaf`] casts with those: what the arm uses on the way in, and what it gives on the way out.
//!
//! As with `gadt!`, rustc checks every proof, so none of this is trusted.

mod leaf;
mod pattern;
mod row;
mod tree;
mod unify;

use super::Paths;
use super::check::{Gadt, check};
use super::open::view_name;
use super::types::is_variable;
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use std::sync::atomic::{AtomicUsize, Ordering};
use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, Ident, Pat, Path, Result, Token, Type, Visibility};

/// `subject: Type, … => Result { arms }`
struct Match {
    subjects: Vec<(Expr, Option<Type>)>,
    result: Option<Type>,
    arms: Vec<Arm>,
}

struct Arm {
    patterns: Vec<Pat>,
    guard: Option<Expr>,
    body: Expr,
}

/// Why there is no expansion yet.
enum Stop {
    /// The declaration of this type has to be fetched.
    Fetch(Path),
    /// No arm covers these variants.
    Uncovered(String),
    Error(Error),
}

/// The macro that hands `match_gadt!` the declaration of `gadt`, which is one of `all`.
pub fn describe(gadt: &Gadt, all: &[Gadt], paths: &Paths) -> TokenStream {
    // An exported macro lands in the crate's root, where two types of one name would meet.
    static DECLARED: AtomicUsize = AtomicUsize::new(0);
    let Gadt {
        vis, name, indices, ..
    } = gadt;
    let number = DECLARED.fetch_add(1, Ordering::Relaxed);
    let unique = format_ident!("__gadt_{}_{number}", name, span = Span::call_site());
    // A crate of procedural macros may export nothing else.
    let (exported, unexported) = match vis {
        Visibility::Public(_) => (quote!(not(proc_macro)), quote!(pub(crate))),
        _ => (quote!(false), quote!(#vis)),
    };

    let variants = gadt.variants.iter().map(|variant| {
        let variables = variant.variables.iter().map(|variable| &variable.name);
        let fields = variant.fields.iter().map(|field| {
            let (label, ty) = (field.name.iter(), &field.part.ty);
            // The brackets tell a `gadt!` type with no index from a plain enum.
            let is_own = |name: &Ident| variant.variables.iter().any(|it| it.name == *name);
            let mut names = all.iter().map(|it| &it.name);
            match names.find(|&name| is_variable(ty, name) && !is_own(name)) {
                Some(name) => quote!(#(#label:)* #name<>),
                None => quote!(#(#label:)* #ty),
            }
        });
        let fields = match variant.has_field_names {
            true => quote!({ #(#fields),* }),
            false => quote!((#(#fields),*)),
        };
        let (variant, result) = (&variant.name, &variant.result);
        quote!(#variant<#(#variables),*> #fields -> #name<#(#result),*>)
    });
    let (cfg, non_exhaustive) = (gadt.attrs_named("cfg"), gadt.attrs_named("non_exhaustive"));
    let (root, mut view) = (&paths.root, view_name(gadt));
    // Lints about unused names pass over what a macro of another crate wrote.
    view.set_span(Span::call_site());
    quote! {
        #cfg
        #[cfg_attr(#exported, macro_export, allow(non_local_definitions))]
        #[doc(hidden)]
        macro_rules! #unique {
            ($($input:tt)*) => {
                #root::gadt::expand_match! {
                    #root; { #non_exhaustive enum #name<#(#indices),*> { #(#variants),* } } $($input)*
                }
            };
        }

        #cfg
        #[cfg(#exported)]
        #[doc(hidden)]
        pub use #unique as #view;

        #cfg
        #[cfg(not(#exported))]
        #unexported use #unique as #view;
    }
}

/// Expands `$crate; fetched…; match`, where each fetched type is `{ declaration } (path)`.
pub fn expand(input: TokenStream) -> TokenStream {
    let expand = |input: ParseStream| {
        let paths = Paths::new(&input.parse::<TokenTree>()?);
        input.parse::<Token![;]>()?;
        let again: TokenStream = input.fork().parse()?;
        let mut fetched = Vec::new();
        while input.parse::<Option<Token![;]>>()?.is_none() {
            let (declaration, path): (Group, Group) = (input.parse()?, input.parse()?);
            let (gadt, _) = check(syn::parse2(declaration.stream())?);
            fetched.push((syn::parse2(path.stream())?, gadt));
        }
        let known = fetched.iter().map(|(path, gadt)| (Path::clone(path), gadt));
        Ok(
            match tree::expand(&input.parse()?, known.collect(), &paths) {
                Err(Stop::Fetch(path)) => {
                    let node = node_path(&path);
                    quote!(#node! { (#path) #again })
                }
                outcome => outcome.unwrap_or_else(Stop::into_compile_error),
            },
        )
    };
    syn::parse::Parser::parse2(expand, input).unwrap_or_else(Error::into_compile_error)
}

/// Expands a match whose types are all among `gadts`.
pub fn expand_with(input: TokenStream, gadts: &[&Gadt], paths: &Paths) -> TokenStream {
    let known = gadts.iter().map(|&gadt| (gadt.name.clone().into(), gadt));
    let input = syn::parse2(input).map_err(Stop::Error);
    let outcome = input.and_then(|input| tree::expand(&input, known.collect(), paths));
    outcome.unwrap_or_else(Stop::into_compile_error)
}

/// `a::ExprNode`, for `a::Expr`.
fn node_path(path: &Path) -> Path {
    let mut node = path.clone();
    if let Some(last) = node.segments.last_mut() {
        *last = format_ident!("{}Node", last.ident).into();
    }
    node
}

impl Stop {
    fn into_compile_error(self) -> TokenStream {
        let message = match self {
            Stop::Error(error) => return error.into_compile_error(),
            Stop::Uncovered(case) => format!("this match has no arm for {case}"),
            Stop::Fetch(path) => format!("`{}` is not a `gadt!` type", path.to_token_stream()),
        };
        quote!(::core::compile_error!(#message))
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Error(error)
    }
}

impl Parse for Match {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut subjects = Vec::new();
        while subjects.is_empty() || input.parse::<Option<Token![,]>>()?.is_some() {
            let subject = Expr::parse_without_eager_brace(input)?;
            let colon = input.parse::<Option<Token![:]>>()?;
            subjects.push((subject, colon.map(|_| input.parse()).transpose()?));
        }
        let arrow = input.parse::<Option<Token![=>]>>()?;
        let result = arrow.map(|_| input.parse()).transpose()?;
        let body;
        syn::braced!(body in input);
        let mut arms = Vec::new();
        while !body.is_empty() {
            arms.push(body.parse()?);
        }
        Ok(Match {
            subjects,
            result,
            arms,
        })
    }
}

impl Parse for Arm {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut patterns = Vec::new();
        while patterns.is_empty() || input.parse::<Option<Token![,]>>()?.is_some() {
            patterns.push(Pat::parse_multi_with_leading_vert(input)?);
        }
        let guard = input.parse::<Option<Token![if]>>()?;
        let guard = guard.map(|_| input.parse()).transpose()?;
        input.parse::<Token![=>]>()?;
        let body = Expr::parse_with_earlier_boundary_rule(input)?;
        input.parse::<Option<Token![,]>>()?;
        Ok(Arm {
            patterns,
            guard,
            body,
        })
    }
}
