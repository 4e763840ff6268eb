//! Quotes, and the holes of code patterns.

use super::{Parser, Structs};
use crate::error::Result;
use crate::lexer::Kind;
use crate::{ExprId, ExprKind, Hole, Ident, PatKind, Quoting};

impl Parser<'_> {
    /// `quote` is a keyword only before `{`.
    pub fn at_quote(&self) -> bool {
        self.peek(1) == Kind::OpenBrace && matches!(self.text(), "quote" | "dyn")
    }

    /// In the head of an `if`, a loop or a `match`: whether `quote {` is a variable and the start of
    /// the body, as in `if price > quote { … }`. It is a quote only if another body follows it.
    pub fn at_variable_before_body(&self, structs: Structs) -> bool {
        let closer = self.token(1).closer as usize;
        if structs == Structs::Allowed || self.at(Kind::Dyn) || closer == 0 {
            return false;
        }
        if structs == Structs::BeforeArms {
            let mut inside = self.kinds_from(self.next + 2);
            return inside.any(|kind| kind == Kind::FatArrow);
        }
        let mut after = self.kinds_from(closer + 1).peekable();
        let goes_on = after.peek().is_some_and(|kind| {
            use Kind::{As, Assign, Dot, DotDot, DotDotEq, Op, OpenBrace, OpenBracket, OpenParen};
            matches!(
                kind,
                OpenBrace | OpenParen | OpenBracket | Op(_) | Dot | DotDot | DotDotEq | As | Assign
            )
        });
        let mut head = after.take_while(|kind| !matches!(kind, Kind::Semicolon | Kind::Comma));
        !(goes_on && head.any(|kind| kind == Kind::OpenBrace))
    }

    /// The tokens from `at` to the end of their brackets, without what is inside further brackets.
    fn kinds_from(&self, at: usize) -> impl Iterator<Item = Kind> {
        let next = |&at: &usize| Some(at.max(self.tokens.get(at)?.closer as usize) + 1);
        let kinds = std::iter::successors(Some(at), next).map_while(|at| self.tokens.get(at));
        kinds
            .map(|token| token.kind)
            .take_while(|kind| kind.closing_symbol().is_none())
    }

    pub fn quote_expr(&mut self) -> Result<ExprKind> {
        let (quoting, body) = self.quote(self.pattern_quotes > 0)?;
        Ok(ExprKind::Quote { quoting, body })
    }

    pub fn quote_pattern(&mut self) -> Result<PatKind> {
        let (quoting, body) = self.quote(true)?;
        Ok(PatKind::Quote { quoting, body })
    }

    fn quote(&mut self, in_pattern: bool) -> Result<(Quoting, ExprId)> {
        let quoting = if self.at(Kind::Dyn) {
            Quoting::Dyn
        } else {
            Quoting::Typed
        };
        self.bump();
        self.pattern_quotes += usize::from(in_pattern);
        let body = self.block("`{`")?;
        self.pattern_quotes -= usize::from(in_pattern);
        Ok((quoting, body))
    }

    /// Whether the `~` that is next starts a hole rather than a splice.
    pub fn at_hole(&self) -> Result<bool> {
        let binder = |ahead| matches!(self.peek(ahead), Kind::Ident | Kind::Underscore);
        let typed = self.peek(1) == Kind::OpenParen && binder(2) && self.peek(3) == Kind::Colon;
        match self.pattern_quotes {
            0 if typed || self.peek(1) == Kind::Underscore => Err(self
                .error("a hole stands only in a code pattern")
                .with_help("in an expression, `~` takes the code to splice, as in `~c`")),
            0 => Ok(false),
            _ if typed || binder(1) => Ok(true),
            1 => Err(self
                .error("in a code pattern, `~` starts a hole")
                .with_help("write `~name`, `~_`, `~(name: Type)` or `~lit(name)`")
                .ended_early(self.token(3).kind == Kind::End)),
            _ => Ok(false),
        }
    }

    pub fn hole(&mut self) -> Result<Hole> {
        self.bump();
        let literal = self.text() == "lit" && self.peek(1) == Kind::OpenParen;
        if literal {
            self.bump();
        }
        if !self.eat(Kind::OpenParen) {
            return Ok(Hole {
                name: self.hole_name()?,
                ty: None,
                literal,
            });
        }
        let hole = Hole {
            name: self.hole_name()?,
            ty: self.type_after(Kind::Colon)?,
            literal,
        };
        self.expect(Kind::CloseParen, "`)`")?;
        Ok(hole)
    }

    fn hole_name(&mut self) -> Result<Option<Ident>> {
        if self.eat(Kind::Underscore) {
            return Ok(None);
        }
        self.ident("a name or `_`").map(Some)
    }
}
