//! Object types as Rust types.

use super::{Expander, Result};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use welltyped_syntax::{Path, Segment, TypeId, TypeKind};

/// The types that need no import.
const BUILT_IN: [&str; 6] = ["String", "Option", "Either", "Vec", "Ref", "Fun"];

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
            TypeKind::Scope(scope) => self.staged(scope.span)?,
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
            _ => self.path(path),
        }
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
        let mut tokens = match path.segments[0].ident.name.as_str() {
            "Some" | "None" => quote_spanned!(start=> __welltyped::Option::),
            "Left" | "Right" => quote_spanned!(start=> __welltyped::Either::),
            name if BUILT_IN.contains(&name) => quote_spanned!(start=> __welltyped::),
            _ => TokenStream::new(),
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
