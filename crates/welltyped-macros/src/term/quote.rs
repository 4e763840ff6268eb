//! Quotes.
//!
//! Where its place calls for an environment, a quote is laid out in that. Elsewhere it gets the
//! least one: the variables that it and its splices use and that it does not bind.

use super::coerce::{environment_type, rest_type};
use super::shape::{Environment, Rest, Shape, Slot};
use super::{Expander, Result, here, local};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use welltyped_syntax::{ExprId, QuoteKind, Quoting, Span};

/// How the expansion refers to a slot.
pub struct Handle {
    pub ident: Ident,
    pub key: String,
    pub assigned: bool,
}

/// A quote or a code pattern that is being expanded.
pub struct Quote {
    /// The Rust variable that builds it.
    pub ident: Ident,
    /// The type tokens of its environment, of the rest of that, and of its text.
    pub whole: Ident,
    pub rest: Ident,
    pub result: Ident,
    pub kind: QuoteKind,
    /// The position of the first variable that it binds.
    pub first: usize,
    pub environment: Environment,
    /// No more slots can be added.
    pub fixed: bool,
    pub handles: Vec<Handle>,
}

impl Quote {
    /// Declares its slots, its type tokens and its builder.
    pub fn declarations(&self, outside: &TokenStream) -> TokenStream {
        let Quote {
            ident,
            whole,
            rest,
            result,
            ..
        } = self;
        let slots: Vec<&Ident> = self.handles.iter().map(|it| &it.ident).collect();
        let types: Vec<TokenStream> = slots.iter().map(|slot| quote!(#slot.ty())).collect();
        let keys = self.handles.iter().map(|it| &it.key);
        let assigned = self.handles.iter().map(|it| it.assigned);
        let environment = environment_type(&types, quote!(#rest));
        let rest_type = match self.fixed {
            true => rest_type(&self.environment.rest),
            false => rest_type(&Rest::Unseen),
        };
        quote! {
            #(let #slots = &__welltyped::variable(#keys);)*
            let (#rest, #result) = (#rest_type, __welltyped::type_of());
            let #whole = #environment;
            let #ident = &__welltyped::quote(#outside, &[#(__welltyped::slot(#slots, #assigned)),*]);
        }
    }

    fn sort(&mut self) {
        let slots = self.environment.slots.drain(..);
        let mut pairs: Vec<_> = slots.zip(self.handles.drain(..)).collect();
        pairs.sort_by(|a, b| a.0.name.cmp(&b.0.name));
        (self.environment.slots, self.handles) = pairs.into_iter().unzip();
    }
}

impl Expander<'_> {
    fn handle(&mut self, slot: &Slot) -> Handle {
        let ident = self.names.fresh(&slot.name);
        Handle {
            key: format!("{}#{ident}", slot.name),
            ident,
            assigned: false,
        }
    }

    /// Expands the text of a quote or a pattern, in `environment` if that is given.
    pub(super) fn text(
        &mut self,
        kind: QuoteKind,
        environment: Option<Environment>,
        (body, result): (ExprId, Shape),
    ) -> Result<(Quote, TokenStream)> {
        let slots = environment.iter().flat_map(|it| &it.slots);
        let quote = Quote {
            handles: slots.map(|slot| self.handle(slot)).collect(),
            ident: self.names.fresh("quote"),
            whole: self.names.fresh("environment"),
            rest: self.names.fresh("rest"),
            result: self.names.fresh("type"),
            kind,
            first: self.names.len(),
            fixed: environment.is_some(),
            environment: environment.unwrap_or_default(),
        };
        self.names.quotes.push(quote);
        let text = self.expr_as(body, result)?;
        let mut quote = self.names.quotes.pop().expect("it has just been pushed");
        if !quote.fixed {
            quote.sort();
        }
        let (here, ident) = (here(), &quote.ident);
        let text = quote!({ let #here = #ident.inside(); #text });
        Ok((quote, text))
    }

    /// The position of a slot in the quote around this place.
    pub(super) fn slot_position(
        &mut self,
        span: Span,
        slot: &Slot,
        occurrence: usize,
    ) -> Result<usize> {
        let (handle, quote) = (self.handle(slot), self.names.quote_mut());
        if !quote.fixed {
            let at = quote.environment.include(slot, occurrence);
            quote
                .handles
                .extend((at == quote.handles.len()).then_some(handle));
            return Ok(at);
        }
        let (kind, offered) = (quote.kind, quote.environment.clone());
        let name = &slot.name;
        match offered.place(slot, occurrence) {
            Some(at) => Ok(at),
            None if kind == QuoteKind::Pattern => {
                let message = format!(
                    "the type of the matched code does not name `{name}`\n\
                     help: write `~{name}` for a hole, or give that type: `Code<{{{name}: _}}, _>`"
                );
                self.fail(span, message)
            }
            None => self.not_offered(span, name, &offered),
        }
    }

    pub(super) fn quote(
        &mut self,
        id: ExprId,
        quoting: Quoting,
        body: ExprId,
    ) -> Result<TokenStream> {
        let (span, wanted, is_dyn) = (
            self.tree[id].span,
            self.flow.wanted(id),
            quoting == Quoting::Dyn,
        );
        let kind = QuoteKind::Quote(quoting);
        // A hole must know its environment as soon as it is met.
        let in_pattern = self
            .names
            .quotes
            .iter()
            .any(|it| it.kind == QuoteKind::Pattern);
        let environment = wanted.as_code().map(|code| code.environment.clone());
        let environment = environment.or(in_pattern.then(Environment::default));
        let (quote, text) = self.text(kind, environment, (body, wanted.result()))?;
        let (here, ident, result) = (here(), &quote.ident, &quote.result);
        let declarations = quote.declarations(&quote!(&#here));
        let code = self.form(
            span,
            quote!(quoted),
            quote!(#ident, #is_dyn, #result, (#text,)),
        );
        let open = (!quote.fixed).then_some(&quote.rest);
        let code = self.code(span, is_dyn, [&quote.whole, result], open, &code);
        let result = if is_dyn {
            Shape::Plain
        } else {
            self.flow.found(body)
        };
        self.flow
            .find(id, Shape::code(quote.environment, is_dyn, result));
        Ok(quote!({ #declarations #code }))
    }

    /// `code`, whose type has these tokens. If nothing says more of the rest `open`, it is empty.
    pub(super) fn code(
        &self,
        span: Span,
        is_dyn: bool,
        [environment, result]: [&Ident; 2],
        open: Option<&Ident>,
        code: &TokenStream,
    ) -> TokenStream {
        let (ty, former) = (
            local("code"),
            if is_dyn {
                quote!(dyn_type)
            } else {
                quote!(code_type)
            },
        );
        let close = open.map(|rest| quote!(__welltyped::needs(#rest).within((#rest,))));
        let code = self.having(span, &ty, &quote!(__welltyped::first(#code, { #close })));
        quote!({ let #ty = __welltyped::#former(#environment, #result); #code })
    }
}
