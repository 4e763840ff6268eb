//! Assignment, and what can be assigned.

use super::expr::Prim;
use super::names::Kind;
use super::{Expander, Result, here, with_stack};
use proc_macro2::TokenStream;
use quote::quote;
use welltyped_syntax::{ExprId, ExprKind, Ident, Span};

impl Expander<'_> {
    /// `place = value`, or with an operator or `push` as `prim`, that in place.
    pub(super) fn assign(
        &mut self,
        span: Span,
        at: Span,
        prim: Option<Prim<'_>>,
        place: ExprId,
        value: ExprId,
    ) -> Result<TokenStream> {
        let is_method = matches!(prim, Some(Prim::Function(_)));
        let (here, target, value) = (here(), self.target(place, is_method)?, self.expr(value)?);
        let assignment = match prim.map(|prim| self.prim(at, prim)) {
            Some(prim) => self.form(at, quote!(update), quote!(&#here, #prim, (#target, #value))),
            None => self.form(at, quote!(assign), quote!(&#here, (#target, #value))),
        };
        Ok(self.settled(span, assignment))
    }

    /// As in Rust, a part of a copy can change, and a method can change all of one.
    fn target(&mut self, id: ExprId, may_be_copy: bool) -> Result<TokenStream> {
        let (tree, span) = (self.tree, self.tree[id].span);
        let target = with_stack(|| match &tree[id].kind {
            ExprKind::Name(name) => self.whole_variable(name),
            ExprKind::Field { base, member } => {
                let owner = self.target(*base, true)?;
                Ok(self.field(quote!(target_field), owner, member))
            }
            ExprKind::Index { base, index } => {
                let (vector, index) = (self.target(*base, true)?, self.expr(*index)?);
                Ok(self.form(span, quote!(target_element), quote!((#vector, #index))))
            }
            kind if may_be_copy && is_copy(kind) => {
                let value = self.expr(id)?;
                Ok(self.form(span, quote!(target_copy), quote!((#value,))))
            }
            _ => self.fail(
                span,
                "only a `let mut` variable, or a field or element of one, can change",
            ),
        })?;
        Ok(self.settled(span, target))
    }

    fn whole_variable(&mut self, ident: &Ident) -> Result<TokenStream> {
        let variable = self.variable(ident)?;
        let Ident { name, span } = ident;
        if !matches!(variable.kind, Kind::Mutable) {
            let help = format!("help: bind it with `let mut {name}`");
            return self.fail(
                *span,
                format!("cannot change `{name}`, which is not mutable\n{help}"),
            );
        }
        if self.names.is_captured(variable) {
            let help = "help: share a cell, `Ref::new(…)`, and change that with `set`";
            return self.fail(
                *span,
                format!("a function cannot change `{name}`, which it captured\n{help}"),
            );
        }
        let variable = self.handle_of(*span, variable.position, true)?;
        Ok(self.form(*span, quote!(target), quote!(#variable)))
    }
}

fn is_copy(kind: &ExprKind) -> bool {
    match kind {
        ExprKind::MethodCall { method, .. } => matches!(&*method.ident.name, "clone" | "to_owned"),
        _ => matches!(kind, ExprKind::Block(_)),
    }
}
