//! `match_term!` and `rules!`: quoted patterns whose holes bind Rust variables.
//!
//! Each pattern is expanded as a term with holes, so rustc checks it and infers the holes' types.

use super::arms::{self, Arm};
use super::names::{Kind, Names};
use super::source::{Error, Source};
use super::{Expander, Result, here, local};
use proc_macro2::{Delimiter, Group, Ident, Span as RustSpan, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use welltyped_syntax::{Child, ExprId, ExprKind, Hole, Options, PatKind, Tree};

/// A hole that has a name.
pub struct NamedHole {
    hole: ExprId,
    name: Ident,
    /// Takes what it binds out of `found`.
    value: TokenStream,
}

fn braces(token: &TokenTree) -> Option<&Group> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Some(group),
        _ => None,
    }
}

/// `subject { arms }`.
pub fn match_term(library: &TokenStream, tokens: &[TokenTree]) -> Result<TokenStream> {
    let parts = tokens
        .split_last()
        .filter(|(_, subject)| !subject.is_empty());
    let Some((Some(arms), subject)) = parts.map(|(last, subject)| (braces(last), subject)) else {
        let message = "expected a term and its arms: `match_term!(term { ~x * 1 => …, _ => … })`";
        return Err(Error::at(RustSpan::call_site(), message));
    };
    let message = "this match needs a last arm `_ => …`, since no patterns cover all terms";
    let missed = Err(Error::at(subject[0].span(), message));
    let (arms, subject) = (
        arms::split(arms.stream(), arms.span_close())?,
        quote!(&(#(#subject)*)),
    );
    select(library, &subject, &arms, missed)
}

/// `move Type { arms } …`.
pub fn rules(library: &TokenStream, tokens: &[TokenTree]) -> Result<TokenStream> {
    let (capture, tokens) = match tokens {
        [TokenTree::Ident(word), rest @ ..] if word == "move" => (Some(word), rest),
        _ => (None, tokens),
    };
    let (mut rules, term) = (quote!(#library::Rules::new()), local("term"));
    for group in tokens.split_inclusive(|token| braces(token).is_some()) {
        let (ty, arms) = match group {
            [ty @ .., last] if let (Some(arms), [_, ..]) = (braces(last), ty) => (ty, arms),
            _ => {
                let message = "expected a type or `_`, and its rules: `i64 { ~x * 1 => x }`";
                return Err(Error::at(group[0].span(), message));
            }
        };
        let mut arms = arms::split(arms.stream(), arms.span_close())?;
        for Arm { body, .. } in &mut arms {
            let span = body
                .clone()
                .into_iter()
                .next()
                .map_or_else(RustSpan::call_site, |it| it.span());
            *body = quote_spanned!(span=> __welltyped::Replacement::replacing(#body, #term));
        }
        let rule = select(
            library,
            &quote!(#term),
            &arms,
            Ok(quote!(__welltyped::Option::None)),
        )?;
        rules.extend(match ty {
            [TokenTree::Ident(any)] if any == "_" => quote!(.on_any(#capture |#term| #rule)),
            _ => quote!(.on::<#(#ty)*>(#capture |#term| #rule)),
        });
    }
    Ok(rules)
}

/// The first of `arms` that applies to `term`, or else `missed`.
fn select(
    library: &TokenStream,
    term: &TokenStream,
    arms: &[Arm],
    missed: Result<TokenStream>,
) -> Result<TokenStream> {
    let (subject, mut rest) = (local("subject"), missed);
    let (mut tried, mut is_total) = (Vec::new(), false);
    for Arm {
        patterns,
        guard,
        body,
    } in arms
    {
        for pattern in patterns {
            if is_total {
                return Err(Error::at(
                    pattern[0].span(),
                    "this pattern comes after the arm `_`",
                ));
            }
            match &pattern[..] {
                [TokenTree::Ident(any)] if any == "_" && guard.is_none() => {
                    (rest, is_total) = (Ok(body.clone()), true);
                }
                [TokenTree::Ident(any)] if any == "_" => {
                    tried.push((quote!(()), quote!(_ if #guard => #body)));
                }
                _ => {
                    let (found, binding, mut tests) = attempt(library, pattern)?;
                    tests.extend(guard.iter().map(|guard| quote!((#guard))));
                    let guard = (!tests.is_empty()).then(|| quote!(if #(#tests)&&*));
                    tried.push((
                        found,
                        quote!(__welltyped::Option::Some(#binding) #guard => #body),
                    ));
                }
            }
        }
    }
    let arms = tried.iter().rev().fold(
        rest?,
        |rest, (found, arm)| quote!(match #found { #arm, _ => #rest }),
    );
    Ok(quote!({ let #subject = __welltyped::subject(#term); #arms }))
}

/// Whether the pattern is sure to miss a variable or a constant, and so need not be built for one.
fn has_parts(tree: &Tree, pattern: ExprId) -> bool {
    match &tree[pattern].kind {
        ExprKind::Block(block) if block.stmts.is_empty() && block.items.is_empty() => {
            block.result.is_some_and(|result| has_parts(tree, result))
        }
        ExprKind::Unary { .. } | ExprKind::Binary { .. } | ExprKind::If { .. } => true,
        _ => false,
    }
}

/// What gives the holes of a pattern, the Rust pattern that binds them, and what must hold of them.
fn attempt(
    library: &TokenStream,
    pattern: &[TokenTree],
) -> Result<(TokenStream, TokenStream, Vec<TokenStream>)> {
    let mut text = Group::new(Delimiter::Brace, pattern.iter().cloned().collect());
    text.set_span(pattern[pattern.len() - 1].span());
    let source = Source::print(quote!(quote #text => ()))?;
    let parsed = Options::MACRO.parse_arms(source.text());
    let parsed = parsed.map_err(|error| source.syntax_error(&error))?;
    let PatKind::Quote { body, .. } = parsed.tree[parsed.root[0].pattern].kind else {
        unreachable!("the source is one quoted pattern");
    };
    let mut names = Names::new(library.clone());
    let variables = names.name_environment();
    let mut expander = Expander::new(&source, &parsed.tree, &mut names);
    expander.term_holes = Some(Vec::new());
    let text = expander.expr(body)?;
    let term_holes = expander.term_holes.take().unwrap_or_default();

    // A name that is written twice stands for equal terms.
    let (mut bound, mut tests) = (Vec::new(), Vec::new());
    for (at, NamedHole { name, .. }) in term_holes.iter().enumerate() {
        let mut own = name.clone();
        if term_holes[..at].iter().any(|it| it.name == *name) {
            own = names.fresh("again");
            tests.push(quote_spanned!(name.span()=> #name == #own));
        }
        bound.push(own);
    }
    let (here, subject, types, found) = (here(), local("subject"), local("types"), local("found"));
    let (tokens, open, count) = (names.type_tokens(), names.leave_open(), term_holes.len());
    let has_parts = has_parts(&parsed.tree, body);
    let values = term_holes.iter().map(|named| &named.value);
    let found = super::quietly(&quote! {
        #tokens
        let (#variables, #types) = (#subject.variables(), #subject.types());
        let #here = #variables.here();
        let #found = match #subject.is_leaf() && #has_parts {
            true => __welltyped::Option::None,
            false => __welltyped::find(&#subject, #count, #types.pattern(), (#text,)),
        };
        let #found = #found.and_then(|#found| __welltyped::Option::Some((#(#values?,)*)));
        #open
        #found
    });
    Ok((found, quote!((#(#bound,)*)), tests))
}

impl Expander<'_> {
    /// Whether a struct pattern binds variables in an order that only its declaration knows.
    fn binds_fields(&self) -> bool {
        let binds = |pattern| {
            let mut parts = self.tree.descendants(Child::Pat(pattern));
            parts.any(|it| matches!(it, Child::Pat(it) if matches!(self.tree[it].kind, PatKind::Name { .. })))
        };
        let mut around = self.names.own_binders().filter_map(|it| it.pattern);
        around.any(|pattern| {
            self.tree
                .descendants(Child::Pat(pattern))
                .any(|part| match part {
                    Child::Pat(part)
                        if let PatKind::Struct { fields, .. } = &self.tree[part].kind =>
                    {
                        fields.iter().filter(|field| binds(field.pattern)).count() > 1
                    }
                    _ => false,
                })
        })
    }

    /// A hole in a pattern for a `Term`.
    pub(super) fn term_hole(&mut self, id: ExprId, hole: &Hole) -> Result<TokenStream> {
        let (span, literal) = (self.tree[id].span, hole.literal);
        if self.term_holes.is_none() {
            return self.fail(span, "this hole is outside its pattern's quote");
        } else if !self.names.quotes.is_empty() {
            return self.fail(
                span,
                "a hole cannot be inside a quote here\nhelp: match the whole quote",
            );
        } else if hole.name.is_some() && !literal && self.binds_fields() {
            let message = "a hole cannot be under a struct pattern that binds several fields\n\
                help: bind the whole struct, or open the term and match on its `Node`";
            return self.fail(span, message);
        }
        let ty = match hole.name {
            Some(_) => self.names.inferred(),
            None => self.names.undecided(),
        };
        let mut statements = self.hole_type(id, hole, &ty)?;
        let tokens = self.binder_types(hole.name.is_some() && !literal, &mut statements);
        let (binders, mut index) = (Vec::from_iter(self.names.own_binders()), None);
        if let (Some(name), Some(term_holes)) = (&hole.name, &mut self.term_holes) {
            // An expression may be expanded twice.
            let at = term_holes
                .iter()
                .position(|it| it.hole == id)
                .unwrap_or(term_holes.len());
            let (found, types, name) = (local("found"), local("types"), self.source.ident(name));
            let mut variables = self.names.environments().next().to_token_stream();
            let value = if literal {
                quote!(#found.literal(#at, #variables, #ty))
            } else {
                for (binder, token) in binders.iter().zip(&tokens).rev() {
                    variables.extend(match binder.kind {
                        Kind::Mutable => quote!(.under_mut(#token)),
                        _ => quote!(.under(#token)),
                    });
                }
                quote!(#found.term(#at, &#variables, #types.hole(#ty).rep()))
            };
            let named = NamedHole {
                hole: id,
                name,
                value,
            };
            term_holes.splice(at..term_holes.len().min(at + 1), [named]);
            index = Some(at);
        }
        Ok(self.hole_call(span, &statements, &ty, index, literal))
    }
}
