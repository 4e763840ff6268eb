//! Object types as Rust types.

use super::shape::{Environment, Rest, Shape, Slot};
use super::{Expander, Result};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use welltyped_syntax::{Former, Param, Path, Scope, Segment, TypeId, TypeKind, variants};

/// The types that need no import.
fn is_built_in(name: &str) -> bool {
    matches!(name, "String" | "Fun") || Former::generic(name).is_some()
}

impl Expander<'_> {
    pub(super) fn ty(&self, id: TypeId) -> Result<TokenStream> {
        let (start, end) = self.source.ends(self.tree[id].span);
        Ok(match &self.tree[id].kind {
            TypeKind::Infer => quote_spanned!(start=> _),
            TypeKind::Antiquote(number) => self.source.splice(*number),
            TypeKind::Tuple(parts) => {
                let parts = self.types(parts)?;
                quote_spanned!(start=> (#(#parts,)*))
            }
            TypeKind::Function { params, result } => {
                let (params, result) = (self.types(params)?, self.ty_or_unit(*result)?);
                let close = quote_spanned!(end=> >);
                quote_spanned!(start=> __welltyped::Fun<(#(#params,)*), #result #close)
            }
            TypeKind::Path(path) => self.type_named(path)?,
            TypeKind::Scope(scope) => self.environment(scope)?,
        })
    }

    /// Programs see a `Box<T>` or an `Arc<T>` as a `T`.
    pub(super) fn type_named(&self, path: &Path) -> Result<TokenStream> {
        match &path.segments[..] {
            [Segment { ident, arguments }]
                if arguments.len() == 1 && matches!(&*ident.name, "Box" | "Arc") =>
            {
                self.ty(arguments[0])
            }
            [Segment { ident, arguments }]
                if matches!(
                    (&*ident.name, arguments.len()),
                    ("Code", 1 | 2) | ("Dyn", 0 | 1)
                ) =>
            {
                let (start, end) = self.source.ends(path.span);
                let is_closed = arguments.len() == usize::from(ident.name == "Code");
                let closed = is_closed.then(|| quote_spanned!(start=> __welltyped::HNil,));
                let (name, arguments) = (self.source.ident(ident), self.types(arguments)?);
                let close = quote_spanned!(end=> >);
                Ok(quote_spanned!(start=> __welltyped::#name<#closed #(#arguments),* #close))
            }
            _ => self.path(path),
        }
    }

    /// Rust sees the variables of code in the order of their names.
    fn environment(&self, scope: &Scope) -> Result<TokenStream> {
        self.distinct(scope.variables.iter().map(|(name, _)| name), "variable")?;
        let mut variables: Vec<_> = scope.variables.iter().collect();
        variables.sort_by_key(|(name, _)| &name.name);
        let rest = match scope.rest {
            Some(rest) => self.ty_or_inferred(rest.ty)?,
            None => quote!(__welltyped::HNil),
        };
        variables.iter().rev().try_fold(rest, |rest, (_, ty)| {
            self.ty(*ty)
                .map(|ty| quote!(__welltyped::HCons<#ty, #rest>))
        })
    }

    fn environment_shape(&self, id: TypeId) -> Environment {
        let rest = match &self.tree[id].kind {
            TypeKind::Scope(scope) => {
                let rest = match scope.rest.map(|rest| rest.ty) {
                    None => Environment::default(),
                    Some(ty) => ty.map_or(Environment::UNSEEN, |ty| self.environment_shape(ty)),
                };
                let slots = scope
                    .variables
                    .iter()
                    .map(|it| Slot::free(&it.0.name, true));
                let mut environment = rest.under(slots);
                environment.sort();
                return environment;
            }
            TypeKind::Path(path) => match &path.segments[..] {
                [.., last] if last.ident.name == "HNil" => Rest::Closed,
                [only] if only.arguments.is_empty() => Rest::Named(only.ident.name.clone()),
                _ => Rest::Unseen,
            },
            _ => Rest::Unseen,
        };
        Environment {
            slots: Vec::new(),
            rest,
        }
    }

    pub(super) fn shape_of(&self, id: Option<TypeId>) -> Shape {
        let of = |&id: &TypeId| self.shape_of(Some(id));
        match id.map(|id| &self.tree[id].kind) {
            Some(TypeKind::Tuple(parts)) => Shape::data(parts.iter().map(of)),
            Some(TypeKind::Function { params, result }) => {
                Shape::function(params.iter().map(of), self.shape_of(*result))
            }
            Some(TypeKind::Path(path)) if let [only] = &path.segments[..] => {
                match (&*only.ident.name, &only.arguments[..]) {
                    ("Code", [result]) => Shape::code(Environment::default(), false, of(result)),
                    ("Code", [names, result]) => {
                        Shape::code(self.environment_shape(*names), false, of(result))
                    }
                    ("Dyn", []) => Shape::code(Environment::default(), true, Shape::Plain),
                    ("Dyn", [names]) => {
                        Shape::code(self.environment_shape(*names), true, Shape::Plain)
                    }
                    ("Box" | "Arc", [inner]) => of(inner),
                    (name, parts) if Former::generic(name).is_some() => {
                        Shape::data(parts.iter().map(of))
                    }
                    _ => Shape::Plain,
                }
            }
            _ => Shape::Plain,
        }
    }

    pub(super) fn signature_shape(&self, params: &[Param], result: Option<TypeId>) -> Shape {
        let params = params.iter().map(|param| self.shape_of(param.ty));
        Shape::function(params, self.shape_of(result))
    }

    fn types(&self, ids: &[TypeId]) -> Result<Vec<TokenStream>> {
        ids.iter().map(|&id| self.ty(id)).collect()
    }

    pub(super) fn ty_or_inferred(&self, id: Option<TypeId>) -> Result<TokenStream> {
        id.map_or_else(|| Ok(quote!(_)), |id| self.ty(id))
    }

    pub(super) fn ty_or_unit(&self, id: Option<TypeId>) -> Result<TokenStream> {
        id.map_or_else(|| Ok(quote!(())), |id| self.ty(id))
    }

    /// A path that Rust reads alike as a type, an expression and a pattern.
    pub(super) fn path(&self, path: &Path) -> Result<TokenStream> {
        let start = self.source.ends(path.span).0;
        let first = path.segments[0].ident.name.as_str();
        let mut tokens = match variants().find(|it| it.name == first) {
            Some(variant) => {
                let ty = Ident::new(variant.ty, start);
                quote_spanned!(start=> __welltyped::#ty::)
            }
            None if is_built_in(first) => quote_spanned!(start=> __welltyped::),
            None => TokenStream::new(),
        };
        for (position, Segment { ident, arguments }) in path.segments.iter().enumerate() {
            let ident = self.source.ident(ident);
            let separator = (position > 0).then(|| quote_spanned!(ident.span()=> ::));
            tokens.extend(quote!(#separator #ident));
            if let Some(&last) = arguments.last() {
                let (end, arguments) = (
                    self.source.ends(self.tree[last].span).1,
                    self.types(arguments)?,
                );
                tokens.extend(quote_spanned!(end=> ::<#(#arguments),*>));
            }
        }
        Ok(tokens)
    }
}
