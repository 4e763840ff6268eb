//! The built-in functions that make, run and inspect code.

use super::flow::Expectations;
use super::shape::{Environment, Shape, Slot};
use super::{Expander, Result, here, local};
use proc_macro2::TokenStream;
use quote::quote;
use welltyped_syntax::{ExprId, ExprKind, code_function};

impl<'a> Expander<'a> {
    pub(super) fn code_function(&self, callee: ExprId) -> Option<&'static str> {
        let ExprKind::Name(name) = &self.tree[callee].kind else {
            return None;
        };
        let found = code_function(&name.name)?.name;
        self.names.find(found).is_none().then_some(found)
    }

    /// The parts of `name = replacement`.
    fn replacement(&self, id: ExprId) -> Option<(&'a str, ExprId)> {
        let (name, value) = self.tree.named_argument(id)?;
        Some((&name.name, value))
    }

    pub(super) fn code_call_wants(
        &self,
        name: &str,
        arguments: &[ExprId],
        wanted: &Shape,
        expanded: bool,
    ) -> Expectations {
        let closed = |is_dyn| Shape::code(Environment::default(), is_dyn, Shape::Plain);
        match (name, arguments) {
            ("lift", &[value]) => vec![(value, wanted.result())],
            ("run", &[code]) => vec![(code, closed(false))],
            ("run_or", &[code, fallback]) => vec![(code, closed(true)), (fallback, wanted.clone())],
            ("subst", &[code, binding]) if expanded => (self.replacement(binding))
                .map_or_else(Vec::new, |binding| self.substitution_wants(code, binding)),
            _ => Vec::new(),
        }
    }

    /// The code is to have the name innermost, and after it the environment of the replacement.
    fn substitution_wants(
        &self,
        code: ExprId,
        (name, replacement): (&str, ExprId),
    ) -> Expectations {
        let (outer, inner) = (self.flow.found(code), self.flow.found(replacement));
        let rest = outer.environment().without(name).join(&inner.environment());
        let own = outer
            .environment()
            .slots
            .into_iter()
            .find(|it| it.name == name);
        let slot = own.unwrap_or_else(|| Slot::free(name, false));
        let is_dynamic = outer.is_dyn() || inner.is_dyn();
        let whole = match outer {
            Shape::Plain => Shape::Plain,
            _ => Shape::code(rest.under([slot]), is_dynamic, Shape::Plain),
        };
        let part = Shape::code(rest, inner.is_dyn(), Shape::Plain);
        vec![(code, whole), (replacement, part)]
    }

    pub(super) fn code_call(
        &mut self,
        id: ExprId,
        name: &str,
        arguments: &[ExprId],
    ) -> Result<TokenStream> {
        let (here, span) = (here(), self.tree[id].span);
        let (function, shape, before, operands) = match (name, arguments) {
            ("lift", &[value]) => return self.lift(id, value),
            ("subst", &[code, binding]) if let Some((name, part)) = self.replacement(binding) => {
                let operands = self.exprs(&[code, part])?;
                let (whole, part) = (self.flow.found(code), self.flow.found(part));
                let is_dynamic = whole.is_dyn() || part.is_dyn();
                let shape = Shape::code(part.environment(), is_dynamic, whole.result());
                if is_dynamic {
                    let ty = self.names.undecided();
                    (quote!(subst_dyn), shape, quote!((#name, #ty),), operands)
                } else {
                    (quote!(subst), shape, quote!(#name,), operands)
                }
            }
            ("run" | "value" | "type_of" | "parse", &[last]) | ("run_or", &[_, last]) => {
                let (operands, found) = (self.exprs(arguments)?, self.flow.found(last));
                let (function, shape, before) = match name {
                    "run" => (quote!(run), found.result(), quote!()),
                    "run_or" => (quote!(run_or), found, quote!()),
                    "value" => (quote!(value), found, quote!()),
                    "type_of" => (quote!(type_name), Shape::Plain, quote!()),
                    _ => {
                        let shape = Shape::code(Environment::default(), true, Shape::Plain);
                        let library = &self.names.library;
                        (
                            quote!(parse),
                            shape,
                            quote!(#library::Loader::new().parser(),),
                        )
                    }
                };
                (function, shape, before, operands)
            }
            _ => {
                let usage = code_function(name).map_or_else(String::new, |it| it.params.join(", "));
                return self.fail(span, format!("expected `{name}({usage})`"));
            }
        };
        self.flow.find(id, shape);
        let operands = self.operands(span, &operands);
        let call = self.form(span, function, quote!(&#here, #before #operands));
        Ok(self.settled(span, call))
    }

    fn lift(&mut self, id: ExprId, value: ExprId) -> Result<TokenStream> {
        let (here, span, operand) = (here(), self.tree[id].span, self.expr(value)?);
        let (environment, result) = (local("environment"), local("type"));
        let code = self.form(span, quote!(lift), quote!(&#here, #result, (#operand,)));
        let code = self.code(
            span,
            false,
            [&environment, &result],
            Some(&environment),
            &code,
        );
        let shape = Shape::code(Environment::default(), false, self.flow.found(value));
        self.flow.find(id, shape);
        Ok(quote!({
            let (#environment, #result) = (__welltyped::type_of(), __welltyped::type_of());
            #code
        }))
    }
}
