//! Where a field's type mentions type variables, and the code that follows from that.

use super::Paths;
use super::types::{Renaming, application, bare, is_variable, lifted, mentions};
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;
use syn::spanned::Spanned;
use syn::{Error, Ident, Index, Result, Type};

pub struct Field {
    pub docs: Vec<syn::Attribute>,
    pub name: Option<Ident>,
    pub part: Part,
}

/// A field's type, or a part of one.
pub struct Part {
    pub ty: Type,
    shape: Shape,
}

enum Shape {
    /// It mentions no variable.
    Fixed,
    /// A value of a variable's type.
    Value(Ident),
    /// An indexed type, with these indices.
    Indexed(Vec<Type>),
    Tuple(Vec<Part>),
    Inside(Container, Box<Part>),
}

#[derive(Clone, Copy)]
enum Container {
    Array,
    Box,
    Option,
    Vec,
}

impl Part {
    pub fn new(ty: &Type, variables: &[&Ident]) -> Result<Self> {
        let inside = |container, item| -> Result<Shape> {
            let item = Part::new(item, variables)?;
            Ok(Shape::Inside(container, Box::new(item)))
        };
        let part = |shape| {
            let ty = ty.clone();
            Ok(Part { ty, shape })
        };
        let Some(mentioned) = variables.iter().find(|variable| mentions(ty, variable)) else {
            return part(Shape::Fixed);
        };
        part(match (bare(ty), application(ty)) {
            _ if is_variable(ty, mentioned) => Shape::Value((*mentioned).clone()),
            (Type::Array(array), _) => inside(Container::Array, &array.elem)?,
            (Type::Tuple(tuple), _) => {
                let parts = tuple.elems.iter().map(|ty| Part::new(ty, variables));
                Shape::Tuple(parts.collect::<Result<_>>()?)
            }
            (_, Some((name, arguments))) => match (name.to_string().as_str(), &arguments[..]) {
                ("Box", [item]) => inside(Container::Box, item)?,
                ("Option", [item]) => inside(Container::Option, item)?,
                ("Vec", [item]) => inside(Container::Vec, item)?,
                _ => Shape::Indexed(arguments),
            },
            _ => {
                let message = format!(
                    "this field would depend on what `{mentioned}` is, which the variant does not \
                     keep: a type variable may stand alone or index a `gadt!` type, inside \
                     tuples, arrays, `Vec`, `Option` and `Box`"
                );
                return Err(Error::new_spanned(ty, message));
            }
        })
    }

    fn any(&self, test: &dyn Fn(&Shape) -> bool) -> bool {
        match &self.shape {
            Shape::Tuple(parts) => parts.iter().any(|part| part.any(test)),
            Shape::Inside(_, item) => item.any(test),
            leaf => test(leaf),
        }
    }

    /// Whether it holds a value of the type `variable`.
    pub fn holds(&self, variable: &Ident) -> bool {
        self.any(&|shape| matches!(shape, Shape::Value(held) if held == variable))
    }

    /// Whether `variable` is only a part of some index, as `A` is in `Expr<(A, B)>`.
    pub fn wraps(&self, variable: &Ident) -> bool {
        let wraps = |index: &Type| mentions(index, variable) && !is_variable(index, variable);
        self.any(&|shape| matches!(shape, Shape::Indexed(indices) if indices.iter().any(wraps)))
    }

    /// A copy of what `source` refers to, with the variables renamed.
    pub fn renamed(&self, source: TokenStream, by: &[Renaming], paths: &Paths) -> TokenStream {
        let public = &paths.public;
        let copy = at(&self.ty, quote!(::core::clone::Clone::clone(#source)));
        match &self.shape {
            Shape::Fixed => copy,
            Shape::Value(_) => {
                let proof = lifted(&self.ty, by, paths);
                quote!(#public::Same::cast(#proof, #copy))
            }
            Shape::Indexed(indices) => {
                let proofs = indices.iter().map(|index| lifted(index, by, paths));
                let call = quote!(#public::Indexed::renamed(#source, (#(#proofs,)*)));
                at(&self.ty, call)
            }
            Shape::Tuple(parts) => {
                let parts = parts.iter().enumerate().map(|(position, part)| {
                    let position = Index::from(position);
                    part.renamed(quote!(&(#source).#position), by, paths)
                });
                quote!((#(#parts,)*))
            }
            Shape::Inside(container, item) => {
                let each = || item.renamed(quote!(__item), by, paths);
                match container {
                    Container::Box => {
                        let item = item.renamed(quote!(&**(#source)), by, paths);
                        quote!(::std::boxed::Box::new(#item))
                    }
                    Container::Array => {
                        let each = each();
                        quote!((#source).each_ref().map(|__item| #each))
                    }
                    Container::Option => {
                        let each = each();
                        quote!((#source).as_ref().map(|__item| #each))
                    }
                    Container::Vec => {
                        let each = each();
                        quote!((#source).iter().map(|__item| #each).collect::<::std::vec::Vec<_>>())
                    }
                }
            }
        }
    }

    /// Whether what `left` and `right` refer to are equal, though their brands differ.
    pub fn alike(&self, left: TokenStream, right: TokenStream, paths: &Paths) -> TokenStream {
        let hidden = &paths.hidden;
        match &self.shape {
            Shape::Fixed => at(&self.ty, quote!(::core::cmp::PartialEq::eq(#left, #right))),
            Shape::Value(_) | Shape::Indexed(_) => {
                at(&self.ty, quote!(#hidden::Alike::alike(#left, #right)))
            }
            Shape::Tuple(parts) => {
                let parts = parts.iter().enumerate().map(|(position, part)| {
                    let at = Index::from(position);
                    part.alike(quote!(&(#left).#at), quote!(&(#right).#at), paths)
                });
                quote!((#(#parts)&&*))
            }
            Shape::Inside(Container::Box, item) => {
                item.alike(quote!(&**(#left)), quote!(&**(#right)), paths)
            }
            Shape::Inside(_, item) => {
                let each = item.alike(quote!(__a), quote!(__b), paths);
                quote! {
                    ((#left).iter().len() == (#right).iter().len()
                        && ::core::iter::zip(#left, #right).all(|(__a, __b)| #each))
                }
            }
        }
    }
}

/// `expression`, placed so that rustc reports an unmet bound in it at `ty`.
pub fn at(ty: &Type, expression: TokenStream) -> TokenStream {
    let place = |mut tree: TokenTree| {
        if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), at(ty, group.stream())).into();
        }
        tree.set_span(tree.span().located_at(ty.span()));
        tree
    };
    expression.into_iter().map(place).collect()
}
