//! Assignments that take their value apart.
//!
//! `(a, _, (b, ..)) = value` is read as `{ let (p, _, (q, ..)) = value; a = p; b = q; }`, so neither
//! client of the parser has a form for it.

use super::{Parser, Structs};
use crate::error::Result;
use crate::lexer::Kind;
use crate::{Block, Elements, ExprId, ExprKind, Ident, PatId, PatKind, Stmt, StmtKind};

/// The places on the left of the `=`, each with the variable that holds its part of the value.
type Places = Vec<(ExprId, Ident)>;

impl Parser<'_> {
    /// Looks for `_ =` or `(…) =`.
    pub fn at_destructuring(&self) -> bool {
        self.at_assignee(&[Kind::Assign])
    }

    /// Whether `_` or a tuple is next, and one of `followers` after it.
    fn at_assignee(&self, followers: &[Kind]) -> bool {
        let last = match self.peek(0) {
            Kind::Underscore => self.next,
            Kind::OpenParen if self.token(0).closer > 0 => self.token(0).closer as usize,
            _ => return false,
        };
        followers.contains(&self.tokens[last + 1].kind)
    }

    pub fn destructuring(&mut self, structs: Structs) -> Result<ExprId> {
        let (start, mut places) = (self.span(), Places::new());
        let pattern = self.assignee(&mut places)?;
        let (op, op_span) = (None, self.bump());
        let value = self.nested(|parser| parser.expr_with(structs))?;
        let assign = |place, value| ExprKind::Assign {
            op,
            op_span,
            place,
            value,
        };
        if let PatKind::Name { .. } = self.tree[pattern].kind {
            return Ok(self.finish(start, assign(places[0].0, value)));
        }

        let mut kinds = vec![StmtKind::Let {
            pattern,
            ty: None,
            value,
        }];
        for (place, part) in places {
            let part = self
                .tree
                .add_expr(ExprKind::Name(part), self.tree[value].span);
            let expr = self.finish(start, assign(place, part));
            kinds.push(StmtKind::Expr {
                expr,
                semicolon: true,
            });
        }
        let span = start.to(self.previous);
        let stmts = kinds.into_iter().map(|kind| Stmt { kind, span }).collect();
        Ok(self.finish(
            start,
            ExprKind::Block(Block {
                stmts,
                ..Block::default()
            }),
        ))
    }

    fn assignee(&mut self, places: &mut Places) -> Result<PatId> {
        let start = self.span();
        let kind = if !self.at_assignee(&[Kind::Assign, Kind::Comma, Kind::CloseParen]) {
            let place = self.expr()?;
            let ident = Ident::generated("part", places.len(), self.tree[place].span);
            places.push((place, ident.clone()));
            PatKind::Name {
                ident,
                mutable: false,
                subpattern: None,
            }
        } else if self.eat(Kind::Underscore) {
            PatKind::Wildcard
        } else {
            match self.elements(|parser| parser.assignee(places))? {
                Elements {
                    patterns,
                    rest: None,
                } if patterns.len() == 1 && !self.had_trailing_comma() => return Ok(patterns[0]),
                elements => PatKind::Tuple(elements),
            }
        };
        Ok(self.tree.add_pat(kind, start.to(self.previous)))
    }
}
