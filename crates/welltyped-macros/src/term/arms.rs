//! Splits the arms of `match_term!`, whose patterns are object code and whose other parts are Rust.

use super::source::{Error, Result};
use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};

pub struct Arm {
    /// The alternatives.
    pub patterns: Vec<Vec<TokenTree>>,
    pub guard: Option<TokenStream>,
    pub body: TokenStream,
}

fn mark(token: Option<&TokenTree>) -> Option<char> {
    match token? {
        TokenTree::Punct(mark) => Some(mark.as_char()),
        _ => None,
    }
}

/// Whether the tokens start with these two marks, and nothing between them.
fn starts_with(tokens: &[TokenTree], [first, second]: [char; 2]) -> bool {
    let is_joint =
        matches!(tokens.first(), Some(TokenTree::Punct(it)) if it.spacing() == Spacing::Joint);
    is_joint && (mark(tokens.first()), mark(tokens.get(1))) == (Some(first), Some(second))
}

/// How many tokens the parameters of a closure take, or the arguments after a `::`.
fn bracket_length(tokens: &[TokenTree]) -> usize {
    let mut depth = 0;
    let closes = |at: &usize| {
        match (mark(tokens.first()), mark(tokens.get(*at))) {
            (Some('|'), found) => return *at > 0 && found == Some('|'),
            (_, Some('<')) => depth += 1,
            (_, Some('>')) if !starts_with(&tokens[at - 1..], ['-', '>']) => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    (0..tokens.len())
        .find(closes)
        .map_or(tokens.len(), |at| at + 1)
}

/// How many tokens come before the first `=>`, `,`, or other token that `stops` after an operand.
fn expression_length(tokens: &[TokenTree], stops: fn(&TokenTree) -> bool) -> usize {
    let (mut at, mut after_operand) = (0, false);
    while let Some(token) = tokens.get(at) {
        let rest = &tokens[at..];
        let (length, is_operand) = match (mark(Some(token)), token) {
            _ if starts_with(rest, ['=', '>']) => break,
            (Some(','), _) => break,
            (Some('|'), _) if !after_operand => (bracket_length(rest), false),
            _ if starts_with(rest, ['|', '|']) || starts_with(rest, ['|', '=']) => (2, false),
            _ if starts_with(rest, [':', ':']) && mark(rest.get(2)) == Some('<') => {
                (2 + bracket_length(&rest[2..]), true)
            }
            _ if after_operand && stops(token) => break,
            (Some(mark), _) => (1, mark == '?'),
            (_, TokenTree::Ident(word)) => (1, word != "else" && word != "move"),
            _ => (1, true),
        };
        (at, after_operand) = (at + length, is_operand);
    }
    at
}

fn is_if(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Ident(word) if word == "if")
}

/// The tokens of a list of arms that are still to be read, and the place of its end.
struct Reader<'t>(&'t [TokenTree], Span);

impl Reader<'_> {
    fn expected<T>(&self, what: &str) -> Result<T> {
        let span = self.0.first().map_or(self.1, TokenTree::span);
        Err(Error::at(span, format!("expected {what}")))
    }

    fn eat(&mut self, is_it: impl Fn(&TokenTree) -> bool) -> bool {
        self.0.first().is_some_and(is_it) && self.0.split_off_first().is_some()
    }

    fn expression(&mut self, what: &str, stops: fn(&TokenTree) -> bool) -> Result<Vec<TokenTree>> {
        let (expression, rest) = self.0.split_at(expression_length(self.0, stops));
        if expression.is_empty() {
            return self.expected(what);
        }
        self.0 = rest;
        Ok(expression.to_vec())
    }

    fn arm(&mut self) -> Result<Arm> {
        let mut patterns = Vec::new();
        while patterns.is_empty() || self.eat(|it| mark(Some(it)) == Some('|')) {
            let stops = |it: &TokenTree| is_if(it) || mark(Some(it)) == Some('|');
            patterns.push(self.expression("a pattern", stops)?);
        }
        let guard = self
            .eat(is_if)
            .then(|| self.expression("a guard", |_| false));
        let guard = guard.transpose()?.map(TokenStream::from_iter);
        if !starts_with(self.0, ['=', '>']) {
            return self.expected("`=>`");
        }
        self.0 = &self.0[2..];
        let is_block = matches!(self.0.first(), Some(TokenTree::Group(it)) if it.delimiter() == Delimiter::Brace);
        let body = match is_block && mark(self.0.get(1)) != Some('.') {
            true => self.0.split_off_first().into_iter().cloned().collect(),
            false => self.expression("a Rust expression", |_| false)?,
        };
        if !self.eat(|it| mark(Some(it)) == Some(',')) && !is_block && !self.0.is_empty() {
            return self.expected("a `,` after the arm before this one");
        }
        Ok(Arm {
            patterns,
            guard,
            body: body.into_iter().collect(),
        })
    }
}

/// The arms between a pair of braces, which close at `end`.
pub fn split(tokens: TokenStream, end: Span) -> Result<Vec<Arm>> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut reader = Reader(&tokens, end);
    std::iter::from_fn(|| (!reader.0.is_empty()).then(|| reader.arm())).collect()
}
