//! Patterns, and the variables that they bind.

use super::constructor::{Layout, Written};
use super::expr::{is_capitalised, rust_value};
use super::names::Kind;
use super::{Expander, Result, with_stack};
use proc_macro2::{Ident as RustIdent, TokenStream};
use quote::quote;
use std::borrow::Cow;
use std::ops::RangeInclusive;
use welltyped_syntax::{
    Choice, Elements, ExprId, Ident, Literal, PatId, PatKind, Path, Quoting, Span, matched_range,
};

/// A pattern with its names resolved.
pub enum PatternForm<'t> {
    Wild,
    Bind(&'t Ident, bool, Option<PatId>),
    Literal(Literal),
    Range(RangeInclusive<i64>),
    /// A struct or variant, or without a path a tuple, with its fields' patterns.
    Parts(Option<Cow<'t, Path>>, Written<'t>, Vec<PatId>),
    Or(&'t [PatId]),
    Code(Quoting, ExprId),
    Failed,
}

/// A name that a pattern binds, and whether it has `mut`.
type Bound<'t> = (&'t Ident, bool);

/// Patterns, expanded, and the Rust statements that must come before them.
pub struct Expanded {
    pub declarations: TokenStream,
    pub patterns: Vec<TokenStream>,
}

impl<'a> Expander<'a> {
    pub(super) fn meaning(&self, id: PatId) -> Result<PatternForm<'a>> {
        let (tree, span) = (self.tree, self.tree[id].span);
        let positional = |path: Option<&'a Path>, Elements { patterns, rest }: &Elements| {
            let (count, rest) = (patterns.len(), *rest);
            PatternForm::Parts(
                path.map(Cow::Borrowed),
                Written::Positional { count, rest },
                patterns.clone(),
            )
        };
        Ok(match &tree[id].kind {
            PatKind::Wildcard => PatternForm::Wild,
            PatKind::Name {
                ident,
                mutable: false,
                subpattern: None,
            } if is_capitalised(ident) || self.is_constant(ident) => {
                self.path_pattern(Cow::Owned(ident.into()))?
            }
            PatKind::Name {
                ident,
                mutable,
                subpattern,
            } => PatternForm::Bind(ident, *mutable, *subpattern),
            PatKind::Literal(literal) => PatternForm::Literal(literal.clone()),
            PatKind::Range {
                start,
                end,
                inclusive,
            } => match matched_range(*start, *end, *inclusive, |id| self.bound(id))? {
                Some(range) => PatternForm::Range(range),
                None => return self.fail(span, "this range is empty"),
            },
            PatKind::Path(path) => self.path_pattern(Cow::Borrowed(path))?,
            PatKind::Tuple(elements) => positional(None, elements),
            PatKind::TupleStruct { path, elements } => positional(Some(path), elements),
            PatKind::Struct { path, fields, rest } => {
                let (members, patterns) = fields.iter().map(|it| (&it.member, it.pattern)).unzip();
                let written = Written::Named {
                    members,
                    rest: *rest,
                };
                PatternForm::Parts(Some(Cow::Borrowed(path)), written, patterns)
            }
            PatKind::Or(alternatives) => PatternForm::Or(alternatives),
            PatKind::Quote { quoting, body } => PatternForm::Code(*quoting, *body),
        })
    }

    fn is_constant(&self, name: &Ident) -> bool {
        (self.names.find(&name.name)).is_some_and(|it| matches!(it.kind, Kind::Constant(_)))
    }

    fn path_pattern(&self, path: Cow<'a, Path>) -> Result<PatternForm<'a>> {
        let names = path.names();
        let bound = (names.len() == 1)
            .then(|| self.names.find(names[0]))
            .flatten();
        Ok(match (&names[..], bound.map(|variable| &variable.kind)) {
            (["Failed"], None) => PatternForm::Failed,
            (["i64", "MIN"], _) => PatternForm::Literal(Literal::Int(i64::MIN)),
            (["i64", "MAX"], _) => PatternForm::Literal(Literal::Int(i64::MAX)),
            (_, Some(Kind::Constant(Some(value)))) => PatternForm::Literal(value.clone()),
            (_, Some(_)) => {
                let message = "only a constant whose value is a literal can be a pattern\n\
                    help: bind a name and compare it in a guard";
                return self.fail(path.span, message);
            }
            _ => PatternForm::Parts(Some(path), Written::Unit, Vec::new()),
        })
    }

    fn bound(&self, id: PatId) -> Result<i64> {
        match self.meaning(id)? {
            PatternForm::Literal(Literal::Int(value)) => Ok(value),
            _ => self.fail(
                self.tree[id].span,
                "the bounds of a range are integer literals or constants",
            ),
        }
    }

    /// The arms that an arm with this pattern becomes.
    pub(super) fn choices(&self, id: PatId, guarded: bool) -> Result<Vec<Choice>> {
        let binds = |id| matches!(self.meaning(id), Ok(PatternForm::Bind(..)));
        let choices = self.tree.choices(id, guarded, binds);
        choices.map_err(|error| self.source.syntax_error(&error))
    }

    fn bound_names(&self, id: PatId, names: &mut Vec<Bound<'a>>) -> Result<()> {
        match self.meaning(id)? {
            PatternForm::Or(alternatives) => return self.bound_by_each(alternatives, names),
            PatternForm::Bind(name, mutable, _) => names.push((name, mutable)),
            PatternForm::Code(_, text) => {
                let mut holes = Vec::new();
                self.named_holes(text, &mut holes);
                names.extend(holes.into_iter().map(|(_, name)| (name, false)));
            }
            _ => {}
        }
        let mut parts = self.tree.subpatterns(id);
        parts.try_for_each(|part| with_stack(|| self.bound_names(part, names)))
    }

    fn bound_by_each(&self, alternatives: &[PatId], names: &mut Vec<Bound<'a>>) -> Result<()> {
        let start = names.len();
        self.bound_names(alternatives[0], names)?;
        for &alternative in &alternatives[1..] {
            let (first, mut other) = (&names[start..], Vec::new());
            self.bound_names(alternative, &mut other)?;
            self.distinct(other.iter().map(|it| it.0), "variable")?;
            let lacks = |side: &[Bound<'_>], it: &Bound<'_>| {
                !side
                    .iter()
                    .any(|has| (&has.0.name, has.1) == (&it.0.name, it.1))
            };
            let mut names = first.iter().chain(&other);
            if let Some((name, _)) = names.find(|it| lacks(first, it) || lacks(&other, it)) {
                let message = format!(
                    "`{}` is not bound in the same way by every alternative",
                    name.name
                );
                return self.fail(name.span, message);
            }
        }
        Ok(())
    }

    /// Expands patterns that bind together, each for its type token, and brings their names into scope.
    pub(super) fn bind(
        &mut self,
        patterns: &[(PatId, RustIdent)],
        choice: &Choice,
    ) -> Result<Expanded> {
        let (mut bound, mut wholes) = (Vec::new(), Vec::new());
        for (id, _) in patterns {
            self.bound_names(*id, &mut bound)?;
            wholes.resize(bound.len(), *id);
        }
        self.distinct(bound.iter().map(|it| it.0), "variable")?;
        let declarations = (bound.iter().zip(wholes))
            .map(|((Ident { name, .. }, mutable), whole)| {
                let kind = if *mutable { Kind::Mutable } else { Kind::Plain };
                let variable = self.names.bind(name, kind);
                variable.pattern = Some(whole);
                let variable = &variable.ident;
                quote!(let #variable = &__welltyped::variable(#name);)
            })
            .collect();
        let patterns = patterns
            .iter()
            .map(|(id, ty)| self.pattern(*id, ty, choice));
        Ok(Expanded {
            declarations,
            patterns: patterns.collect::<Result<_>>()?,
        })
    }

    /// As [`Self::bind`], where there is no other arm to try.
    pub(super) fn bind_irrefutably(&mut self, patterns: &[(PatId, RustIdent)]) -> Result<Expanded> {
        for &(id, _) in patterns {
            let span = self.tree[id].span;
            if self.choices(id, false)?.len() > 1 {
                return self.fail(
                    span,
                    "alternatives that bind their names in different orders need a `match`",
                );
            }
            if let Some(missed) = self.missed(span, &[(id, false)])? {
                let help = "help: use `match` or `if let`";
                return self.fail(
                    span,
                    format!("this pattern does not cover `{missed}`\n{help}"),
                );
            }
        }
        self.bind(patterns, &Choice::default())
    }

    fn pattern(&mut self, id: PatId, ty: &RustIdent, choice: &Choice) -> Result<TokenStream> {
        let id = choice.resolve(id);
        let span = self.tree[id].span;
        with_stack(|| {
            Ok(match self.meaning(id)? {
                PatternForm::Wild => self.form(span, quote!(wild), quote!(#ty)),
                PatternForm::Bind(name, mutable, subpattern) => {
                    let position = self.variable(name)?.position;
                    self.give_shape(span, position, self.flow.matched(id))?;
                    let variable = self.spanned(name.span, &self.names.at(position).ident);
                    let bind =
                        self.form(name.span, quote!(bind), quote!(#ty, (#variable,), #mutable));
                    match subpattern
                        .map(|it| self.pattern(it, ty, choice))
                        .transpose()?
                    {
                        Some(subpattern) => quote!(__welltyped::both(#bind, #subpattern)),
                        None => bind,
                    }
                }
                PatternForm::Literal(literal) => {
                    let value = rust_value(&literal);
                    let pattern = match literal {
                        Literal::Int(_) => quote!(int(#value)),
                        Literal::Float(_) => quote!(float(#value)),
                        Literal::Bool(_) => quote!(boolean(#value)),
                        Literal::Str(_) => quote!(text(&#value)),
                    };
                    self.leaf(span, ty, &literal, pattern)
                }
                PatternForm::Range(range) => {
                    let (low, high) = range.into_inner();
                    self.leaf(span, ty, &Literal::Int(low), quote!(range(#low..=#high)))
                }
                PatternForm::Parts(path, written, parts) => {
                    let layout = self.layout(span, path.as_deref(), &written, Some(ty))?;
                    self.destructure(id, layout, &parts, choice)?
                }
                PatternForm::Or(alternatives) => {
                    let sides = alternatives
                        .iter()
                        .map(|&side| self.pattern(side, ty, choice));
                    let sides = sides.collect::<Result<Vec<_>>>()?;
                    quote!(__welltyped::or([#(#sides),*]))
                }
                PatternForm::Code(quoting, text) => self.code_pattern((id, ty), quoting, text)?,
                PatternForm::Failed => {
                    let ty = self.settled_value(span, quote!(#ty));
                    self.form(span, quote!(failed), quote!((#ty,)))
                }
            })
        })
    }

    fn leaf(
        &self,
        span: Span,
        ty: &RustIdent,
        sample: &Literal,
        pattern: TokenStream,
    ) -> TokenStream {
        let sample = self.settled_value(span, rust_value(sample));
        quote!(__welltyped::leaf(#ty, (#sample,), __welltyped::pat::#pattern))
    }

    fn destructure(
        &mut self,
        id: PatId,
        layout: Layout,
        parts: &[PatId],
        choice: &Choice,
    ) -> Result<TokenStream> {
        let (setup, case) = (layout.setup, layout.case);
        let (slot, complete) = (super::local("slot"), self.completeness(id, &layout.owner)?);
        let mut fields = Vec::new();
        for (&part, found) in parts.iter().zip(layout.slots) {
            let ty = self.names.fresh("type");
            let pattern = self.pattern(part, &ty, choice)?;
            fields.push(quote!({ let #slot = #found; let #ty = #slot.1; (#slot.0, #pattern) }));
        }
        Ok(quote!({ #setup #complete __welltyped::destructure(#case, &[#(#fields),*]) }))
    }
}
