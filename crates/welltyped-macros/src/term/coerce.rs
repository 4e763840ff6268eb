//! Moves code to an environment that offers more variables, or says why it does not fit.

use super::shape::{Environment, Rest, Shape, Slot};
use super::{Expander, Result, here, local};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use welltyped_syntax::{ExprId, Span};

/// The type token of an environment, from those of its slots and of its rest.
pub fn environment_type(slots: &[TokenStream], rest: TokenStream) -> TokenStream {
    (slots.iter().rev()).fold(rest, |rest, slot| quote!(__welltyped::longer(#slot, #rest)))
}

/// The type token for the rest of an environment.
pub fn rest_type(rest: &Rest) -> TokenStream {
    match rest {
        Rest::Closed => quote!(__welltyped::type_of::<__welltyped::HNil>()),
        _ => quote!(__welltyped::type_of()),
    }
}

/// The `Annotation` that has the names in `shape`.
fn annotation(shape: &Shape) -> TokenStream {
    let slot = |Slot {
                    name,
                    binder,
                    declared,
                }: &Slot| match (binder, declared) {
        (Some(_), _) => quote!((#name, __welltyped::VariableOrigin::Bound)),
        (_, true) => quote!((#name, __welltyped::VariableOrigin::Declared)),
        _ => quote!((#name, __welltyped::VariableOrigin::Free)),
    };
    let environment = shape.environment();
    let (slots, parts) = (
        environment.slots.iter().map(slot),
        shape.parts().iter().map(annotation),
    );
    let own = match environment.rest {
        _ if environment == Environment::UNSEEN => quote!(None),
        Rest::Closed => quote!(Some((&[#(#slots),*], __welltyped::EnvironmentRest::Closed))),
        _ => quote!(Some((&[#(#slots),*], __welltyped::EnvironmentRest::Unknown))),
    };
    quote!(__welltyped::Annotation(__welltyped::Option::#own, &[#(#parts),*]))
}

impl Expander<'_> {
    /// `value`, whose type is to keep the names in `shape` for the checks that a run makes.
    pub(super) fn annotated(&self, span: Span, value: TokenStream, shape: &Shape) -> TokenStream {
        if *shape == Shape::Plain {
            return value;
        }
        let annotation = annotation(shape);
        self.form(span, quote!(annotated), quote!((#value,), &#annotation))
    }

    /// Rejects code that uses the variable `name` where code of `offered` is expected.
    pub(super) fn not_offered<T>(
        &self,
        span: Span,
        name: &str,
        offered: &Environment,
    ) -> Result<T> {
        let message = format!(
            "expected {}, but this uses `{name}`\n\
             help: only closed code runs; elsewhere, name the variable in the expected type: \
             `Code<{{{name}: _}}, _>`",
            offered.describe()
        );
        self.fail(span, message)
    }

    /// Checks that code whose environment ends in `rest` can go where `offered` is expected.
    pub(super) fn offer_rest(&self, span: Span, rest: &Rest, offered: &Environment) -> Result<()> {
        match rest {
            Rest::Named(name) if offered.rest != *rest && offered.rest != Rest::Unseen => {
                let expected = offered.describe();
                let message =
                    format!("expected {expected}, but this may use any variable of `{name}`");
                self.fail(span, message)
            }
            _ => Ok(()),
        }
    }

    /// Checks that two shapes name the same variables wherever they have code.
    pub(super) fn agree(&self, span: Span, found: &Shape, wanted: &Shape) -> Result<()> {
        let Some([found, wanted]) = found.difference(wanted) else {
            return Ok(());
        };
        let message = format!(
            "expected a type that holds {}, but this one holds {}\n\
             help: code inside another value keeps its names, so write the same type for both",
            wanted.describe(),
            found.describe()
        );
        self.fail(span, message)
    }

    /// Checks that a function on code is given no names that its parameters' types would lose.
    pub(super) fn keep_names(&self, callee: ExprId, arguments: &[ExprId]) -> Result<()> {
        let function = self.flow.found(callee);
        for (param, &argument) in function.parts().iter().zip(arguments) {
            let needed = self.flow.found(argument).environment();
            if let (Shape::Plain, Some(Slot { name, .. })) = (param, needed.slots.first()) {
                let message = format!(
                    "this code uses `{name}`, so the parameter that takes it needs a type\n\
                     help: write `Code<{{{name}: _}}, _>`, or for any environment `fn f<G>(c: Code<G, …>)`"
                );
                return self.fail(self.tree[argument].span, message);
            }
        }
        Ok(())
    }

    /// `value`, which has the shape `found`, as one of the shape `wanted`.
    pub(super) fn coerce(
        &self,
        span: Span,
        mut value: TokenStream,
        found: &Shape,
        wanted: &Shape,
    ) -> Result<TokenStream> {
        let Shape::Code(code) = wanted else {
            return self.agree(span, found, wanted).map(|()| value);
        };
        self.agree(span, &found.result(), &code.result)?;
        let (from, to) = (found.environment(), &code.environment);
        // Code that the macro has not seen made is in the environment that it is said to be in.
        if from != *to && (from != Environment::UNSEEN || to.rest == Rest::Unseen) {
            value = self.moved(span, &value, &from, to)?;
        }
        if code.is_dyn && found.as_code().is_some_and(|it| !it.is_dyn) {
            let here = here();
            value = self.form(span, quote!(to_dyn), quote!(&#here, (#value,)));
        }
        Ok(value)
    }

    fn moved(
        &self,
        span: Span,
        code: &TokenStream,
        from: &Environment,
        to: &Environment,
    ) -> Result<TokenStream> {
        self.offer_rest(span, &from.rest, to)?;
        let place = |(slot, occurrence)| match to.place(slot, occurrence) {
            Some(at) => Ok(at),
            None => self.not_offered(span, &slot.name, to),
        };
        let first = from.occurrences().map(place).collect::<Result<Vec<_>>>()?;
        let (here, rest, count) = (here(), local("rest"), to.slots.len());
        let slots: Vec<Ident> = (0..count)
            .map(|at| local(&format!("type_at_{at}")))
            .collect();
        let tokens: Vec<TokenStream> = slots.iter().map(|slot| quote!(#slot)).collect();
        let used: Vec<TokenStream> = first.iter().map(|&at| tokens[at].clone()).collect();
        let (source, next) = match from.rest {
            Rest::Closed => (environment_type(&used, rest_type(&from.rest)), quote!(None)),
            _ => (environment_type(&used, quote!(#rest)), quote!(Some(#count))),
        };
        let (target, rest_type) = (
            environment_type(&tokens, quote!(#rest)),
            rest_type(&to.rest),
        );
        let arguments = quote! {
            &#here, (#source, #target), (#code,), &[#(#first),*], __welltyped::Option::#next
        };
        let moved = self.settled(span, self.form(span, quote!(moved), arguments));
        Ok(quote!({ let #rest = #rest_type; #(let #slots = __welltyped::type_of();)* #moved }))
    }
}
