//! The macro's tokens as text, with the way back from a place in the text to its token.

use super::with_stack;
use proc_macro2::{
    Delimiter, Group, Ident, Literal, Spacing, Span as RustSpan, TokenStream, TokenTree,
};
use quote::{ToTokens, quote_spanned};
use welltyped_syntax::Span;

/// The first mistake in a term.
pub struct Error {
    ends: (RustSpan, RustSpan),
    message: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn at(span: RustSpan, message: impl Into<String>) -> Self {
        Error {
            ends: (span, span),
            message: message.into(),
        }
    }

    pub fn into_tokens(self) -> TokenStream {
        let (start, end) = self.ends;
        let mut message = Literal::string(&self.message);
        message.set_span(end);
        let message = quote_spanned!(end=> { #message });
        quote_spanned!(start=> ::core::compile_error! #message)
    }
}

#[derive(Default)]
pub struct Source {
    text: String,
    /// Where each token starts in the text.
    tokens: Vec<(u32, RustSpan)>,
    /// The words among them, as Rust gave them.
    words: Vec<(u32, Ident)>,
    /// The Rust after each `#`. The text has its number here.
    splices: Vec<TokenStream>,
}

/// What follows a `#`, if that makes it a splice.
pub fn spliced(token: &TokenTree) -> Option<TokenStream> {
    match token {
        TokenTree::Ident(name) => Some(name.to_token_stream()),
        TokenTree::Group(group) => match group.delimiter() {
            Delimiter::Parenthesis | Delimiter::None => Some(group.stream()),
            Delimiter::Brace => Some(group.to_token_stream()),
            Delimiter::Bracket => None,
        },
        _ => None,
    }
}

impl Source {
    pub fn print(tokens: TokenStream) -> Result<Self> {
        let mut source = Source::default();
        source.stream(tokens)?;
        Ok(source)
    }

    fn stream(&mut self, tokens: TokenStream) -> Result<()> {
        let mut tokens = tokens.into_iter().peekable();
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Group(group) => with_stack(|| self.group(&group))?,
                TokenTree::Ident(word) => self.word(word),
                TokenTree::Literal(literal) => self.push(&format!("{literal} "), literal.span()),
                TokenTree::Punct(pound) if pound.as_char() == '#' => {
                    self.push("#", pound.span());
                    match tokens.peek().map(|next| (spliced(next), next)) {
                        Some((Some(rust), next)) => {
                            self.push(&format!("{} ", self.splices.len()), next.span());
                            self.splices.push(rust);
                            tokens.next();
                        }
                        // The parser knows what to say of an attribute.
                        Some((None, TokenTree::Group(_))) => {}
                        _ => {
                            return Err(Error {
                                ends: (pound.span(), pound.span()),
                                message: "expected a Rust name or `(expression)` after `#`".into(),
                            });
                        }
                    }
                }
                TokenTree::Punct(mark) => match mark.spacing() {
                    Spacing::Joint => self.push(&mark.to_string(), mark.span()),
                    Spacing::Alone => self.push(&format!("{mark} "), mark.span()),
                },
            }
        }
        Ok(())
    }

    fn group(&mut self, group: &Group) -> Result<()> {
        let in_path = |token: TokenTree| match token {
            TokenTree::Punct(mark) => mark.as_char() == ':',
            TokenTree::Ident(_) | TokenTree::Literal(_) => true,
            TokenTree::Group(block) => block.delimiter() == Delimiter::Brace,
        };
        let (open, close) = match group.delimiter() {
            Delimiter::Brace => ("{ ", "} "),
            Delimiter::Bracket => ("[ ", "] "),
            // A fragment from another macro keeps its precedence. Brackets would spoil a path or block.
            Delimiter::None if group.stream().into_iter().all(in_path) => {
                return self.stream(group.stream());
            }
            Delimiter::Parenthesis | Delimiter::None => ("( ", ") "),
        };
        self.push(open, group.span_open());
        self.stream(group.stream())?;
        self.push(close, group.span_close());
        Ok(())
    }

    fn word(&mut self, word: Ident) {
        let text = match word.to_string().trim_start_matches('$') {
            // Text has no modules, but here these start a path to a Rust type.
            root @ ("crate" | "self" | "super" | "Self") => format!("r#{root} "),
            other => format!("{other} "),
        };
        self.words.push((self.text.len() as u32, word.clone()));
        self.push(&text, word.span());
    }

    fn push(&mut self, text: &str, span: RustSpan) {
        self.tokens.push((self.text.len() as u32, span));
        self.text.push_str(text);
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The Rust after the `#` with this number.
    pub fn splice(&self, number: usize) -> TokenStream {
        self.splices[number].clone()
    }

    /// The token that `name` was printed from.
    pub fn ident(&self, name: &welltyped_syntax::Ident) -> Ident {
        let after = self.words.partition_point(|it| it.0 <= name.span.start);
        self.words[after - 1].1.clone()
    }

    /// The spans of the first and the last token of `span`.
    pub fn ends(&self, span: Span) -> (RustSpan, RustSpan) {
        let at = |offset: u32| {
            let after = self.tokens.partition_point(|it| it.0 <= offset);
            (after.checked_sub(1)).map_or_else(RustSpan::call_site, |index| self.tokens[index].1)
        };
        (
            at(span.start),
            at(span.end.saturating_sub(1).max(span.start)),
        )
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error {
            ends: self.ends(span),
            message: message.into(),
        }
    }

    pub fn syntax_error(&self, error: &welltyped_syntax::Error) -> Error {
        match &error.help {
            Some(help) => self.error(error.span, format!("{error}\nhelp: {help}")),
            None => self.error(error.span, error.to_string()),
        }
    }
}
