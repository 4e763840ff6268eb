//! Text to tokens, with brackets paired.

mod foreign;
pub(crate) mod number;
pub(crate) mod string;
mod token;

use unicode_ident::{is_xid_continue, is_xid_start};

pub(crate) use foreign::absent_keyword;
pub(crate) use token::{Kind, Token};

use crate::error::{Error, Result};
use crate::{MAX_NESTING, MAX_SOURCE_BYTES, Span};

pub(crate) struct Tokens {
    /// Ends with [`Kind::End`].
    pub tokens: Vec<Token>,
    /// The error for a bracket left open. Only the parser can tell whether more input would mend it.
    pub unclosed: Option<Box<Error>>,
}

pub(crate) fn tokenize(source: &str) -> Result<Tokens> {
    if source.len() > MAX_SOURCE_BYTES {
        let (length, limit) = (source.len(), MAX_SOURCE_BYTES >> 20);
        let message = format!("the source is {length} bytes long, past the limit of {limit} MiB");
        return Err(Error::limit(Span::default(), message));
    }
    let mut tokens: Vec<Token> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let mut at = preamble_length(source);
    while at < source.len() {
        let after_dot = tokens.last().is_some_and(|token| token.kind == Kind::Dot);
        let (kind, length) = scan(source, at, after_dot)?;
        let span = Span::new(at..at + length);
        at += length;
        if matches!(kind, Kind::Space | Kind::LineComment | Kind::BlockComment) {
            continue;
        }
        if kind.closer().is_some() {
            if open.len() == MAX_NESTING {
                return Err(Error::too_deep(span));
            }
            open.push(tokens.len());
        } else if let Some(symbol) = kind.closing_symbol() {
            let Some(opener) = open.pop() else {
                return Err(Error::syntax(
                    span,
                    format!("this `{symbol}` closes nothing"),
                ));
            };
            if tokens[opener].kind.closer() != Some(kind) {
                return Err(mismatched(source, tokens[opener].span, span));
            }
            tokens[opener].closer = tokens.len() as u32;
        }
        tokens.push(Token {
            kind,
            span,
            closer: 0,
        });
    }
    // The end sits right after the last token, so that an error there shows a line with code on it.
    let end = tokens.last().map_or(0, |token| token.span.end);
    let end = Span { start: end, end };
    let unclosed = open.last().map(|&opener| {
        let span = tokens[opener].span;
        Error::syntax(
            span,
            format!("this `{}` is never closed", &source[span.range()]),
        )
        .with_label(end, "the input ends here")
    });
    tokens.push(Token {
        kind: Kind::End,
        span: end,
        closer: 0,
    });
    Ok(Tokens { tokens, unclosed })
}

fn mismatched(source: &str, opener: Span, closer: Span) -> Box<Error> {
    let (open, close) = (&source[opener.range()], &source[closer.range()]);
    Error::syntax(
        opener,
        format!("this `{open}` is still open at a `{close}`"),
    )
    .with_label(closer, &format!("this does not close `{open}`"))
}

/// The length of any byte-order mark and shebang line.
fn preamble_length(source: &str) -> usize {
    let text = source.strip_prefix('\u{feff}').unwrap_or(source);
    let shebang = text.starts_with("#!") && !text.starts_with("#![");
    source.len() - text.len() + if shebang { line_length(text) } else { 0 }
}

/// The kind and length of the token that starts at `at`.
fn scan(source: &str, at: usize, after_dot: bool) -> Result<(Kind, usize)> {
    let rest = &source[at..];
    let Some((kind, recognised)) = Kind::at_start(rest) else {
        return word(source, at);
    };
    let length = match kind {
        Kind::LineComment => line_length(rest),
        Kind::BlockComment => comment_length(rest).ok_or_else(|| {
            Error::syntax(Span::new(at..at + 2), "this comment is never closed")
                .with_help("comments nest, so each `/*` needs its own `*/`")
                .ended_early(true)
        })?,
        // In `pair.0.1` the numbers are two positions and not one float.
        Kind::Number if after_dot => word_length(rest),
        Kind::Number => number::length(rest),
        Kind::Str => string::length(rest, at)?,
        Kind::RawStr => string::raw_length(rest, at)?,
        _ => recognised,
    };
    Ok((kind, length))
}

fn word(source: &str, at: usize) -> Result<(Kind, usize)> {
    let rest = &source[at..];
    if let Some(raw) = rest.strip_prefix("r#").filter(|raw| starts_word(raw)) {
        let length = word_length(raw);
        if &raw[..length] == "_" {
            return Err(Error::syntax(
                Span::new(at..at + 3),
                "`_` cannot be a raw identifier",
            ));
        }
        return Ok((Kind::Ident, 2 + length));
    }
    if !starts_word(rest) {
        return Err(foreign::stray_character(source, at));
    }
    let (word, after) = rest.split_at(word_length(rest));
    if matches!(word, "b" | "br" | "c" | "cr") && after.starts_with(['"', '\'']) {
        let span = Span::new(at..at + word.len() + 1);
        return Err(
            Error::syntax(span, "this language has no byte or C string literals")
                .with_help("write a plain string, such as \"text\""),
        );
    }
    Ok((Kind::of_word(word), word.len()))
}

/// Whether `text` is one word: a name, a keyword or `_`.
pub fn is_word(text: &str) -> bool {
    starts_word(text) && word_length(text) == text.len()
}

/// Whether `word` needs `r#` before it to be a name.
pub fn is_keyword(word: &str) -> bool {
    Kind::of_word(word) != Kind::Ident
}

fn starts_word(text: &str) -> bool {
    text.starts_with(|c| c == '_' || is_xid_start(c))
}

fn word_length(text: &str) -> usize {
    text.find(|c| !is_xid_continue(c)).unwrap_or(text.len())
}

fn line_length(text: &str) -> usize {
    text.find(['\n', '\r']).unwrap_or(text.len())
}

fn comment_length(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (at, depth) = (at + 2, depth + 1),
            b"*/" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}
