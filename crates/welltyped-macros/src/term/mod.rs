//! `term!`: the grammar of text, expanded to calls of the library's `expansion` module.
//!
//! The tokens are printed as text and parsed by `welltyped-syntax`. This module resolves names,
//! and checks stages, mutability and the coverage of patterns. Of types it knows only the names in
//! the environments of code. The rest is rustc's to check.
//! Each call carries the spans of what it came from, so that rustc's errors land there.

mod arms;
mod block;
mod call;
mod code_call;
mod code_pattern;
mod coerce;
mod constructor;
mod control;
mod coverage;
mod expr;
mod flow;
mod matching;
mod names;
mod pattern;
mod place;
mod quote;
mod shape;
mod source;
mod splice;
mod types;
mod unquote;
mod variable;

use ::quote::{quote, quote_spanned};
use names::{Kind, Names};
use proc_macro2::{Delimiter, Group, Ident, Span as RustSpan, TokenStream, TokenTree};
use source::{Error, Result, Source};
use std::collections::HashMap;
use welltyped_syntax::{OpenTerm, Options, Parsed, PatId, Scope, Span, Tree};

/// Expands `$crate` followed by the input of `body`.
fn expand_with(
    input: TokenStream,
    body: impl FnOnce(&TokenStream, &[TokenTree]) -> Result<TokenStream>,
) -> TokenStream {
    let mut tokens = input.into_iter();
    let library = tokens.next().into_iter().collect();
    // rustc gives a failed expression a type that fits anywhere, so no errors follow from it.
    let expanded = body(&library, &Vec::from_iter(tokens)).unwrap_or_else(Error::into_tokens);
    quote!({
        #[allow(unused_imports)]
        use #library::expansion::{self as __welltyped, Lent as _};
        #expanded
    })
}

pub fn expand(input: TokenStream) -> TokenStream {
    expand_with(input, whole_term)
}

pub fn expand_match(input: TokenStream) -> TokenStream {
    expand_with(input, matching::match_term)
}

pub fn expand_rules(input: TokenStream) -> TokenStream {
    expand_with(input, matching::rules)
}

/// The expansion has the user's spans, so lints would take it for theirs.
fn quietly(statements: &TokenStream) -> TokenStream {
    quote!({
        #[allow(unused, unused_qualifications, irrefutable_let_patterns, nonstandard_style)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        { #statements }
    })
}

