//! Structs, variants and fields: built, matched and read.
//!
//! Each is shown to rustc as plain Rust under `if false`, which checks it and ties a type token to
//! each field. The traits that `#[derive(Type)]` implements then give the positions.

use super::{Expander, Result, here, local};
use crate::key;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{quote, quote_spanned};
use welltyped_syntax::{ExprId, FieldValue, Member, Path, Span};

/// How a constructor's fields are written.
pub enum Written<'t> {
    Unit,
    /// So many in brackets, with a `..` after some of them.
    Positional {
        count: usize,
        rest: Option<usize>,
    },
    /// These in braces, perhaps with `..`.
    Named {
        members: Vec<&'t Member>,
        rest: bool,
    },
}

/// What the expansion knows of a constructor after `setup`.
pub struct Layout {
    pub setup: TokenStream,
    /// The token of the type that it builds.
    pub owner: Ident,
    pub case: TokenStream,
    /// A `Slot` for each field that is written.
    pub slots: Vec<TokenStream>,
}

fn member_key(member: &Member) -> i64 {
    match member {
        Member::Named(name) => key::name(&name.name),
        Member::Position(index, _) => key::position(*index),
    }
}

impl Expander<'_> {
    /// Lays out the constructor `path`, or without one a tuple. `matched` is the token of the type
    /// that it must have, if it stands in a pattern.
    pub(super) fn layout(
        &mut self,
        span: Span,
        path: Option<&Path>,
        written: &Written<'_>,
        matched: Option<&Ident>,
    ) -> Result<Layout> {
        let name = path.map_or(0, |path| {
            match (path.built_in_variant(), path.segments.last()) {
                (None, Some(last)) => key::name(&last.ident.name),
                (known, _) => known.map_or(0, |it| key::position(it.index)),
            }
        });
        let fields: Vec<(i64, Span)> = match written {
            Written::Unit => Vec::new(),
            Written::Positional { count, rest } => (0..*count)
                .map(|index| match rest.is_some_and(|rest| index >= rest) {
                    true => (key::from_end(index, *count), span),
                    false => (key::position(index), span),
                })
                .collect(),
            Written::Named { members, .. } => members
                .iter()
                .map(|it| (member_key(it), it.span()))
                .collect(),
        };
        let owner = self.names.fresh("owner");
        let stored: Vec<Ident> = fields.iter().map(|_| self.names.fresh("stored")).collect();
        let head = path.map(|path| self.path(path)).transpose()?;
        let mut checks =
            vec![self.as_rust(span, head, written, matched.is_some(), &owner, &stored)];
        if let Some(matched) = matched {
            let own = self.settled_value(span, quote!(#owner));
            checks.push(quote!(__welltyped::same(#matched, (#own,));));
            // Only the matched type can tell how long `(a, ..)` is.
            if path.is_none() && matches!(written, Written::Positional { rest: Some(_), .. }) {
                checks.reverse();
            }
        }
        let at = path.map_or(span, |path| path.span);
        let case = match (written, self.located(at, &owner)) {
            (Written::Unit, owner) => self.form(at, quote!(unit_case::<{ #name }, _>), owner),
            (_, owner) => self.form(at, quote!(case::<{ #name }, _>), owner),
        };
        let slots = (fields.iter().zip(&stored))
            .map(|(&(field, at), stored)| self.slot(at, name, field, &owner, stored))
            .collect();
        let setup = quote! {
            let #owner = __welltyped::type_of();
            #(let #stored = __welltyped::type_of();)*
            if false { #(#checks)* }
        };
        Ok(Layout {
            setup,
            owner,
            case,
            slots,
        })
    }

    /// A Rust value whose type rustc works out before it compares it with what is expected.
    pub(super) fn settled_value(&self, span: Span, value: TokenStream) -> TokenStream {
        let (start, end) = self.source.ends(span);
        let value = quote_spanned!(start=> (#value,));
        let first = syn::Index {
            index: 0,
            span: end,
        };
        quote_spanned!(end=> #value.#first)
    }

    fn located(&self, span: Span, variable: &Ident) -> TokenStream {
        quote_spanned!(self.source.ends(span).0=> (#variable))
    }

    fn slot(&self, at: Span, name: i64, field: i64, owner: &Ident, stored: &Ident) -> TokenStream {
        let (owner, stored) = (self.located(at, owner), self.located(at, stored));
        quote_spanned!(self.source.ends(at).0=> #stored.slot::<{ #name }, { #field }, _, _>(#owner))
    }

    fn member(&self, member: &Member) -> TokenStream {
        match member {
            Member::Named(name) => {
                let name = self.source.ident(name);
                quote!(#name)
            }
            Member::Position(index, span) => {
                let mut index = Literal::usize_unsuffixed(*index);
                index.set_span(self.source.ends(*span).0);
                quote!(#index)
            }
        }
    }

    /// The constructor as a Rust statement. Brackets are shown as a pattern even in an expression,
    /// where a function could pass for a constructor.
    fn as_rust(
        &self,
        span: Span,
        head: Option<TokenStream>,
        written: &Written<'_>,
        in_pattern: bool,
        owner: &Ident,
        stored: &[Ident],
    ) -> TokenStream {
        let end = self.source.ends(span).1;
        let lent: Vec<Ident> = (0..stored.len())
            .map(|index| local(&format!("field_{index}")))
            .collect();
        let pattern = match written {
            Written::Unit => return quote!(__welltyped::is(#owner, (#head,));),
            Written::Positional { rest, .. } => {
                let mut fields: Vec<_> = lent
                    .iter()
                    .map(|it| quote_spanned!(end=> (ref #it)))
                    .collect();
                rest.iter().for_each(|&at| fields.insert(at, quote!(..)));
                quote_spanned!(end=> #head(#(#fields,)*))
            }
            Written::Named { members, rest } => {
                let members = members.iter().map(|member| self.member(member));
                if !in_pattern {
                    let base = rest.then(|| quote_spanned!(end=> ..__welltyped::imagine(#owner)));
                    let value = quote_spanned!(end=> #head { #(#members: __welltyped::imagine(#stored),)* #base });
                    return quote!(__welltyped::is(#owner, (#value,)););
                }
                let rest = rest.then(|| quote_spanned!(end=> ..));
                quote_spanned!(end=> #head { #(#members: (ref #lent),)* #rest })
            }
        };
        let value = self.form(span, quote!(imagine), quote!(#owner));
        quote!(if let #pattern = #value { #(__welltyped::points_at(#stored, #lent);)* })
    }

    pub(super) fn struct_literal(
        &mut self,
        span: Span,
        path: &Path,
        fields: &[FieldValue],
        base: Option<ExprId>,
    ) -> Result<TokenStream> {
        let (members, values): (_, Vec<_>) = fields.iter().map(|it| (&it.member, it.value)).unzip();
        let rest = base.is_some();
        self.construct(span, path, &Written::Named { members, rest }, &values, base)
    }

    pub(super) fn construct(
        &mut self,
        span: Span,
        path: &Path,
        written: &Written<'_>,
        values: &[ExprId],
        base: Option<ExprId>,
    ) -> Result<TokenStream> {
        let layout = self.layout(span, Some(path), written, None)?;
        let (owner, case, slots) = (&layout.owner, &layout.case, &layout.slots);
        let (here, values) = (here(), self.exprs(values)?);
        let base = match base.map(|base| self.expr(base)).transpose()? {
            Some(base) => quote!(__welltyped::base(#owner, (#base,))),
            None => quote!(__welltyped::Option::None),
        };
        let fields = quote!(&[#(__welltyped::fill(#slots, (#values,))),*]);
        let term = self.form(
            span,
            quote!(construct),
            quote!(&#here, #case, #fields, #base),
        );
        let (setup, term) = (&layout.setup, self.having(span, owner, &term));
        Ok(quote!({ #setup #term }))
    }

    /// `owner.member`, where `function` takes the field of an expression or of a target.
    pub(super) fn field(
        &mut self,
        function: TokenStream,
        owner: TokenStream,
        member: &Member,
    ) -> TokenStream {
        let (here, value, ty, stored) = (here(), local("value"), local("owner"), local("stored"));
        let (at, name) = (member.span(), self.member(member));
        let slot = self.slot(at, 0, member_key(member), &ty, &stored);
        let access = self.form(at, quote!(imagine), quote!(#ty));
        let access = quote_spanned!(self.source.ends(at).0=> &#access.#name);
        let field = self.form(at, function, quote!(&#here, #value, #slot));
        quote!({
            let #value = #owner;
            let #ty = #value.ty();
            let #stored = if false { (#access,).lent_type() } else { __welltyped::type_of() };
            #field
        })
    }
}
