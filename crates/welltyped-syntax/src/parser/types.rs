//! Types, paths and scopes.

use super::Parser;
use super::cursor::{GREATER, LESS};
use crate::error::{Error, Result};
use crate::lexer::Kind;
use crate::{BinaryOp, Path, Scope, ScopeRest, Segment, TypeId, TypeKind};

impl Parser<'_> {
    pub fn ty(&mut self) -> Result<TypeId> {
        let start = self.span();
        let kind = match self.peek(0) {
            Kind::Underscore => {
                self.bump();
                TypeKind::Infer
            }
            Kind::OpenParen => {
                self.bump();
                let elements = self.list(Kind::CloseParen, Self::ty)?;
                match elements[..] {
                    [inner] if !self.had_trailing_comma() => return Ok(inner),
                    _ => TypeKind::Tuple(elements),
                }
            }
            Kind::Fn | Kind::Impl => self.function_type()?,
            Kind::Ident => TypeKind::Path(self.path(true)?),
            Kind::Pound => TypeKind::Antiquote(self.antiquote()?),
            _ => return Err(self.not_a_type()),
        };
        Ok(self.tree.add_type(kind, start.to(self.previous)))
    }

    /// The type after `introducer`, if that is next.
    pub fn type_after(&mut self, introducer: Kind) -> Result<Option<TypeId>> {
        if self.eat(introducer) {
            self.ty().map(Some)
        } else {
            Ok(None)
        }
    }

    fn not_a_type(&self) -> Box<Error> {
        match self.peek(0) {
            Kind::Op(BinaryOp::BitAnd | BinaryOp::And | BinaryOp::Mul) => self.lacks(
                "references",
                "values are passed as copies: write `T` for `&T`, `String` for `&str`, `Vec<T>` for `&[T]`",
            ),
            Kind::OpenBracket => self.lacks("arrays", "use `Vec<T>`"),
            Kind::Dyn => self.lacks("trait objects", "the type of any function or closure is `fn(A) -> B`"),
            _ => self.expected("a type"),
        }
    }

    fn function_type(&mut self) -> Result<TypeKind> {
        if self.eat(Kind::Impl) && !matches!(self.text(), "Fn" | "FnMut" | "FnOnce") {
            return Err(self
                .expected("`Fn`")
                .with_help("this language has no traits but `impl Fn(A) -> B`"));
        }
        self.bump();
        self.expect(Kind::OpenParen, "`(`")?;
        let params = self.list(Kind::CloseParen, |parser| {
            // A parameter's name is allowed, and means nothing.
            if matches!(parser.peek(0), Kind::Ident | Kind::Underscore)
                && parser.peek(1) == Kind::Colon
            {
                parser.bump();
                parser.bump();
            }
            parser.ty()
        })?;
        Ok(TypeKind::Function {
            params,
            result: self.nested(|parser| parser.type_after(Kind::Arrow))?,
        })
    }

    /// A path in an expression or pattern, where type arguments need `::` before their `<`.
    pub fn value_path(&mut self) -> Result<Path> {
        self.path(false)
    }

    fn path(&mut self, in_type: bool) -> Result<Path> {
        let start = self.span();
        // Most paths are one name, and a vector's first growth would make room for four.
        let mut segments = Vec::with_capacity(1);
        loop {
            let ident = self.ident("a name")?;
            let turbofish = self.peek(1) == LESS && self.eat(Kind::PathSep);
            let arguments = if turbofish || in_type && self.at(LESS) {
                self.type_arguments()?
            } else {
                Vec::new()
            };
            segments.push(Segment { ident, arguments });
            if !self.eat(Kind::PathSep) {
                return Ok(Path {
                    segments,
                    span: start.to(self.previous),
                });
            }
        }
    }

    pub fn type_arguments(&mut self) -> Result<Vec<TypeId>> {
        self.expect(LESS, "`<`")?;
        self.list(GREATER, |parser| {
            if !parser.at(Kind::OpenBrace) {
                return parser.ty();
            }
            let scope = parser.scope(Kind::CloseBrace)?;
            let span = scope.span;
            Ok(parser.tree.add_type(TypeKind::Scope(scope), span))
        })
    }

    /// The `[x: i64, ..G] =>` before an open term. No program starts with `[`.
    pub fn header(&mut self) -> Result<Option<Scope>> {
        let has_variables = self.peek(2) == Kind::Colon;
        let has_arrow = self
            .tokens
            .get(self.token(0).closer as usize + 1)
            .is_some_and(|t| t.kind == Kind::FatArrow);
        if !self.at(Kind::OpenBracket) || !(has_variables || has_arrow) {
            return Ok(None);
        }
        let scope = self.scope(Kind::CloseBracket)?;
        self.expect(Kind::FatArrow, "`=>` after the variables")?;
        Ok(Some(scope))
    }

    fn scope(&mut self, close: Kind) -> Result<Scope> {
        let start = self.bump();
        let (mut variables, mut rest) = (Vec::new(), None);
        self.list(close, |parser| {
            if rest.is_some() {
                return Err(parser.error("nothing can follow the `..` of an environment"));
            }
            let start = parser.span();
            if parser.eat(Kind::DotDot) {
                let ty = if parser.at(close) || parser.at(Kind::Comma) {
                    None
                } else {
                    Some(parser.ty()?)
                };
                rest = Some(ScopeRest {
                    ty,
                    span: start.to(parser.previous),
                });
            } else {
                let ident = parser.ident("a variable's name")?;
                parser.expect(Kind::Colon, "`:` and the variable's type")?;
                variables.push((ident, parser.ty()?));
            }
            Ok(())
        })?;
        Ok(Scope {
            variables,
            rest,
            span: start.to(self.previous),
        })
    }
}
