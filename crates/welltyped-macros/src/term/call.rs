//! Calls: of functions, constructors and methods.

use super::constructor::Written;
use super::expr::{Prim, is_capitalised};
use super::{Expander, Result, here};
use proc_macro2::TokenStream;
use quote::quote;
use welltyped_syntax::{ExprId, ExprKind, Former, Path, Segment, Span};

impl Expander<'_> {
    pub(super) fn call(
        &mut self,
        span: Span,
        callee: ExprId,
        arguments: &[ExprId],
    ) -> Result<TokenStream> {
        match &self.tree[callee].kind {
            ExprKind::Path(path) => return self.call_path(span, path, arguments),
            ExprKind::Name(name)
                if is_capitalised(name) && self.names.find(&name.name).is_none() =>
            {
                return self.call_path(span, &name.into(), arguments);
            }
            _ => {}
        }
        let (here, function, expanded) = (here(), self.expr(callee)?, self.exprs(arguments)?);
        self.keep_names(callee, arguments)?;
        let arguments = expanded;
        let holes = arguments.iter().map(|_| quote!(_));
        let arguments = self.operands(span, &arguments);
        let call = quote!(call::<(#(#holes,)*), _>);
        Ok(self.settled(
            span,
            self.form(span, call, quote!(&#here, (#function,), #arguments)),
        ))
    }

    fn call_path(&mut self, span: Span, path: &Path, arguments: &[ExprId]) -> Result<TokenStream> {
        let (here, names) = (here(), path.names());
        let value = match (&names[..], arguments) {
            (["Ref", "new"], _) => {
                self.apply(span, path.span, Prim::Function("cell"), arguments)?
            }
            (["Vec", "new"], []) => self.form(span, quote!(vector), quote!(&#here, [])),
            (["String", "new"], []) => self.lit(span, quote!(__welltyped::String::new())),
            (["String", "from"] | ["Box" | "Arc", "new"], [value]) => self.expr(*value)?,
            _ if path
                .segments
                .last()
                .is_some_and(|last| is_capitalised(&last.ident)) =>
            {
                let (count, rest) = (arguments.len(), None);
                let written = Written::Positional { count, rest };
                return self.construct(span, path, &written, arguments, None);
            }
            ([owner, _], [receiver, rest @ ..]) if Former::called(owner).is_some() => {
                return self.method_call(span, *receiver, &path.segments[1], rest);
            }
            _ => {
                let message = format!(
                    "`{path}` is neither built in nor a constructor\n\
                     help: call a host function as `#name(…)`, or compute a Rust value with `#(…)`"
                );
                return self.fail(path.span, message);
            }
        };
        let owner = Path {
            segments: vec![path.segments[0].clone()],
            span: path.span,
        };
        if names[0] != "String" && owner.segments[0].arguments.is_empty() {
            return Ok(value);
        }
        Ok(self.ascribe(span, &self.type_named(&owner)?, &value))
    }

    pub(super) fn ascribe(&self, span: Span, ty: &TokenStream, value: &TokenStream) -> TokenStream {
        let (start, end) = self.source.ends(span);
        let value = quote::quote_spanned!(end=> ((#value,)));
        self.settled(
            span,
            quote::quote_spanned!(start=> __welltyped::ascribe::<#ty> #value),
        )
    }

    pub(super) fn method_call(
        &mut self,
        span: Span,
        receiver: ExprId,
        Segment {
            ident,
            arguments: types,
        }: &Segment,
        arguments: &[ExprId],
    ) -> Result<TokenStream> {
        if !types.is_empty() {
            return self.fail(ident.span, "no method takes type arguments");
        }
        let prim = match (&*ident.name, arguments) {
            (name @ ("push" | "push_str"), &[operand]) => {
                return self.assign(
                    span,
                    ident.span,
                    Some(Prim::Function(name)),
                    receiver,
                    operand,
                );
            }
            // Using a value copies it already.
            ("clone" | "to_owned", []) => return self.expr(receiver),
            (name @ "contains", _) => Prim::Function(name),
            ("to_string", _) => Prim::Function("to_text"),
            (name, _) => Prim::Method(name),
        };
        self.apply(span, ident.span, prim, &[&[receiver], arguments].concat())
    }
}
