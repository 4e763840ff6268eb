//! Where a field's type holds children, and the code that reaches them.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Error, Expr, GenericArgument, Ident, Index, PathArguments, Result, Type};

pub enum Holder<'t> {
    /// No children.
    Data(&'t Type),
    Child,
    Vec(Box<Holder<'t>>),
    Option(Box<Holder<'t>>),
    Box(Box<Holder<'t>>),
    Array(Box<Holder<'t>>, &'t Expr),
    Tuple(Vec<Holder<'t>>),
}

pub fn mentions(tokens: impl ToTokens, name: &Ident) -> bool {
    let mut tokens = tokens.into_token_stream().into_iter();
    tokens.any(|token| match token {
        TokenTree::Ident(ident) => ident == *name,
        TokenTree::Group(group) => mentions(group.stream(), name),
        _ => false,
    })
}

impl<'t> Holder<'t> {
    pub fn of(ty: &'t Type, child: Option<&Ident>) -> Result<Self> {
        let Some(name) = child.filter(|name| mentions(ty, name)) else {
            return Ok(Holder::Data(ty));
        };
        let inner = |ty| Holder::of(ty, child).map(Box::new);
        Ok(match (ty, wrapper(ty)) {
            (Type::Group(group), _) => Holder::of(&group.elem, child)?,
            (Type::Paren(paren), _) => Holder::of(&paren.elem, child)?,
            (Type::Path(path), _) if path.path.is_ident(name) => Holder::Child,
            (Type::Array(array), _) => Holder::Array(inner(&array.elem)?, &array.len),
            (Type::Tuple(tuple), _) => {
                let parts = tuple.elems.iter().map(|ty| Holder::of(ty, child));
                Holder::Tuple(parts.collect::<Result<_>>()?)
            }
            (_, Some((wrapper, item))) if wrapper == "Vec" => Holder::Vec(inner(item)?),
            (_, Some((wrapper, item))) if wrapper == "Option" => Holder::Option(inner(item)?),
            (_, Some((wrapper, item))) if wrapper == "Box" => Holder::Box(inner(item)?),
            _ => {
                let message = "children can lie in `Vec`, `Option`, `Box`, arrays and tuples, \
                               but not in this type";
                return Err(Error::new_spanned(ty, message));
            }
        })
    }

    /// The field's type, with `children` as the type of its children.
    pub fn ty(&self, children: &TokenStream) -> TokenStream {
        let wrapped = |wrapper: TokenStream, item: &Holder| {
            let item = item.ty(children);
            quote!(#wrapper<#item>)
        };
        match self {
            Holder::Data(ty) => ty.to_token_stream(),
            Holder::Child => children.clone(),
            Holder::Vec(item) => wrapped(quote!(::std::vec::Vec), item),
            Holder::Option(item) => wrapped(quote!(::core::option::Option), item),
            Holder::Box(item) => wrapped(quote!(::std::boxed::Box), item),
            Holder::Array(item, len) => {
                let item = item.ty(children);
                quote!([#item; #len])
            }
            Holder::Tuple(parts) => {
                let parts = parts.iter().map(|part| part.ty(children));
                quote!((#(#parts,)*))
            }
        }
    }

    /// A copy of what the reference `from` points at, with `replace(child)?` for each child.
    pub fn mapped(&self, from: &TokenStream, replace: &Ident) -> TokenStream {
        let [item, items] = ["item", "items"].map(|name| Ident::new(name, Span::mixed_site()));
        let collected = |holder: &Holder| {
            let mapped = holder.mapped(&quote!(#item), replace);
            quote!({
                let mut #items = ::std::vec::Vec::with_capacity((#from).len());
                for #item in #from {
                    #items.push(#mapped);
                }
                #items
            })
        };
        match self {
            Holder::Data(_) => quote!(::core::clone::Clone::clone(#from)),
            Holder::Child => quote!(#replace(#from)?),
            Holder::Vec(holder) => collected(holder),
            Holder::Array(holder, _) => {
                let items = collected(holder);
                quote!(::core::convert::TryFrom::try_from(#items).ok().expect("the lengths agree"))
            }
            Holder::Option(holder) => {
                let mapped = holder.mapped(&quote!(#item), replace);
                quote!(match #from {
                    ::core::option::Option::Some(#item) => ::core::option::Option::Some(#mapped),
                    ::core::option::Option::None => ::core::option::Option::None,
                })
            }
            Holder::Box(holder) => {
                let mapped = holder.mapped(&quote!(&**#from), replace);
                quote!(::std::boxed::Box::new(#mapped))
            }
            Holder::Tuple(parts) => {
                let parts = each_part(parts, from).map(|(part, from)| part.mapped(&from, replace));
                quote!((#(#parts,)*))
            }
        }
    }

    /// Statements that call `visit` on each child in what the reference `from` points at.
    pub fn visited(&self, from: &TokenStream, visit: &Ident) -> TokenStream {
        let item = Ident::new("item", Span::mixed_site());
        match self {
            Holder::Data(_) => quote!(let _ = #from;),
            Holder::Child => quote!(#visit(#from);),
            Holder::Vec(holder) | Holder::Array(holder, _) | Holder::Option(holder) => {
                let visited = holder.visited(&quote!(#item), visit);
                quote!(for #item in (#from).iter() { #visited })
            }
            Holder::Box(holder) => holder.visited(&quote!(&**#from), visit),
            Holder::Tuple(parts) => each_part(parts, from)
                .map(|(part, from)| part.visited(&from, visit))
                .collect(),
        }
    }
}

fn each_part<'p, 't>(
    parts: &'p [Holder<'t>],
    tuple: &TokenStream,
) -> impl Iterator<Item = (&'p Holder<'t>, TokenStream)> {
    let indices = (0..).map(Index::from);
    parts
        .iter()
        .zip(indices.map(move |index| quote!(&(#tuple).#index)))
}

/// The name and the argument of a type such as `Vec<T>`.
fn wrapper(ty: &Type) -> Option<(&Ident, &Type)> {
    let Type::Path(path) = ty else { return None };
    let last = path.path.segments.last()?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else {
        return None;
    };
    match arguments.args.first()? {
        GenericArgument::Type(item) if arguments.args.len() == 1 => Some((&last.ident, item)),
        _ => None,
    }
}
