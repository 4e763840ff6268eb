//! Operators: infix, prefix and postfix.

use super::cursor::{LESS, MINUS};
use super::{Parser, Structs};
use crate::error::{Error, Result};
use crate::lexer::{Kind, number};
use crate::{BinaryOp, ExprId, ExprKind, Literal, Member, Segment, Span, UnaryOp};

impl Parser<'_> {
    pub fn expr(&mut self) -> Result<ExprId> {
        self.expr_with(Structs::Allowed)
    }

    pub fn expr_with(&mut self, structs: Structs) -> Result<ExprId> {
        if self.at_destructuring() {
            return self.destructuring(structs);
        }
        let start = self.span();
        let first = self.prefix(structs)?;
        self.expr_after(start, first, structs)
    }

    /// The rest of an expression whose first operand began at `start`.
    pub fn expr_after(&mut self, start: Span, first: ExprId, structs: Structs) -> Result<ExprId> {
        let place = self.binary_after(start, first, 0, structs)?;
        let op = match self.peek(0) {
            Kind::Assign => None,
            Kind::OpAssign(op) => Some(op),
            Kind::DotDot | Kind::DotDotEq => return Err(self.stray_range()),
            _ => return Ok(place),
        };
        let op_span = self.bump();
        let value = self.nested(|parser| parser.expr_with(structs))?;
        Ok(self.finish(
            start,
            ExprKind::Assign {
                op,
                op_span,
                place,
                value,
            },
        ))
    }

    pub fn stray_range(&self) -> Box<Error> {
        self.lacks(
            "range values",
            "a range stands only in a pattern or in `for i in a..b`; to count otherwise, use `while`",
        )
    }

    /// An expression whose operators all bind tighter than `floor`.
    pub fn binary(&mut self, floor: u8, structs: Structs) -> Result<ExprId> {
        let start = self.span();
        let first = self.prefix(structs)?;
        self.binary_after(start, first, floor, structs)
    }

    fn binary_after(
        &mut self,
        start: Span,
        mut left: ExprId,
        floor: u8,
        structs: Structs,
    ) -> Result<ExprId> {
        let mut comparison = None;
        loop {
            let kind = match self.peek(0) {
                Kind::As => ExprKind::Cast {
                    value: left,
                    op_span: self.bump(),
                    ty: self.cast_type()?,
                },
                Kind::Op(op) if op.precedence() > floor => {
                    if let Some(first) = comparison.filter(|_| op.is_comparison()) {
                        return Err(self.chained_comparison(first));
                    }
                    let op_span = self.bump();
                    comparison = op.is_comparison().then_some(op_span);
                    let right = self.binary(op.precedence(), structs)?;
                    ExprKind::Binary {
                        op,
                        op_span,
                        left,
                        right,
                    }
                }
                _ => return Ok(left),
            };
            left = self.finish(start, kind);
        }
    }

    fn chained_comparison(&self, first: Span) -> Box<Error> {
        let help = match (&self.source[first.range()], self.text()) {
            ("<", ">") => "join two comparisons with `&&`; type arguments are written `name::<T>`",
            _ => "join two comparisons with `&&`, as in `a < b && b < c`",
        };
        self.error("comparison operators cannot be chained")
            .with_label(first, "the first comparison")
            .with_help(help)
    }

    fn cast_type(&mut self) -> Result<crate::TypeId> {
        let after = self.token(1);
        if matches!(self.text(), "i64" | "f64" | "bool")
            && matches!(after.kind, LESS | Kind::Op(BinaryOp::Shl))
        {
            let symbol = &self.source[after.span.range()];
            return Err(Error::syntax(
                after.span,
                format!("`{symbol}` after a cast starts type arguments"),
            )
            .with_help(format!(
                "put the cast in parentheses: `(x as {}) {symbol} y`",
                self.text()
            )));
        }
        self.ty()
    }

    fn prefix(&mut self, structs: Structs) -> Result<ExprId> {
        let start = self.span();
        let op = match self.peek(0) {
            MINUS if let Some(length) = self.smallest_integer_in_brackets() => {
                (0..length).for_each(|_| _ = self.bump());
                return Ok(self.finish(start, ExprKind::Literal(Literal::Int(i64::MIN))));
            }
            MINUS if !self.at_negative_literal() => Some(UnaryOp::Neg),
            Kind::Bang => Some(UnaryOp::Not),
            Kind::Tilde if !self.at_hole()? => None,
            _ => {
                let atom = self.atom(structs)?;
                return self.postfix(start, atom);
            }
        };
        let op_span = self.bump();
        let operand = self.nested(|parser| parser.prefix(structs))?;
        let kind = match op {
            Some(op) => ExprKind::Unary {
                op,
                op_span,
                operand,
            },
            None => ExprKind::Splice {
                op_span,
                code: operand,
            },
        };
        Ok(self.finish(start, kind))
    }

    fn at_negative_literal(&self) -> bool {
        self.peek(1) == Kind::Number && !self.is_postfix(2)
    }

    fn is_postfix(&self, ahead: usize) -> bool {
        matches!(
            self.peek(ahead),
            Kind::Dot | Kind::OpenParen | Kind::OpenBracket
        )
    }

    /// The number of tokens in `-(9223372036854775808)`, if that is next. No other number needs its
    /// sign in order to fit.
    fn smallest_integer_in_brackets(&self) -> Option<usize> {
        let depth = (1..)
            .take_while(|&it| self.peek(it) == Kind::OpenParen)
            .count();
        let (digits, length) = (self.token(depth + 1), 2 * depth + 2);
        let is_enclosed = (depth + 2..length).all(|it| self.peek(it) == Kind::CloseParen);
        let value = || number::value(&self.source[digits.span.range()], true, digits.span);
        (depth > 0
            && digits.kind == Kind::Number
            && is_enclosed
            && !self.is_postfix(length)
            && value() == Ok(Literal::Int(i64::MIN)))
        .then_some(length)
    }

    /// Calls, fields and indices applied to `base`, which began at `start`.
    pub fn postfix(&mut self, start: Span, mut base: ExprId) -> Result<ExprId> {
        loop {
            let kind = match self.peek(0) {
                Kind::OpenParen => ExprKind::Call {
                    callee: base,
                    arguments: self.arguments()?,
                },
                Kind::OpenBracket => {
                    self.bump();
                    let index = self.nested(Self::expr)?;
                    self.expect(Kind::CloseBracket, "`]`")?;
                    ExprKind::Index { base, index }
                }
                Kind::Dot => self.field_or_method(base)?,
                Kind::Question => {
                    let help =
                        "take the value apart with `match` or `if let`; to choose, use `if … else`";
                    return Err(self.lacks("`?` operator", help));
                }
                _ => return Ok(base),
            };
            base = self.finish(start, kind);
        }
    }

    fn field_or_method(&mut self, base: ExprId) -> Result<ExprKind> {
        self.bump();
        if self.text() == "await" {
            return Err(self.expected("a field or method name"));
        }
        Ok(match self.member()? {
            Member::Named(ident) if matches!(self.peek(0), Kind::OpenParen | Kind::PathSep) => {
                let arguments = if self.eat(Kind::PathSep) {
                    self.type_arguments()?
                } else {
                    Vec::new()
                };
                let method = Segment { ident, arguments };
                ExprKind::MethodCall {
                    receiver: base,
                    method,
                    arguments: self.arguments()?,
                }
            }
            member => ExprKind::Field { base, member },
        })
    }

    fn arguments(&mut self) -> Result<Vec<ExprId>> {
        self.expect(Kind::OpenParen, "`(`")?;
        self.list(Kind::CloseParen, Self::expr)
    }
}
