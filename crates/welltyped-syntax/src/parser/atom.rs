//! The operands of operators: literals, names, tuples, vectors, struct literals and closures.

use super::cursor::BAR;
use super::{Parser, Structs};
use crate::error::{Error, Result, quoted};
use crate::lexer::Kind;
use crate::{BinaryOp, ExprId, ExprKind, FieldValue, Member, Param, Path};

impl Parser<'_> {
    pub fn atom(&mut self, structs: Structs) -> Result<ExprId> {
        let start = self.span();
        let kind = match self.peek(0) {
            _ if self.at_block_like() => return self.block_like(),
            _ if self.at_quote() && !self.at_variable_before_body(structs) => self.quote_expr(),
            Kind::OpenParen => return self.parenthesised(),
            Kind::Ident if self.peek(1) == Kind::Bang && self.peek(2).closer().is_some() => {
                self.vector()
            }
            Kind::Ident => self.named(structs),
            Kind::Move | BAR | Kind::Op(BinaryOp::Or) => self.closure(structs),
            Kind::Tilde => self.hole().map(ExprKind::Hole),
            Kind::Pound => self.antiquote().map(ExprKind::Antiquote),
            _ => self
                .literal()?
                .map(ExprKind::Literal)
                .ok_or_else(|| self.not_an_expression()),
        }?;
        Ok(self.finish(start, kind))
    }

    fn not_an_expression(&self) -> Box<Error> {
        let error = self.expected("an expression");
        let before = &self.source[self.previous.range()];
        let doubled = self.previous.end == self.span().start && before == self.text();
        match self.peek(0) {
            Kind::Op(BinaryOp::Mul) if doubled => {
                self.lacks("`**` operator", "use `pow`, `powi` or `powf`")
            }
            Kind::Op(BinaryOp::Add) if doubled => self.lacks("`++` operator", "write `x += 1`"),
            Kind::Op(BinaryOp::BitAnd | BinaryOp::And | BinaryOp::Mul) => self.no_references(),
            Kind::OpenBracket => self.lacks("arrays", "write a vector: `vec![…]`"),
            Kind::DotDot | Kind::DotDotEq => self.stray_range(),
            Kind::Impl => self.lacks(
                "`impl` blocks",
                "write plain functions, or register methods from Rust",
            ),
            Kind::Dot if self.peek(1) == Kind::Number => {
                error.with_help("a float starts with a digit, as in `0.5`")
            }
            Kind::Let => error.with_help(
                "`let` starts a statement, or the whole condition of an `if` or `while`",
            ),
            Kind::Fn => error.with_help("a function without a name is written `|x| …`"),
            Kind::Dyn => error
                .with_help("dynamically typed code is written `dyn { … }`")
                .ended_early(self.peek(1) == Kind::End),
            Kind::Assign if matches!(before, "==" | "!=") => {
                error.with_help(format!("compare with `{before}`"))
            }
            _ => error,
        }
    }

    fn parenthesised(&mut self) -> Result<ExprId> {
        let start = self.bump();
        let elements = self.list(Kind::CloseParen, Self::expr)?;
        Ok(match elements[..] {
            [inner] if !self.had_trailing_comma() => inner,
            _ => self.finish(start, ExprKind::Tuple(elements)),
        })
    }

    fn vector(&mut self) -> Result<ExprKind> {
        if self.text() != "vec" {
            let name = quoted(&format!("{}!", self.text()));
            let help = match self.text() {
                "format" | "concat" => "join strings with `+` and `to_string()`",
                "unreachable" => "it stands only in a last arm `_ => unreachable!()`",
                "matches" => "write the `match` out",
                "print" | "println" | "dbg" => "a program's result is its last expression",
                _ => "the only macro is `vec!`; call a function instead",
            };
            return Err(self.lacks(&format!("{name} macro"), help));
        }
        let close = self.peek(2).closer().unwrap_or(Kind::CloseBracket);
        for _ in 0..3 {
            self.bump();
        }
        let (mut count, mut first) = (None, true);
        let elements = self.list(close, |parser| {
            let element = parser.expr()?;
            if std::mem::take(&mut first) && parser.eat(Kind::Semicolon) {
                count = Some(parser.expr()?);
                if !parser.at(close) {
                    return Err(parser.expected("the end of `vec![value; count]`"));
                }
            }
            Ok(element)
        })?;
        Ok(match count {
            Some(count) => ExprKind::VecRepeat {
                value: elements[0],
                count,
            },
            None => ExprKind::Vec(elements),
        })
    }

    fn named(&mut self, structs: Structs) -> Result<ExprKind> {
        let path = self.value_path()?;
        if self.at(Kind::OpenBrace) {
            if structs == Structs::Allowed {
                return self.struct_literal(path);
            }
            // No block starts with `name:` or `name,`.
            if self.peek(1) == Kind::Ident && matches!(self.peek(2), Kind::Colon | Kind::Comma) {
                return Err(
                    Error::syntax(path.span, "a struct literal is not allowed here").with_help(
                        "put it in parentheses, so that its `{` is not taken for the body",
                    ),
                );
            }
        }
        Ok(match &path.segments[..] {
            [only] if only.arguments.is_empty() => ExprKind::Name(only.ident.clone()),
            _ => ExprKind::Path(path),
        })
    }

    fn struct_literal(&mut self, path: Path) -> Result<ExprKind> {
        self.bump();
        let (mut fields, mut base) = (Vec::new(), None);
        self.list(Kind::CloseBrace, |parser| {
            if parser.eat(Kind::DotDot) {
                base = Some(parser.expr()?);
                return parser.expect_last(Kind::CloseBrace, "`..base`");
            }
            let member = parser.member()?;
            let value = match &member {
                Member::Named(ident)
                    if matches!(parser.peek(0), Kind::Comma | Kind::CloseBrace) =>
                {
                    parser.finish(ident.span, ExprKind::Name(ident.clone()))
                }
                _ if parser.eat(Kind::Colon) => parser.expr()?,
                _ => {
                    let error = parser.expected("`:` after the field's name");
                    return Err(error.with_label(path.span, "this starts a struct literal"));
                }
            };
            fields.push(FieldValue { member, value });
            Ok(())
        })?;
        Ok(ExprKind::Struct { path, fields, base })
    }

    /// Checks that nothing follows `what` in its list.
    pub fn expect_last(&self, close: Kind, what: &str) -> Result<()> {
        if self.at(close) {
            return Ok(());
        }
        Err(self.error(format!("{what} must come last, with no comma after it")))
    }

    fn closure(&mut self, structs: Structs) -> Result<ExprKind> {
        self.eat(Kind::Move);
        if !self.eat_split(BAR) {
            return Err(self.expected("`|` after `move`"));
        }
        let params = self.list(BAR, |parser| {
            Ok(Param {
                pattern: parser.single_pattern()?,
                ty: parser.type_after(Kind::Colon)?,
            })
        })?;
        let result = self.type_after(Kind::Arrow)?;
        let body = match result {
            Some(_) => self.block("`{`, as the closure declares its result type")?,
            None => self.nested(|parser| parser.expr_with(structs))?,
        };
        Ok(ExprKind::Closure {
            params,
            result,
            body,
        })
    }
}
