//! `~code`: a splice, and where the variables of its code go.

use super::coerce::{environment_type, rest_type};
use super::quote::Handle;
use super::shape::{Environment, Rest, Slot};
use super::{Expander, Result, here, local};
use proc_macro2::TokenStream;
use quote::quote;
use welltyped_syntax::{ExprId, QuoteKind, Quoting, Span};

impl Expander<'_> {
    /// Expands something that runs a stage before this place does.
    pub(super) fn outside(
        &mut self,
        expand: impl FnOnce(&mut Self) -> Result<TokenStream>,
    ) -> Result<TokenStream> {
        let quote = self.names.quotes.pop().expect("this place is in a quote");
        let (here, expanded, ident) = (here(), expand(self)?, &quote.ident);
        let expanded = quote!({ let #here = #ident.outside(); #expanded });
        self.names.quotes.push(quote);
        Ok(expanded)
    }

    /// The binder that a variable of spliced code gets here: its key, and its type token.
    fn binder_for(
        &mut self,
        span: Span,
        slot: &Slot,
        occurrence: usize,
    ) -> Result<[TokenStream; 2]> {
        let own = self.names.own_binders();
        let own: Vec<_> = own.filter(|it| it.name == slot.name).collect();
        let hidden = match slot.binder {
            Some(position) => own.iter().position(|it| it.position == position),
            None => Some(occurrence).filter(|&it| it < own.len()),
        };
        if let Some(hidden) = hidden {
            let (name, ident) = (&slot.name, &own[hidden].ident);
            return Ok([quote!((#name, #hidden)), quote!(#ident.ty())]);
        }
        let at = self.slot_position(span, slot, occurrence.saturating_sub(own.len()))?;
        let Handle { ident, key, .. } = &self.names.quote_mut().handles[at];
        Ok([quote!((#key, 0)), quote!(#ident.ty())])
    }

    /// Binds the free names of spliced code that the quotes further out have binders for, unless a
    /// type has settled what the names in this quote are.
    fn bound_around(&self, mut needed: Environment) -> Environment {
        let Some(quote) = self.names.quotes.last().filter(|it| !it.fixed) else {
            return needed;
        };
        let names: Vec<String> = needed.slots.iter().map(|it| it.name.clone()).collect();
        for slot in &mut needed.slots {
            let is_alone = names.iter().filter(|it| **it == slot.name).count() == 1;
            let binder = self.names.find(&slot.name).filter(|it| {
                is_alone && it.stage == self.names.quotes.len() && it.position < quote.first
            });
            slot.binder = slot.binder.or(binder.map(|it| it.position));
        }
        needed
    }

    /// `~code`.
    pub(super) fn unquote(&mut self, id: ExprId, operand: ExprId) -> Result<TokenStream> {
        let (span, at) = (self.tree[id].span, self.tree[operand].span);
        if self.names.quotes.is_empty() {
            let message = "this splice is outside any quote\n\
                help: in `term!`, what runs before the program is Rust: write `#(…)`";
            return self.fail(span, message);
        }
        let (code, found) = (
            self.outside(|this| this.expr(operand))?,
            self.flow.found(operand),
        );
        let needed = self.bound_around(found.environment());
        let binders = needed
            .occurrences()
            .map(|(slot, nth)| self.binder_for(at, slot, nth));
        let binders = binders.collect::<Result<Vec<_>>>()?.into_iter();
        let (keys, types): (Vec<_>, Vec<_>) = binders.map(|[key, ty]| (key, ty)).unzip();
        let quote = self.names.quote_mut();
        if !quote.fixed {
            quote.environment.include_rest(&needed.rest);
        }
        let offered = quote.environment.clone();
        let whole = quote.fixed && needed == Environment::UNSEEN && offered.rest != Rest::Unseen;
        let target = if whole { &quote.whole } else { &quote.rest }.clone();
        let (ident, is_dyn) = (
            quote.ident.clone(),
            quote.kind == QuoteKind::Quote(Quoting::Dyn),
        );
        self.offer_rest(at, &needed.rest, &offered)?;

        let (here, rest) = (here(), local("needed"));
        let (rest_type, check) = match needed.rest {
            Rest::Closed => (rest_type(&Rest::Closed), quote!()),
            Rest::Named(_) => (quote!(#target), quote!()),
            Rest::Unseen => {
                let target = self.settled_value(at, quote!(#target));
                (
                    rest_type(&Rest::Unseen),
                    quote!(__welltyped::needs(#rest).within((#target,))),
                )
            }
        };
        let environment = environment_type(&types, quote!(#rest));
        let (function, types) = if is_dyn {
            self.flow.untyped.insert(id);
            let ty = self.names.undecided();
            (quote!(splice_dyn), quote!((#environment, #ty)))
        } else if found.is_dyn() {
            let message = "a `quote` cannot splice a `Dyn`, whose type is not known yet\n\
                help: write `dyn { … }`, or match the code with `dyn { ~(typed: i64) }`";
            return self.fail(span, message);
        } else {
            self.flow.find(id, found.result());
            (quote!(splice_code), environment)
        };
        let position = self.names.position_of(span);
        let wiring = quote!(__welltyped::Wiring { named: &[#(#keys),*], whole: #whole, position: #position });
        let gap = self.form(
            span,
            function,
            quote!(#ident, &#here, #types, (#code,), #wiring),
        );
        let gap = quote!({ let #rest = #rest_type; __welltyped::first(#gap, { #check }) });
        Ok(self.settled(span, gap))
    }
}
