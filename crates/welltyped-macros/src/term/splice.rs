//! `#x` and `#(expression)`: Rust inside a term.
//!
//! Where the Rust names an object variable, it runs in the current environment, and gets that
//! variable as a term. There `#y` and `term! { … }` give terms of the same environment.

use super::source::spliced;
use super::{Expander, Result, here, local, parse, with_stack};
use proc_macro2::{Group, Ident, Spacing, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use welltyped_syntax::Span;

fn is_mark(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(mark)) if mark.as_char() == wanted)
}

fn is_joint(token: Option<&TokenTree>) -> bool {
    matches!(token, Some(TokenTree::Punct(mark)) if mark.spacing() == Spacing::Joint)
}

/// Collects the words that could be Rust variables: not fields, labels, macros or parts of paths.
fn variables_in(tokens: TokenStream, found: &mut Vec<Ident>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    for (at, token) in tokens.iter().enumerate() {
        let (before, next) = (|by| tokens.get(at.checked_sub(by)?), tokens.get(at + 1));
        let is_part = is_mark(before(1), '.') && !is_mark(before(2), '.')
            || is_mark(before(1), ':') && is_mark(before(2), ':')
            || is_mark(next, ':')
            || is_mark(next, '!') && !is_joint(next);
        match token {
            TokenTree::Group(group) => with_stack(|| variables_in(group.stream(), found)),
            TokenTree::Ident(word) if !is_part => found.push(word.clone()),
            _ => {}
        }
    }
}

fn has_splice(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => with_stack(|| has_splice(group.stream())),
        other => is_mark(Some(&other), '#'),
    })
}

/// If `tokens` end in `term!` or `path::term!`, how many come before that.
fn before_term_macro(tokens: &[TokenTree]) -> Option<usize> {
    let [path @ .., TokenTree::Ident(name), bang] = tokens else {
        return None;
    };
    let mut path = path;
    while let [rest @ .., first, second] = path
        && is_mark(Some(first), ':')
        && is_mark(Some(second), ':')
    {
        path = match rest {
            [rest @ .., TokenTree::Ident(_)] => rest,
            _ => rest,
        };
    }
    (name == "term" && is_mark(Some(bang), '!')).then_some(path.len())
}

impl Expander<'_> {
    pub(super) fn splice(&mut self, span: Span, rust: TokenStream) -> Result<TokenStream> {
        let mut words = Vec::new();
        variables_in(rust.clone(), &mut words);
        let (here, mut named) = (here(), Vec::<(Ident, usize)>::new());
        for word in words {
            let variable = self.names.find(&word.unraw().to_string());
            if let Some(variable) =
                variable.filter(|it| named.iter().all(|(_, seen)| *seen != it.position))
            {
                named.push((word, variable.position));
            }
        }
        let inserted = self.scoped(|this| {
            // A quote has no environment with a name until some Rust in it needs one.
            let is_nameless = this.names.environments().next().is_none();
            let is_here = !named.is_empty() || is_nameless && has_splice(rust.clone());
            let brand = (is_here && !this.names.environment_has_a_name())
                .then(|| this.names.name_environment());
            let mut terms = Vec::new();
            for (word, position) in &named {
                let read = this.read(span, *position)?;
                let term = this.to_rust(&read);
                terms.push(quote!(let #word = #term;));
            }
            let rust = this.rust(span, rust, is_here)?;
            let inserted = this.insert(span, &rust);
            Ok(match brand {
                Some(brand) => {
                    quote!(__welltyped::splice(&#here, |#brand| { #(#terms)* #inserted }))
                }
                None => quote!({ #(#terms)* #inserted }),
            })
        })?;
        Ok(self.settled(span, inserted))
    }

    /// The term of `expr` in the innermost environment that has a name.
    fn to_rust(&self, expr: &TokenStream) -> TokenStream {
        let variables = self.names.environments().last();
        quote!(__welltyped::term((#variables,), (#expr,)))
    }

    /// Puts in a copy of whatever `rust` gives.
    fn insert(&self, span: Span, rust: &TokenStream) -> TokenStream {
        let (value, (start, end)) = (local("value"), self.source.ends(span));
        let last = quote_spanned!(start=> __welltyped::anywhere(&#value));
        let probe = self.names.environments().fold(last, |next, variables| {
            quote_spanned!(start=> __welltyped::within(#variables, &#value, #next))
        });
        let argument = self.settled_value(span, quote!(#value));
        let copy = quote_spanned!(end=> (#rust).to_owned());
        let insert = quote_spanned!(end=> #probe.insert(#argument));
        quote!({ let #value = #copy; #insert })
    }

    /// The Rust of a splice, with its own `#`s expanded, and if it `is_here` its `term!`s too.
    fn rust(&mut self, span: Span, tokens: TokenStream, is_here: bool) -> Result<TokenStream> {
        let mut done: Vec<TokenTree> = Vec::new();
        for token in tokens {
            if let Some(inner) = spliced(&token).filter(|_| is_mark(done.last(), '#')) {
                done.pop();
                let expr = self.splice(span, inner)?;
                done.extend(self.to_rust(&expr));
                continue;
            }
            let TokenTree::Group(group) = token else {
                done.push(token);
                continue;
            };
            let Some(start) = before_term_macro(&done) else {
                let inner = with_stack(|| self.rust(span, group.stream(), is_here))?;
                let mut rebuilt = Group::new(group.delimiter(), inner);
                rebuilt.set_span(group.span());
                done.push(rebuilt.into());
                continue;
            };
            let (source, parsed) = parse(group.stream())?;
            if is_here && parsed.root.scope.is_none() {
                let outer = self.names.host_splice;
                self.names.host_splice = outer.or(Some(span));
                let expr =
                    Expander::new(&source, &parsed.tree, self.names).expr(parsed.root.body)?;
                self.names.host_splice = outer;
                done.truncate(start);
                done.extend(self.to_rust(&expr));
            } else {
                done.push(group.into());
            }
        }
        Ok(done.into_iter().collect())
    }
}
