//! Reading the enum: which parameter is the type of children, and which fields hold some.

use super::holder::Holder;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{
    Data, DeriveInput, Error, Field, GenericParam, Generics, Ident, Member, Path, Result, Type,
    parse_quote,
};

pub struct Input<'i> {
    pub item: &'i DeriveInput,
    /// Where the user's crate finds `welltyped::modular`.
    pub library: Path,
    /// The parameter that stands for children. A fragment of leaves has none.
    pub child: Option<&'i Ident>,
    /// The other parameters, with the bounds that data needs.
    pub generics: Generics,
    pub constructs: Vec<Construct<'i>>,
}

/// One variant.
pub struct Construct<'i> {
    pub variant: &'i syn::Variant,
    pub parts: Vec<Part<'i>>,
}

/// One field.
pub struct Part<'i> {
    pub member: Member,
    pub field: &'i Field,
    pub holder: Holder<'i>,
}

impl<'i> Input<'i> {
    pub fn read(item: &'i DeriveInput) -> Result<Self> {
        let Data::Enum(data) = &item.data else {
            let message = "a fragment is an enum, with a variant for each construct";
            return Err(Error::new_spanned(&item.ident, message));
        };
        let child = child_parameter(&item.generics)?;
        let construct = |variant: &'i syn::Variant| {
            let parts = variant.fields.members().zip(&variant.fields);
            let parts = parts.map(|(member, field)| {
                let holder = Holder::of(&field.ty, child)?;
                Ok(Part {
                    member,
                    field,
                    holder,
                })
            });
            let parts = parts.collect::<Result<_>>()?;
            Ok(Construct { variant, parts })
        };
        Ok(Input {
            item,
            library: library(item)?,
            child,
            generics: data_generics(&item.generics, child),
            constructs: data.variants.iter().map(construct).collect::<Result<_>>()?,
        })
    }

    /// The enum's type, with `children` as the type of its children.
    pub fn with_children(&self, children: impl ToTokens) -> TokenStream {
        let arguments = self.item.generics.params.iter().map(|param| match param {
            GenericParam::Type(it) if Some(&it.ident) == self.child => children.to_token_stream(),
            GenericParam::Type(it) => it.ident.to_token_stream(),
            GenericParam::Const(it) => it.ident.to_token_stream(),
            GenericParam::Lifetime(it) => it.lifetime.to_token_stream(),
        });
        let name = &self.item.ident;
        quote!(#name<#(#arguments),*>)
    }
}

impl Construct<'_> {
    /// A local name for each field, which no name of the user's can clash with.
    pub fn locals(&self, prefix: &str) -> Vec<Ident> {
        let local = |position| Ident::new(&format!("{prefix}{position}"), Span::mixed_site());
        (0..self.parts.len()).map(local).collect()
    }

    /// The variant with these fields, as a pattern or an expression.
    pub fn with_fields(
        &self,
        owner: &Ident,
        fields: impl IntoIterator<Item = impl ToTokens>,
    ) -> TokenStream {
        let name = &self.variant.ident;
        let members = self.parts.iter().map(|part| &part.member);
        let fields = fields.into_iter();
        quote!(#owner::#name { #(#members: #fields),* })
    }
}

fn child_parameter(generics: &Generics) -> Result<Option<&Ident>> {
    let Some(param) = generics.type_params().last() else {
        return Ok(None);
    };
    let name = &param.ident;
    let default = param.default.as_ref().map(|(_, default)| default);
    if !matches!(default, Some(Type::Tuple(unit)) if unit.elems.is_empty()) {
        let message = format!(
            "the last type parameter stands for children: write `{name} = ()`, \
             so that a language can name the fragment without it"
        );
        return Err(Error::new_spanned(param, message));
    }
    let in_clause = |clause: &syn::WhereClause| super::holder::mentions(clause, name);
    if !param.bounds.is_empty() || generics.where_clause.as_ref().is_some_and(in_clause) {
        let message = "children can be of any type, so this parameter takes no bounds";
        return Err(Error::new_spanned(param, message));
    }
    Ok(Some(name))
}

fn data_generics(all: &Generics, child: Option<&Ident>) -> Generics {
    let is_data =
        |it: &GenericParam| !matches!(it, GenericParam::Type(it) if Some(&it.ident) == child);
    let mut generics = all.clone();
    generics.params = generics.params.into_iter().filter(is_data).collect();
    for param in generics.type_params_mut() {
        param.bounds.push(parse_quote!(::core::clone::Clone));
        param.bounds.push(parse_quote!(::core::cmp::PartialEq));
        param.bounds.push(parse_quote!(::core::fmt::Debug));
    }
    generics
}

fn library(item: &DeriveInput) -> Result<Path> {
    let mut given: Option<Path> = None;
    for attribute in crate::derive::own_attributes(&item.attrs) {
        attribute.parse_nested_meta(|meta| {
            if !meta.path.is_ident("crate") {
                return Err(meta.error("a fragment's only option is `crate = path`"));
            }
            given = Some(meta.value()?.parse()?);
            Ok(())
        })?;
    }
    // The stock fragments cannot go through `welltyped`, which depends on their crate.
    let in_stock = std::env::var("CARGO_PKG_NAME").is_ok_and(|name| name == "welltyped-modular");
    if in_stock {
        return Ok(parse_quote!(::welltyped_modular));
    }
    let root = given.unwrap_or_else(crate::library::path);
    Ok(parse_quote!(#root::modular))
}