fn whole_term(library: &TokenStream, tokens: &[TokenTree]) -> Result<TokenStream> {
    let (source, parsed) = parse(tokens.iter().cloned().collect())?;
    let mut names = Names::new(library.clone());
    let mut expander = Expander::new(&source, &parsed.tree, &mut names);
    let (declarations, variables) = expander.header(parsed.root.scope.as_ref())?;
    let (here, body) = (here(), expander.expr(parsed.root.body)?);
    let (tokens, open) = (names.type_tokens(), names.leave_open());
    let mut term = quote!(__welltyped::term((#variables,), (#body,)));
    if !open.is_empty() {
        term =
            quote!(__welltyped::with_witnesses(#variables, __welltyped::first(#term, { #open })));
    }
    Ok(quietly(&quote! {
        #declarations
        #tokens
        let #here = (#variables).here();
        #term
    }))
}

fn parse(tokens: TokenStream) -> Result<(Source, Parsed<OpenTerm>)> {
    let source = Source::print(tokens)?;
    let parsed = Options::MACRO.parse_open(source.text());
    let parsed = parsed.map_err(|error| source.syntax_error(&error))?;
    Ok((source, parsed))
}

/// A Rust variable of the expansion's own, which a splice cannot see.
fn local(name: &str) -> Ident {
    Ident::new(&format!("__{name}"), RustSpan::mixed_site())
}

/// The Rust variable that holds the current environment. Each binder shadows it.
fn here() -> Ident {
    local("here")
}

/// Runs one level of a recursion, on a fresh stack segment if this one is nearly used up.
fn with_stack<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 2 << 20, level)
}

/// Expands one parsed source. A `term!` inside a splice has its own, with the same names.
struct Expander<'a> {
    source: &'a Source,
    tree: &'a Tree,
    names: &'a mut Names,
    /// Where rustc is to confirm that a match names every variant.
    complete: HashMap<PatId, coverage::Complete>,
    flow: flow::Flow,
    /// The code patterns around this place.
    holes: Vec<code_pattern::Holes>,
    /// The named holes so far, if the source is a pattern for a `Term`.
    term_holes: Option<Vec<matching::NamedHole>>,
}

impl<'a> Expander<'a> {
    fn new(source: &'a Source, tree: &'a Tree, names: &'a mut Names) -> Self {
        Expander {
            source,
            tree,
            names,
            complete: HashMap::new(),
            flow: flow::Flow::default(),
            holes: Vec::new(),
            term_holes: None,
        }
    }

    /// Declares the header's variables, and gives a reference to the environment that they make.
    fn header(&mut self, header: Option<&Scope>) -> Result<(TokenStream, TokenStream)> {
        let rest = match header.map(|header| header.rest) {
            Some(None) => quote!(__welltyped::HNil),
            Some(Some(rest)) => self.ty_or_inferred(rest.ty)?,
            None => quote!(_),
        };
        let outermost = self.names.name_environment();
        let mut declarations = quote!(let #outermost = &__welltyped::variables::<#rest>(););
        let Some(header) = header else {
            return Ok((declarations, quote!(#outermost)));
        };
        let mut variables = outermost;
        self.distinct(header.variables.iter().map(|(name, _)| name), "variable")?;
        // The first variable is the innermost, so the header reads as `HList![…]` does.
        for (name, ty) in header.variables.iter().rev() {
            let (span, shape, ty) = (self.tree[*ty].span, self.shape_of(Some(*ty)), self.ty(*ty)?);
            let variable = self.names.bind(&name.name, Kind::Input);
            variable.shape = shape;
            let (name, variable) = (&name.name, variable.ident.clone());
            declarations.extend(quote!(let #variable = &__welltyped::variable::<#ty>(#name);));
            let variable = self.spanned(span, &variable);
            let input = self.form(span, quote!(input), quote!(#variables, #variable));
            variables = local("inputs");
            declarations.extend(quote!(let #variables = &#input;));
        }
        let whole = self.names.name_environment();
        declarations.extend(quote!(let #whole = #variables;));
        Ok((declarations, self.spanned(header.span, &whole)))
    }

    /// A variable of the expansion, reborrowed at `span`.
    fn spanned(&self, span: Span, variable: &Ident) -> TokenStream {
        let (start, end) = self.source.ends(span);
        let variable = quote_spanned!(end=> (#variable));
        quote_spanned!(start=> &*#variable)
    }

    /// Calls a function of the `expansion` module. The call covers `span`.
    fn form(&self, span: Span, function: TokenStream, arguments: TokenStream) -> TokenStream {
        let (start, end) = self.source.ends(span);
        let function = function.into_iter().map(|mut token| {
            token.set_span(start);
            token
        });
        let mut arguments = Group::new(Delimiter::Parenthesis, arguments);
        arguments.set_span(end);
        let arguments = TokenTree::from(arguments);
        quote_spanned!(start=> __welltyped::#(#function)* #arguments)
    }

    /// An expression whose type rustc works out before it compares it with what is expected, so
    /// that a mismatch is reported at `span` as a whole.
    fn settled(&self, span: Span, expr: TokenStream) -> TokenStream {
        let (start, end) = self.source.ends(span);
        let expr = quote_spanned!(start=> (#expr));
        quote_spanned!(end=> #expr.settled())
    }

    /// A tuple that covers `span` as nearly as one token can.
    fn operands(&self, span: Span, operands: &[TokenStream]) -> TokenStream {
        quote_spanned!(self.source.ends(span).1=> (#(#operands,)*))
    }

    fn fail<T>(&self, span: Span, message: impl Into<String>) -> Result<T> {
        Err(self.source.error(span, message))
    }

    fn distinct<'n>(
        &self,
        names: impl IntoIterator<Item = &'n welltyped_syntax::Ident>,
        what: &str,
    ) -> Result<()> {
        let mut seen = std::collections::HashSet::new();
        let mut names = names.into_iter().filter(|it| it.name != "_");
        match names.find(|it| !seen.insert(&it.name)) {
            Some(again) => self.fail(
                again.span,
                format!("the {what} `{}` is named twice", again.name),
            ),
            None => Ok(()),
        }
    }
}
