//! Patterns.

use super::Parser;
use super::cursor::{BAR, MINUS};
use crate::error::{Error, Result};
use crate::lexer::Kind;
use crate::{BinaryOp, Elements, FieldPat, Literal, Member, PatId, PatKind, Path, Span};

impl Parser<'_> {
    /// A pattern that may have alternatives.
    pub fn pattern(&mut self) -> Result<PatId> {
        self.eat(BAR);
        let start = self.span();
        let mut alternatives = vec![self.single_pattern()?];
        while self.eat(BAR) {
            alternatives.push(self.single_pattern()?);
        }
        if self.at(Kind::Op(BinaryOp::Or)) {
            return Err(self.error("alternatives in a pattern are separated by one `|`"));
        }
        Ok(match alternatives[..] {
            [only] => only,
            _ => self.finish_pattern(start, PatKind::Or(alternatives)),
        })
    }

    /// A pattern without `|` at its top, as in `let` and parameters.
    pub fn single_pattern(&mut self) -> Result<PatId> {
        let start = self.span();
        let kind = match self.peek(0) {
            _ if self.at_quote() => self.quote_pattern()?,
            Kind::Underscore => {
                self.bump();
                PatKind::Wildcard
            }
            Kind::OpenParen => {
                let elements = self.elements(Self::pattern)?;
                match (&elements.patterns[..], elements.rest) {
                    (&[inner], None) if !self.had_trailing_comma() => return Ok(inner),
                    _ => PatKind::Tuple(elements),
                }
            }
            Kind::DotDot | Kind::DotDotEq => return self.range(start, None),
            Kind::Ident if self.at_path_pattern() => self.path_pattern()?,
            Kind::Ident | Kind::Mut => self.binding()?,
            _ => PatKind::Literal(self.literal()?.ok_or_else(|| self.not_a_pattern())?),
        };
        let bound = matches!(kind, PatKind::Literal(_) | PatKind::Path(_));
        let pattern = self.finish_pattern(start, kind);
        if bound && matches!(self.peek(0), Kind::DotDot | Kind::DotDotEq) {
            return self.range(start, Some(pattern));
        }
        Ok(pattern)
    }

    fn finish_pattern(&mut self, start: Span, kind: PatKind) -> PatId {
        self.tree.add_pat(kind, start.to(self.previous))
    }

    fn not_a_pattern(&self) -> Box<Error> {
        match self.peek(0) {
            Kind::Op(BinaryOp::BitAnd | BinaryOp::And) => self.no_references(),
            Kind::OpenBracket => self.lacks("slice patterns", "test `len()` and index the vector"),
            Kind::Pound if self.options.antiquotes => self
                .error("a Rust value cannot stand in a pattern")
                .with_help("bind a name and compare it in a guard: `n if n == #value`"),
            Kind::Dyn if self.peek(1) == Kind::End => self.expected("a pattern").ended_early(true),
            _ if self.text() == "ref" => self.expected("a pattern"),
            _ => self.expected_name("a pattern"),
        }
    }

    fn at_path_pattern(&self) -> bool {
        matches!(
            self.peek(1),
            Kind::PathSep | Kind::OpenParen | Kind::OpenBrace | Kind::DotDot | Kind::DotDotEq
        )
    }

    fn binding(&mut self) -> Result<PatKind> {
        let mutable = self.eat(Kind::Mut);
        if mutable && self.at(Kind::OpenParen) {
            return Err(self
                .expected("a name")
                .with_help("put `mut` before each name: `(mut a, mut b)`"));
        }
        let ident = self.ident("a name")?;
        let subpattern = if self.eat(Kind::At) {
            Some(self.nested(Self::single_pattern)?)
        } else {
            None
        };
        Ok(PatKind::Name {
            ident,
            mutable,
            subpattern,
        })
    }

    fn path_pattern(&mut self) -> Result<PatKind> {
        let path = self.value_path()?;
        match self.peek(0) {
            Kind::OpenParen => Ok(PatKind::TupleStruct {
                path,
                elements: self.elements(Self::pattern)?,
            }),
            Kind::OpenBrace => self.struct_pattern(path),
            _ => Ok(PatKind::Path(path)),
        }
    }

    pub fn elements(
        &mut self,
        mut element: impl FnMut(&mut Self) -> Result<PatId>,
    ) -> Result<Elements> {
        self.bump();
        let mut elements = Elements::default();
        self.list(Kind::CloseParen, |parser| {
            if parser.at(Kind::DotDot) && matches!(parser.peek(1), Kind::Comma | Kind::CloseParen) {
                if elements.rest.replace(elements.patterns.len()).is_some() {
                    return Err(parser.error("`..` can stand only once in a tuple pattern"));
                }
                parser.bump();
            } else {
                elements.patterns.push(element(parser)?);
            }
            Ok(())
        })?;
        Ok(elements)
    }

    fn struct_pattern(&mut self, path: Path) -> Result<PatKind> {
        self.bump();
        let (mut fields, mut rest) = (Vec::new(), false);
        self.list(Kind::CloseBrace, |parser| {
            if parser.eat(Kind::DotDot) {
                rest = true;
                return parser.expect_last(Kind::CloseBrace, "`..`");
            }
            fields.push(parser.field_pattern()?);
            Ok(())
        })?;
        Ok(PatKind::Struct { path, fields, rest })
    }

    fn field_pattern(&mut self) -> Result<FieldPat> {
        if self.peek(1) == Kind::Colon {
            let member = self.member()?;
            self.bump();
            return Ok(FieldPat {
                member,
                pattern: self.pattern()?,
            });
        }
        if self.text() == "ref" {
            return Err(self.not_a_pattern());
        }
        let start = self.span();
        let mutable = self.eat(Kind::Mut);
        let ident = self.ident("a field's name")?;
        let member = Member::Named(ident.clone());
        let pattern = self.finish_pattern(
            start,
            PatKind::Name {
                ident,
                mutable,
                subpattern: None,
            },
        );
        Ok(FieldPat { member, pattern })
    }

    /// The rest of a range pattern, from its `..` or `..=`.
    fn range(&mut self, from: Span, start: Option<PatId>) -> Result<PatId> {
        let inclusive = self.at(Kind::DotDotEq);
        self.bump();
        let at = self.span();
        let end = match self.peek(0) {
            Kind::Ident => Some(PatKind::Path(self.value_path()?)),
            Kind::Number | MINUS | Kind::Str => self.literal()?.map(PatKind::Literal),
            _ => None,
        };
        let end = end.map(|kind| self.finish_pattern(at, kind));
        if end.is_none() && (inclusive || start.is_none()) {
            return Err(self.expected("the end of the range"));
        }
        for bound in start.into_iter().chain(end) {
            let bound = &self.tree[bound];
            if !matches!(
                bound.kind,
                PatKind::Literal(Literal::Int(_)) | PatKind::Path(_)
            ) {
                return Err(Error::syntax(
                    bound.span,
                    "the bounds of a range pattern are integers",
                )
                .with_help("compare other values in a guard: `x if low <= x && x < high`"));
            }
        }
        Ok(self.finish_pattern(
            from,
            PatKind::Range {
                start,
                end,
                inclusive,
            },
        ))
    }
}
