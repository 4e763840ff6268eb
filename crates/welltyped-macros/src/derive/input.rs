//! The item under the derive, checked and brought to one shape.

use super::plain::plain;
use crate::library;
use syn::ext::IdentExt;
use syn::{
    Attribute, Data, DeriveInput, Error, Fields, Generics, Ident, Member, Path, Result, Type,
    Visibility, parse_quote,
};

pub struct Input<'a> {
    pub library: Path,
    pub ident: &'a Ident,
    /// With the bounds that every implementation needs.
    pub generics: Generics,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    Struct(Variant<'a>),
    Enum(Vec<Variant<'a>>),
    Opaque { debug: bool, equality: bool },
}

/// A struct, or one variant of an enum.
pub struct Variant<'a> {
    pub ident: &'a Ident,
    /// `Self` or `Self::Name`.
    pub path: Path,
    pub style: &'a Fields,
    pub fields: Vec<Field<'a>>,
}

pub struct Field<'a> {
    pub member: Member,
    pub vis: &'a Visibility,
    pub ty: &'a Type,
    /// The type as programs see it.
    pub plain: Type,
}

impl Field<'_> {
    pub fn name(&self) -> String {
        match &self.member {
            Member::Named(ident) => ident.unraw().to_string(),
            Member::Unnamed(position) => position.index.to_string(),
        }
    }
}

const BARE_OPAQUE: Body<'static> = Body::Opaque {
    debug: false,
    equality: false,
};

impl<'a> Input<'a> {
    pub fn read(item: &'a DeriveInput) -> Result<Self> {
        if let Some(lifetime) = item.generics.lifetimes().next() {
            let message = "an object type cannot borrow: own the data, or share it with `Arc`";
            return Err(Error::new_spanned(lifetime, message));
        }
        let (library, opaque) = options(&item.attrs)?;
        let body = match (opaque, &item.data) {
            (Some(opaque), _) => opaque,
            (None, Data::Struct(data)) => {
                let path = parse_quote!(Self);
                Body::Struct(variant(item, &item.ident, path, &data.fields)?)
            }
            (None, Data::Enum(data)) => {
                let variants = data.variants.iter().map(|it| {
                    no_options(&it.attrs)?;
                    let ident = &it.ident;
                    variant(item, ident, parse_quote!(Self::#ident), &it.fields)
                });
                Body::Enum(variants.collect::<Result<_>>()?)
            }
            (None, Data::Union(data)) => {
                let message = "programs cannot look inside a union: add `#[welltyped(opaque)]`";
                return Err(Error::new_spanned(data.union_token, message));
            }
        };
        Ok(Self::new(item, library, body))
    }

    /// The item as an opaque type, if it can be one.
    pub fn stub(item: &'a DeriveInput) -> Option<Self> {
        let library = options(&item.attrs).ok().and_then(|(library, _)| library);
        (item.generics.lifetimes().count() == 0).then(|| Self::new(item, library, BARE_OPAQUE))
    }

    fn new(item: &'a DeriveInput, library: Option<Path>, body: Body<'a>) -> Self {
        let mut generics = item.generics.clone();
        let bounds = &mut generics.make_where_clause().predicates;
        for param in item.generics.type_params().map(|param| &param.ident) {
            bounds.push(match body {
                Body::Opaque { .. } => parse_quote!(#param: 'static),
                _ => parse_quote!(#param: __welltyped::Type),
            });
        }
        if let (Body::Opaque { debug, equality }, false) = (&body, item.generics.params.is_empty())
        {
            bounds.push(parse_quote! {
                Self: ::core::clone::Clone + ::core::marker::Send + ::core::marker::Sync
            });
            if *debug {
                bounds.push(parse_quote!(Self: ::core::fmt::Debug));
            }
            if *equality {
                bounds.push(parse_quote!(Self: ::core::cmp::PartialEq));
            }
        }
        Input {
            library: library.unwrap_or_else(library::path),
            ident: &item.ident,
            generics,
            body,
        }
    }
}

fn variant<'a>(
    item: &DeriveInput,
    ident: &'a Ident,
    path: Path,
    style: &'a Fields,
) -> Result<Variant<'a>> {
    let (owner, (_, arguments, _)) = (&item.ident, item.generics.split_for_impl());
    let owner = parse_quote!(#owner #arguments);
    let fields = style.iter().zip(style.members()).map(|(field, member)| {
        no_options(&field.attrs).map(|()| Field {
            member,
            vis: &field.vis,
            ty: &field.ty,
            plain: plain(&field.ty, &owner),
        })
    });
    Ok(Variant {
        ident,
        path,
        style,
        fields: fields.collect::<Result<_>>()?,
    })
}

/// Those that are `#[welltyped(…)]`.
pub fn own_attributes(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    let is_ours = |attribute: &&Attribute| attribute.path().is_ident("welltyped");
    attributes.iter().filter(is_ours)
}

fn no_options(attributes: &[Attribute]) -> Result<()> {
    let message = "`#[welltyped(…)]` goes on the type; to hide a field, give it an opaque type";
    own_attributes(attributes)
        .next()
        .map_or(Ok(()), |found| Err(Error::new_spanned(found, message)))
}

/// The library's path and the opaque body, where the attributes ask for them.
fn options(attributes: &[Attribute]) -> Result<(Option<Path>, Option<Body<'static>>)> {
    let (mut library, mut opaque) = (None, None);
    for attribute in own_attributes(attributes) {
        attribute.parse_nested_meta(|option| {
            if option.path.is_ident("crate") {
                library = Some(option.value()?.parse()?);
                return Ok(());
            }
            if !option.path.is_ident("opaque") {
                return Err(option.error("expected `opaque` or `crate = path`"));
            }
            let (mut debug, mut equality) = (false, false);
            if option.input.peek(syn::token::Paren) {
                option.parse_nested_meta(|with| {
                    match with.path.require_ident()?.to_string().as_str() {
                        "Debug" => debug = true,
                        "PartialEq" => equality = true,
                        _ => return Err(with.error("expected `Debug` or `PartialEq`")),
                    }
                    Ok(())
                })?;
            }
            opaque = Some(Body::Opaque { debug, equality });
            Ok(())
        })?;
    }
    Ok((library, opaque))
}
