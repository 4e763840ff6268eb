//! Code patterns and their holes.

use super::coerce::environment_type;
use super::names::Variable;
use super::shape::{Shape, Slot};
use super::{Expander, Result, here, with_stack};
use proc_macro2::{Ident as RustIdent, TokenStream};
use quote::quote;
use welltyped_syntax::{Child, ExprId, ExprKind, Hole, Ident, PatId, QuoteKind, Quoting, Span};

/// A code pattern that is being expanded.
pub struct Holes {
    /// An untyped hole binds a `Dyn`.
    is_dyn: bool,
    /// Each hole that has a name, and the position of its variable.
    named: Vec<(ExprId, usize)>,
}

impl<'a> Expander<'a> {
    /// Collects the holes that have names, but not those of a pattern inside the text.
    pub(super) fn named_holes(&self, text: ExprId, found: &mut Vec<(ExprId, &'a Ident)>) {
        let tree = self.tree;
        if let ExprKind::Hole(hole) = &tree[text].kind {
            found.extend(hole.name.as_ref().map(|name| (text, name)));
        }
        for child in tree.children(Child::Expr(text)) {
            if let Child::Expr(part) = child {
                with_stack(|| self.named_holes(part, found));
            }
        }
    }

    pub(super) fn code_pattern(
        &mut self,
        (id, ty): (PatId, &RustIdent),
        quoting: Quoting,
        body: ExprId,
    ) -> Result<TokenStream> {
        let (span, subject, is_dyn) = (
            self.tree[id].span,
            self.flow.matched(id),
            quoting == Quoting::Dyn,
        );
        let mut named = Vec::new();
        self.named_holes(body, &mut named);
        let variables = named
            .iter()
            .map(|(hole, name)| Ok((*hole, self.variable(name)?.position)));
        let named = variables.collect::<Result<Vec<_>>>()?;
        let binders: Vec<RustIdent> = named
            .iter()
            .map(|it| self.names.at(it.1).ident.clone())
            .collect();

        self.holes.push(Holes { is_dyn, named });
        let environment = Some(subject.environment());
        let (quote, text) = self.text(QuoteKind::Pattern, environment, (body, subject.result()))?;
        self.holes.pop();

        let (here, ident, whole, result) = (here(), &quote.ident, &quote.whole, &quote.result);
        let declarations = quote.declarations(&quote!(&#here));
        let matched = match subject.as_code().map_or(is_dyn, |code| code.is_dyn) {
            true => quote!(__welltyped::dyn_type(#whole, #result)),
            false => quote!(__welltyped::code_type(#whole, #result)),
        };
        let matched = self.settled_value(span, matched);
        let holes = quote!(&[#(__welltyped::bind(#binders.ty(), (#binders,), false)),*]);
        let pattern = self.form(
            span,
            quote!(code_pattern),
            quote!(#ident, (#ty, #result), (#text,), #holes),
        );
        Ok(quote!({ #declarations __welltyped::same(#ty, (#matched,)); #pattern }))
    }

    /// The statement that gives the token `ty` the type that a hole declares, if it declares one.
    pub(super) fn hole_type(
        &mut self,
        id: ExprId,
        hole: &Hole,
        ty: &RustIdent,
    ) -> Result<TokenStream> {
        let Some(declared) = hole.ty else {
            self.flow.untyped.insert(id);
            return Ok(TokenStream::new());
        };
        let (span, rust) = (self.tree[declared].span, self.ty(declared)?);
        self.flow.find(id, self.shape_of(Some(declared)));
        let declared = self.settled_value(span, quote!(__welltyped::type_of::<#rust>()));
        Ok(quote!(__welltyped::same(#ty, (#declared,));))
    }

    pub(super) fn hole(&mut self, id: ExprId, hole: &Hole) -> Result<TokenStream> {
        let span = self.tree[id].span;
        let (Some(holes), Some(_)) = (self.holes.last(), self.names.quotes.last()) else {
            return self.term_hole(id, hole);
        };
        let named = holes.named.iter().enumerate().find(|(_, it)| it.0 == id);
        let named = named.map(|(index, &(_, position))| (index, position));
        let (is_dyn, literal) = (holes.is_dyn && hole.ty.is_none(), hole.literal);
        let ty = match (literal, named) {
            (true, Some(_)) => self.names.inferred(),
            _ => self.names.undecided(),
        };
        let mut statements = self.hole_type(id, hole, &ty)?;
        let result = self.flow.found(id).or(&self.flow.wanted(id));

        let types = self.binder_types(false, &mut statements);
        let slots = self
            .names
            .own_binders()
            .map(|it| Slot::free(&it.name, true));
        let slots: Vec<Slot> = slots.collect();
        if let Some((_, position)) = named {
            let quote = self.names.quote_mut();
            let (whole, environment) = (&quote.whole, quote.environment.under(slots));
            let types: Vec<TokenStream> = types.iter().map(|ty| quote!(#ty)).collect();
            let whole = environment_type(&types, quote!(#whole));
            let (bound, shape) = match (literal, is_dyn) {
                (true, _) => (quote!(#ty), result),
                (_, true) => (
                    quote!(__welltyped::dyn_type(#whole, #ty)),
                    Shape::code(environment, true, Shape::Plain),
                ),
                _ => (
                    quote!(__welltyped::code_type(#whole, #ty)),
                    Shape::code(environment, false, result),
                ),
            };
            self.give_shape(span, position, shape)?;
            let (variable, bound) = (
                &self.names.at(position).ident,
                self.settled_value(span, bound),
            );
            statements.extend(quote!(__welltyped::same(#variable.ty(), (#bound,));));
        }
        Ok(self.hole_call(span, &statements, &ty, named.map(|it| it.0), literal))
    }

    /// A type token for each binder around a hole, innermost first. `statements` gets what ties
    /// them to the binders. Unless they must be `inferred`, the match may decide them.
    pub(super) fn binder_types(
        &mut self,
        inferred: bool,
        statements: &mut TokenStream,
    ) -> Vec<RustIdent> {
        let count = self.names.own_binders().count();
        let tokens: Vec<_> = (0..count).map(|_| self.names.token(!inferred)).collect();
        let binders = self.names.own_binders().map(|it| &it.ident);
        statements.extend(quote!(#(__welltyped::same(#tokens, (#binders.ty(),));)*));
        tokens
    }

    /// The hole itself, which has the type `ty` and, if it has a name, this `index`.
    pub(super) fn hole_call(
        &self,
        span: Span,
        statements: &TokenStream,
        ty: &RustIdent,
        index: Option<usize>,
        literal: bool,
    ) -> TokenStream {
        let (here, binders) = (here(), Vec::from_iter(self.names.own_binders()));
        // The expansion finds a binder by its name, and by how many others shadow it.
        let keys = binders
            .iter()
            .enumerate()
            .map(|(at, Variable { name, .. })| {
                let hidden = binders[..at].iter().filter(|it| it.name == *name).count();
                quote!((#name, #hidden))
            });
        let index = index.map_or(quote!(None), |at| quote!(Some(#at)));
        let arguments = quote!(&#here, #ty, (__welltyped::Option::#index, #literal), &[#(#keys),*]);
        let hole = self.form(span, quote!(hole), arguments);
        self.settled(span, quote!({ #statements #hole }))
    }

    /// Gives a variable of a pattern its shape, which must be the same in every alternative.
    pub(super) fn give_shape(&mut self, span: Span, position: usize, shape: Shape) -> Result<()> {
        self.agree(span, &shape, &self.names.at(position).shape)?;
        self.names.at_mut(position).shape = shape;
        Ok(())
    }
}
