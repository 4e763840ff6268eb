//! The block-like expressions: `if`, `match`, `while` and `for`.

use super::{Parser, Structs};
use crate::error::Result;
use crate::lexer::Kind;
use crate::{Arm, BinaryOp, Condition, ExprId, ExprKind, Iterable};

impl Parser<'_> {
    pub fn at_block_like(&self) -> bool {
        matches!(
            self.peek(0),
            Kind::OpenBrace | Kind::If | Kind::Match | Kind::While | Kind::For
        )
    }

    pub fn block_like(&mut self) -> Result<ExprId> {
        let start = self.span();
        let kind = match self.peek(0) {
            Kind::If => return self.if_chain(),
            Kind::Match => self.match_expr(),
            Kind::While => self.while_loop(),
            Kind::For => self.for_loop(),
            _ => return self.block("`{`"),
        }?;
        Ok(self.finish(start, kind))
    }

    /// Reads all the branches in a loop, then nests them from the last to the first.
    fn if_chain(&mut self) -> Result<ExprId> {
        let mut branches = Vec::new();
        let mut chain = loop {
            let (start, condition) = (self.bump(), self.nested(Self::condition)?);
            branches.push((start, condition, self.block("`{` after the condition")?));
            if !self.eat(Kind::Else) {
                break None;
            }
            if !self.at(Kind::If) {
                break Some(self.block("`{` or `if` after `else`")?);
            }
        };
        for (start, condition, then) in branches.into_iter().rev() {
            let kind = ExprKind::If {
                condition,
                then,
                otherwise: chain,
            };
            chain = Some(self.finish(start, kind));
        }
        Ok(chain.expect("there is a first branch"))
    }

    fn condition(&mut self) -> Result<Condition> {
        if !self.eat(Kind::Let) {
            return Ok(Condition {
                pattern: None,
                value: self.expr_with(Structs::Forbidden)?,
            });
        }
        let pattern = Some(self.pattern()?);
        self.expect(Kind::Assign, "`=` after the pattern")?;
        let value = self.binary(BinaryOp::And.precedence(), Structs::Forbidden)?;
        if matches!(self.peek(0), Kind::Op(BinaryOp::And | BinaryOp::Or)) {
            return Err(self.lacks(
                "`let` chains",
                "nest a second `if`, or use `match` with a guard",
            ));
        }
        Ok(Condition { pattern, value })
    }

    fn while_loop(&mut self) -> Result<ExprKind> {
        self.bump();
        let condition = self.nested(Self::condition)?;
        Ok(ExprKind::While {
            condition,
            body: self.block("`{` after the condition")?,
        })
    }

    fn for_loop(&mut self) -> Result<ExprKind> {
        self.bump();
        let pattern = self.nested(Self::pattern)?;
        self.expect(Kind::In, "`in`")?;
        let iterable = self.nested(|parser| parser.iterable(Structs::Forbidden))?;
        Ok(ExprKind::For {
            pattern,
            iterable,
            body: self.block("`{` to start the loop's body")?,
        })
    }

    fn iterable(&mut self, structs: Structs) -> Result<Iterable> {
        if self.at_parenthesised_range() {
            self.bump();
            let range = self.nested(|parser| parser.iterable(Structs::Allowed))?;
            self.expect(Kind::CloseParen, "`)`")?;
            return Ok(range);
        }
        let start = self.binary(0, structs)?;
        if !matches!(self.peek(0), Kind::DotDot | Kind::DotDotEq) {
            return Ok(Iterable::Value(start));
        }
        let inclusive = self.at(Kind::DotDotEq);
        let op_span = self.bump();
        if structs == Structs::Forbidden && self.at(Kind::OpenBrace) {
            return Err(self
                .expected("the end of the range")
                .with_help("a `for` loop needs both bounds"));
        }
        Ok(Iterable::Range {
            start,
            end: self.binary(0, structs)?,
            inclusive,
            op_span,
        })
    }

    /// Looks for `(a..b) {`. Inner brackets are jumped over, so no token is looked at twice.
    fn at_parenthesised_range(&self) -> bool {
        let closer = self.token(0).closer as usize;
        if !self.at(Kind::OpenParen) || self.tokens[closer + 1].kind != Kind::OpenBrace {
            return false;
        }
        let mut at = self.next + 1;
        while at < closer && !matches!(self.tokens[at].kind, Kind::DotDot | Kind::DotDotEq) {
            at = at.max(self.tokens[at].closer as usize) + 1;
        }
        at < closer
    }

    fn match_expr(&mut self) -> Result<ExprKind> {
        self.bump();
        self.nested(|parser| {
            let scrutinee = parser.expr_with(Structs::BeforeArms)?;
            parser.expect(Kind::OpenBrace, "`{` to start the arms")?;
            let arms = parser.arms(Kind::CloseBrace)?;
            let may_miss = parser.at_unreachable_arm();
            while !parser.eat(Kind::CloseBrace) {
                parser.bump();
            }
            Ok(ExprKind::Match {
                scrutinee,
                arms,
                may_miss,
            })
        })
    }

    /// Looks for `_ => unreachable!()` as the last arm of a `match`.
    fn at_unreachable_arm(&self) -> bool {
        use Kind::{Bang, CloseParen, FatArrow, Ident, OpenParen, Underscore};
        let kinds = [Underscore, FatArrow, Ident, Bang, OpenParen, CloseParen];
        (0..)
            .zip(kinds)
            .all(|(ahead, kind)| self.peek(ahead) == kind)
            && &self.source[self.token(2).span.range()] == "unreachable"
            && self.peek(6 + usize::from(self.peek(6) == Kind::Comma)) == Kind::CloseBrace
    }

    /// Arms up to, but not including, `close` or a last `_ => unreachable!()` before it.
    pub fn arms(&mut self, close: Kind) -> Result<Vec<Arm>> {
        let mut arms = Vec::new();
        while !(self.at(close) || close == Kind::CloseBrace && self.at_unreachable_arm()) {
            let start = self.span();
            let pattern = self.pattern()?;
            let guard = if self.eat(Kind::If) {
                Some(self.expr()?)
            } else {
                None
            };
            self.expect(Kind::FatArrow, "`=>`")?;
            let (body, block_like) = self.statement_expr()?;
            arms.push(Arm {
                pattern,
                guard,
                body,
                span: start.to(self.previous),
            });
            if !self.eat(Kind::Comma) && !block_like && !self.at(close) {
                return Err(self.expected("`,` after the arm"));
            }
        }
        Ok(arms)
    }
}
