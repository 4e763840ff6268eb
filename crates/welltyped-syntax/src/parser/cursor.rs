//! Moving through the tokens, and the pieces that every part of the grammar uses.

use super::Parser;
use crate::error::{Error, Result, quoted};
use crate::lexer::{Kind, Token, absent_keyword, number, string};
use crate::{BinaryOp, ExprId, ExprKind, Ident, Literal, MAX_NESTING, Member, Span};

pub(super) const LESS: Kind = Kind::Op(BinaryOp::Lt);
pub(super) const GREATER: Kind = Kind::Op(BinaryOp::Gt);
pub(super) const MINUS: Kind = Kind::Op(BinaryOp::Sub);
pub(super) const BAR: Kind = Kind::Op(BinaryOp::BitOr);

impl<'s> Parser<'s> {
    pub fn token(&self, ahead: usize) -> Token {
        self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self, ahead: usize) -> Kind {
        self.token(ahead).kind
    }

    pub fn at(&self, kind: Kind) -> bool {
        self.peek(0) == kind
    }

    pub fn span(&self) -> Span {
        self.token(0).span
    }

    /// The text of the next token.
    pub fn text(&self) -> &'s str {
        &self.source[self.span().range()]
    }

    pub fn bump(&mut self) -> Span {
        self.previous = self.span();
        self.next += 1;
        self.previous
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    /// As [`Self::eat`], but takes a `>` or `|` even off the front of a longer token.
    pub fn eat_split(&mut self, kind: Kind) -> bool {
        let remainder = match (kind, self.peek(0)) {
            (GREATER, Kind::Op(BinaryOp::Shr)) => GREATER,
            (GREATER, Kind::Op(BinaryOp::Ge)) => Kind::Assign,
            (GREATER, Kind::OpAssign(BinaryOp::Shr)) => Kind::Op(BinaryOp::Ge),
            (BAR, Kind::Op(BinaryOp::Or)) => BAR,
            _ => return self.eat(kind),
        };
        let token = &mut self.tokens[self.next];
        self.previous = Span {
            start: token.span.start,
            end: token.span.start + 1,
        };
        token.span.start += 1;
        token.kind = remainder;
        true
    }

    pub fn expect(&mut self, kind: Kind, what: &str) -> Result<Span> {
        if self.at(kind) {
            Ok(self.bump())
        } else {
            Err(self.expected(what))
        }
    }

    /// Adds an expression that runs from `start` to the token last taken.
    pub fn finish(&mut self, start: Span, kind: ExprKind) -> ExprId {
        self.tree.add_expr(kind, start.to(self.previous))
    }

    /// Runs `rule` one level deeper. Every cycle in the grammar passes through here.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            return Err(Error::too_deep(self.previous));
        }
        self.depth += 1;
        let outcome = crate::with_stack(|| rule(self));
        self.depth -= 1;
        outcome
    }

    /// Elements separated by commas, then `close`. The opener is already taken.
    pub fn list<T>(
        &mut self,
        close: Kind,
        mut element: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.nested(|parser| {
            let mut elements = Vec::new();
            while !parser.eat_split(close) {
                elements.push(element(parser)?);
                if parser.eat_split(close) {
                    break;
                }
                if !parser.eat(Kind::Comma) {
                    let symbol =
                        close
                            .closing_symbol()
                            .unwrap_or(if close == BAR { '|' } else { '>' });
                    return Err(parser.expected(&format!("`,` or `{symbol}`")));
                }
            }
            Ok(elements)
        })
    }

    /// Whether the list just parsed ended in a comma, which tells `(a,)` from `(a)`.
    pub fn had_trailing_comma(&self) -> bool {
        self.tokens[self.next - 2].kind == Kind::Comma
    }

    pub fn ident(&mut self, what: &str) -> Result<Ident> {
        if !self.at(Kind::Ident) {
            return Err(self.expected_name(what));
        }
        Ok(self.take_word())
    }

    pub fn take_word(&mut self) -> Ident {
        let text = self.text();
        Ident {
            name: text.strip_prefix("r#").unwrap_or(text).to_owned(),
            span: self.bump(),
        }
    }

    pub fn member(&mut self) -> Result<Member> {
        if !self.at(Kind::Number) {
            return self.ident("a field or method name").map(Member::Named);
        }
        match self.text().parse::<usize>() {
            Ok(position) if position.to_string() == self.text() => {
                Ok(Member::Position(position, self.bump()))
            }
            _ => Err(self.error(format!("{} is not a tuple position", quoted(self.text())))),
        }
    }

    /// A literal, with its sign, if one is next.
    pub fn literal(&mut self) -> Result<Option<Literal>> {
        let start = self.span();
        let negative = self.peek(1) == Kind::Number && self.eat(MINUS);
        let literal = match self.peek(0) {
            Kind::Number => number::value(self.text(), negative, start.to(self.span()))?,
            Kind::Str | Kind::RawStr => {
                Literal::Str(string::value(self.text(), start.start as usize)?)
            }
            Kind::True => Literal::Bool(true),
            Kind::False => Literal::Bool(false),
            _ => return Ok(None),
        };
        self.bump();
        Ok(Some(literal))
    }

    /// The index of `#N`.
    pub fn antiquote(&mut self) -> Result<usize> {
        if matches!(self.peek(1), Kind::OpenBracket | Kind::Bang) {
            return Err(self.lacks("attributes", "remove it"));
        }
        if !self.options.antiquotes {
            return Err(self
                .error("`#` inserts a Rust value, so it works only inside `term!`")
                .with_help(
                    "in text, use a name that the host provides; a comment starts with `//`",
                ));
        }
        self.bump();
        let index = self
            .text()
            .parse()
            .map_err(|_| self.expected("a name or `(` after `#`"))?;
        self.bump();
        Ok(index)
    }

    /// An error at the next token.
    pub fn error(&self, message: impl Into<String>) -> Box<Error> {
        Error::syntax(self.span(), message).ended_early(self.at(Kind::End))
    }

    /// Says that the next token starts a feature of Rust that is missing here.
    pub fn lacks(&self, feature: &str, help: &str) -> Box<Error> {
        Error::syntax(self.span(), format!("this language has no {feature}")).with_help(help)
    }

    pub fn no_references(&self) -> Box<Error> {
        self.lacks(
            "references",
            "remove it, as using a value copies it; for shared state use `Ref::new`, `get` and `set`",
        )
    }

    pub fn expected(&self, what: &str) -> Box<Error> {
        match absent_keyword(self.text()) {
            Some(help) => self.lacks(&quoted(self.text()), help),
            None => self.mismatch(what),
        }
    }

    /// As [`Self::expected`], where a keyword was probably meant as a name.
    pub fn expected_name(&self, what: &str) -> Box<Error> {
        let word = self.text();
        if !word.starts_with(char::is_alphabetic) || self.at(Kind::RawStr) {
            return self.mismatch(what);
        }
        self.error(format!("expected {what}, found the keyword `{word}`"))
            .with_help(format!("to use it as a name, write `r#{word}`"))
    }

    fn mismatch(&self, what: &str) -> Box<Error> {
        let found = match self.peek(0) {
            Kind::End => "the end of the input".to_owned(),
            Kind::Str | Kind::RawStr => "a string".to_owned(),
            _ => quoted(self.text()),
        };
        let error = self.error(format!("expected {what}, found {found}"));
        match self.text() {
            "and" => error.with_help("write `&&`"),
            "or" => error.with_help("write `||`"),
            "elif" => error.with_help("write `else if`"),
            "..." => error.with_help("write `..=` for a range that includes its end"),
            "#" if !self.options.antiquotes => error.with_help("a comment starts with `//`"),
            _ => error,
        }
    }
}
