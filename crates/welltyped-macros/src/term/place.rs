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
        let (here, target, value) = (here(), self.target(place)?, self.expr(value)?);
        let assignment = match prim.map(|prim| self.prim(at, prim)) {
            Some(prim) => self.form(at, quote!(update), quote!(&#here, #prim, (#target, #value))),
            None => self.form(at, quote!(assign), quote!(&#here, (#target, #value))),
        };
        Ok(self.settled(span, assignment))
    }

    fn target(&mut self, id: ExprId) -> Result<TokenStream> {
        let (tree, span) = (self.tree, self.tree[id].span);
        let target = with_stack(|| match &tree[id].kind {
            ExprKind::Name(name) => self.whole_variable(name),
            ExprKind::Field { base, member } => {
                let owner = self.target(*base)?;
                Ok(self.field(quote!(target_field), owner, member))
            }
            ExprKind::Index { base, index } => {
                let (vector, index) = (self.target(*base)?, self.expr(*index)?);
                Ok(self.form(span, quote!(target_element), quote!((#vector, #index))))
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
