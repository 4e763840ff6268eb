//! Blocks, statements and items.

use super::cursor::{GREATER, LESS};
use super::{Parser, Structs};
use crate::error::{Error, Result};
use crate::lexer::Kind;
use crate::{
    BinaryOp, Block, ExprId, ExprKind, Ident, Item, ItemKind, Param, Span, Stmt, StmtKind,
};

impl Parser<'_> {
    pub fn program(&mut self) -> Result<ExprId> {
        let start = self.span();
        let block = self.block_contents(Kind::End)?;
        Ok(self
            .tree
            .add_expr(ExprKind::Block(block), start.to(self.span())))
    }

    /// `what` says what was expected, should the `{` be missing.
    pub fn block(&mut self, what: &str) -> Result<ExprId> {
        let start = self.expect(Kind::OpenBrace, what)?;
        let block = self.nested(|parser| parser.block_contents(Kind::CloseBrace))?;
        self.bump();
        Ok(self.finish(start, ExprKind::Block(block)))
    }

    fn block_contents(&mut self, close: Kind) -> Result<Block> {
        let mut block = Block::default();
        let mut after_block_like = false;
        while !self.at(close) {
            let start = self.span();
            if std::mem::take(&mut after_block_like) {
                self.reject_infix_after_statement()?;
            }
            let kind = match self.peek(0) {
                Kind::Semicolon => {
                    self.bump();
                    continue;
                }
                Kind::Fn | Kind::Const => {
                    block.items.push(self.item()?);
                    continue;
                }
                Kind::Move if self.peek(1) == Kind::Fn => {
                    if !block.stmts.is_empty() {
                        let error =
                            self.error("a `move fn` must come before the statements of its block");
                        return Err(error.with_help(
                            "put it, and the code that uses it, in a block of their own",
                        ));
                    }
                    block.items.push(self.item()?);
                    continue;
                }
                Kind::Let => self.let_statement()?,
                _ => {
                    let (expr, block_like) = self.statement_expr()?;
                    if self.at(close) {
                        block.result = Some(expr);
                        break;
                    }
                    let semicolon = !block_like || self.at(Kind::Semicolon);
                    if semicolon {
                        self.semicolon()?;
                    }
                    after_block_like = !semicolon;
                    StmtKind::Expr { expr, semicolon }
                }
            };
            block.stmts.push(Stmt {
                kind,
                span: start.to(self.previous),
            });
        }
        Ok(block)
    }

    /// An expression at the start of a statement or arm, and whether it is block-like. There a
    /// block-like expression ends at its `}`, unless a `.` follows.
    pub fn statement_expr(&mut self) -> Result<(ExprId, bool)> {
        if !self.at_block_like() {
            return Ok((self.expr()?, false));
        }
        let start = self.span();
        let expr = self.block_like()?;
        if !matches!(self.peek(0), Kind::Dot | Kind::Question) {
            return Ok((expr, true));
        }
        let first = self.postfix(start, expr)?;
        Ok((self.expr_after(start, first, Structs::Allowed)?, false))
    }

    fn reject_infix_after_statement(&self) -> Result<()> {
        match self.peek(0) {
            // These also start an expression.
            Kind::Op(BinaryOp::Sub | BinaryOp::BitOr | BinaryOp::Or) => Ok(()),
            Kind::Op(_) | Kind::As => Err(self
                .expected("a statement")
                .with_label(self.previous, "the statement before ends here")
                .with_help(
                    "to use a block, `if` or `match` as an operand here, put it in parentheses",
                )),
            _ => Ok(()),
        }
    }

    fn semicolon(&mut self) -> Result<()> {
        if self.eat(Kind::Semicolon) {
            return Ok(());
        }
        let error = self.expected("`;`");
        if error.help.is_some() || error.incomplete {
            return Err(error);
        }
        let gap = Span {
            start: self.previous.end,
            end: self.span().start,
        };
        if !self.source[gap.range()].contains(['\n', '\r']) {
            return Err(error);
        }
        // The mistake is at the end of the line before, so point there.
        Err(Error::syntax(self.previous, error.message)
            .with_label(self.span(), "the next statement seems to start here")
            .with_help("add `;` at the end of the line"))
    }

    fn let_statement(&mut self) -> Result<StmtKind> {
        self.bump();
        let pattern = self.single_pattern()?;
        let ty = self.type_after(Kind::Colon)?;
        if self.at(Kind::Semicolon) {
            return Err(self.lacks(
                "`let` without a value",
                "give the variable its first value here",
            ));
        }
        self.expect(Kind::Assign, "`=`")?;
        let value = self.expr()?;
        if self.at(Kind::Else) {
            return Err(self.lacks("`let … else`", "use `if let … else` or `match`"));
        }
        self.semicolon()?;
        Ok(StmtKind::Let { pattern, ty, value })
    }

    fn item(&mut self) -> Result<Item> {
        let start = self.span();
        let captures = self.eat(Kind::Move);
        // Any function may be called from a constant, so `const fn` says nothing more than `fn`.
        self.eat(Kind::Const);
        let (ident, kind) = if self.eat(Kind::Fn) {
            self.function()
        } else {
            self.constant()
        }?;
        Ok(Item {
            ident,
            kind,
            captures,
            span: start.to(self.previous),
        })
    }

    fn constant(&mut self) -> Result<(Ident, ItemKind)> {
        let ident = if self.at(Kind::Underscore) {
            self.take_word()
        } else {
            self.ident("the constant's name")?
        };
        self.expect(Kind::Colon, "`:` and the constant's type")?;
        let ty = self.ty()?;
        self.expect(Kind::Assign, "`=`")?;
        let value = self.expr()?;
        self.semicolon()?;
        Ok((ident, ItemKind::Const { ty, value }))
    }

    fn function(&mut self) -> Result<(Ident, ItemKind)> {
        let ident = self.ident("the function's name")?;
        let generics = if self.eat(LESS) {
            self.list(GREATER, Self::generic)?
        } else {
            Vec::new()
        };
        self.expect(Kind::OpenParen, "`(`")?;
        let params = self.list(Kind::CloseParen, |parser| {
            let pattern = parser.single_pattern()?;
            parser.expect(Kind::Colon, "`:` and the parameter's type")?;
            Ok(Param {
                pattern,
                ty: Some(parser.ty()?),
            })
        })?;
        let result = self.type_after(Kind::Arrow)?;
        let body = self.block(if result.is_some() {
            "`{`"
        } else {
            "`->` or `{`"
        })?;
        Ok((
            ident,
            ItemKind::Fn {
                generics,
                params,
                result,
                body,
            },
        ))
    }

    fn generic(&mut self) -> Result<Ident> {
        let ident = self.ident("an environment parameter")?;
        if self.at(Kind::Colon) {
            let help = "declare generic functions in Rust; a function parameter has type `impl Fn(A) -> B`";
            return Err(self.lacks("trait bounds", help));
        }
        Ok(ident)
    }
}
