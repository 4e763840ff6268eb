//! Uses of variables, at their own stage and at later ones.

use super::names::{Generic, Kind, Variable};
use super::shape::Slot;
use super::{Expander, Result, here, with_stack};
use proc_macro2::TokenStream;
use quote::quote;
use std::cmp::Ordering;
use welltyped_syntax::{ExprId, Ident, QuoteKind, Span};

impl Expander<'_> {
    /// A name that is no constructor.
    pub(super) fn use_name(&mut self, id: ExprId, name: &Ident) -> Result<TokenStream> {
        let visible = (self.names.find(&name.name)).filter(|it| !self.names.is_outside_item(it));
        if visible.is_none() && !self.names.quotes.is_empty() {
            return self.free_name(id, name);
        }
        let variable = self.variable(name)?;
        let (position, generic) = (variable.position, variable.generic.clone());
        if generic.is_none() {
            self.flow.find(id, variable.shape.clone());
        }
        let mut read = self.read(name.span, position)?;
        if let Some(Generic { alias, parameters }) = generic {
            let inferred = parameters.iter().map(|_| quote!(_));
            read = quote!(__welltyped::instance::<#alias<#(#inferred),*>, _>(#read));
        }
        Ok(self.settled(name.span, read))
    }

    fn free_name(&mut self, id: ExprId, Ident { name, span }: &Ident) -> Result<TokenStream> {
        let slot = Slot::free(name, false);
        let (here, at) = (here(), self.slot_position(*span, &slot, 0)?);
        let quote = self.names.quote_mut();
        if !quote.environment.slots[at].declared {
            self.flow.untyped.insert(id);
        }
        let handle = quote.handles[at].ident.clone();
        Ok(self.settled(
            *span,
            self.form(*span, quote!(read), quote!(&#here, #handle)),
        ))
    }

    pub(super) fn variable(&self, Ident { name, span }: &Ident) -> Result<&Variable> {
        const ITEMS: &str = "a `fn` or `const` cannot use a `let` variable or parameter around it";
        let help = match (self.names.find(name), self.names.similar(name)) {
            (Some(found), _) if self.names.is_outside_item(found) => {
                let help = format!("help: pass `{name}` as a parameter, or use a closure");
                return self.fail(*span, format!("{ITEMS}\n{help}"));
            }
            (Some(found), _) => return Ok(found),
            (None, Some(similar)) => format!("did you mean `{similar}`?"),
            (None, None) if self.term_holes.is_some() => {
                format!("write `~{name}` for a hole, or `#{name}` to match what Rust gives")
            }
            (None, None) if self.names.in_item() => {
                format!("write `#{name}` if it is Rust's; {ITEMS}")
            }
            (None, None) => format!(
                "write `#{name}` for a Rust value, term or host function, \
                 or declare a variable in a header: `[{name}: i64] => …`"
            ),
        };
        self.fail(
            *span,
            format!("cannot find `{name}` in this term\nhelp: {help}"),
        )
    }

    /// The value of the variable at `position`.
    pub(super) fn read(&mut self, span: Span, position: usize) -> Result<TokenStream> {
        let (here, variable) = (here(), self.names.at(position));
        let Some(quote) = self
            .names
            .quotes
            .get(variable.stage..)
            .and_then(<[_]>::last)
        else {
            let handle = self.handle_of(span, position, false)?;
            return Ok(self.form(span, quote!(read), quote!(&#here, #handle)));
        };
        let (name, ident, builder) = (variable.name.clone(), &variable.ident, quote.ident.clone());
        let in_pattern = self.names.quotes[variable.stage].kind == QuoteKind::Pattern;
        let item = match &variable.kind {
            Kind::Function(_) if in_pattern => {
                return Ok(quote!(__welltyped::named_item(&#here, #ident)));
            }
            Kind::Constant(Some(value)) if in_pattern => return Ok(self.literal(span, value)),
            _ if in_pattern => {
                let help = "help: match `~lit(n)`, and compare `n` in a guard";
                let message = format!("a code pattern cannot match the value of `{name}`\n{help}");
                return self.fail(span, message);
            }
            Kind::Function(Some(number)) => quote!(Some(#number)),
            _ => quote!(None),
        };
        let value = with_stack(|| self.outside(|this| this.read(span, position)))?;
        let at = self.names.position_of(span);
        let arguments = quote!(#builder, &#here, (#name, __welltyped::Option::#item, #at), #value);
        Ok(self.form(span, quote!(persist), arguments))
    }

    /// What refers here to a variable of this stage: itself, or its slot in the quote.
    pub(super) fn handle_of(
        &mut self,
        span: Span,
        position: usize,
        assigned: bool,
    ) -> Result<TokenStream> {
        let variable = self.names.at(position);
        let (name, ident) = (variable.name.clone(), variable.ident.clone());
        let message = match variable.stage.cmp(&self.names.quotes.len()) {
            Ordering::Greater => format!(
                "`{name}` has no value yet when this runs\n\
                 note: a splice runs while its quote is being built, before the quoted code does\n\
                 help: `quote {{ {name} }}` is the code that names it"
            ),
            Ordering::Less => format!(
                "a quote cannot change `{name}`, which belongs to an earlier stage\n\
                 help: share a cell, `Ref::new(…)`, and change that with `set`"
            ),
            Ordering::Equal
                if self
                    .names
                    .quotes
                    .last()
                    .is_some_and(|it| position < it.first) =>
            {
                let slot = Slot {
                    name,
                    binder: Some(position),
                    declared: true,
                };
                let at = self.slot_position(span, &slot, 0)?;
                let handle = &mut self.names.quote_mut().handles[at];
                handle.assigned |= assigned;
                let handle = handle.ident.clone();
                let ty = self.settled_value(span, quote!(#ident.ty()));
                return Ok(quote!({ __welltyped::same(#handle.ty(), (#ty,)); #handle }));
            }
            Ordering::Equal => return Ok(quote!(#ident)),
        };
        self.fail(span, message)
    }
}
