//! Where a field's type mentions type variables, and the code that follows from that.

use super::Paths;
use super::item::numbered;
use super::types::{application, bare, is_variable, mentions};
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::spanned::Spanned;
use syn::{Error, Ident, Index, Result, Type};

/// Gives an expression that proves a type the same before and after its variables are renamed.
pub type Prover<'a> = &'a dyn Fn(&Type) -> TokenStream;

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

    /// A copy of what `source` refers to, in which `leaf` makes each value and indexed part.
    pub fn copied(
        &self,
        source: TokenStream,
        leaf: &mut dyn FnMut(&Part, TokenStream) -> TokenStream,
    ) -> TokenStream {
        match &self.shape {
            Shape::Fixed => self.cloned(source),
            Shape::Value(_) | Shape::Indexed(_) => leaf(self, source),
            Shape::Tuple(parts) => {
                let parts = parts.iter().enumerate().map(|(position, part)| {
                    let position = Index::from(position);
                    part.copied(quote!(&(#source).#position), leaf)
                });
                quote!((#(#parts,)*))
            }
            Shape::Inside(Container::Box, item) => {
                let item = item.copied(quote!(&**(#source)), leaf);
                quote!(::std::boxed::Box::new(#item))
            }
            Shape::Inside(container, item) => {
                let each = item.copied(quote!(__item), leaf);
                match container {
                    Container::Array => quote!((#source).each_ref().map(|__item| #each)),
                    Container::Option => quote!((#source).as_ref().map(|__item| #each)),
                    _ => {
                        quote!((#source).iter().map(|__item| #each).collect::<::std::vec::Vec<_>>())
                    }
                }
            }
        }
    }

    pub fn cloned(&self, source: TokenStream) -> TokenStream {
        at(&self.ty, quote!(::core::clone::Clone::clone(#source)))
    }

    /// A copy of what `source` refers to, with the variables renamed.
    pub fn renamed(&self, source: TokenStream, prove: Prover, paths: &Paths) -> TokenStream {
        let public = &paths.public;
        self.copied(source, &mut |leaf, source| match leaf.proofs(prove) {
            Some(proofs) => at(
                &leaf.ty,
                quote!(#public::Indexed::renamed(#source, #proofs)),
            ),
            None => {
                let (proof, copy) = (prove(&leaf.ty), leaf.cloned(source));
                quote!(#public::Same::cast(#proof, #copy))
            }
        })
    }

    /// A reference to what `source` refers to, with the variables renamed. Whatever has to be copied
    /// for that is kept in variables, whose declarations are added to `spares`.
    pub fn lent(
        &self,
        source: TokenStream,
        prove: Prover,
        spares: &mut Vec<TokenStream>,
        paths: &Paths,
    ) -> TokenStream {
        let Paths { public, hidden, .. } = paths;
        let mut spare = |value: TokenStream| {
            let name = format_ident!("__spare{}", spares.len());
            spares.push(quote!(let mut #name = #value;));
            quote!(&mut #name)
        };
        let copy = spare(quote!(#hidden::Spare::EMPTY));
        if let Some(proofs) = self.proofs(prove) {
            let call = quote!(#public::Indexed::__renamed_ref(#source, #proofs, #copy));
            return at(&self.ty, call);
        }
        if let Shape::Inside(container @ (Container::Array | Container::Vec), item) = &self.shape
            && let Some(proofs) = item.proofs(prove)
        {
            let call = match container {
                Container::Array => quote!(#hidden::renamed_array(#source, #proofs, #copy)),
                _ => {
                    let header = spare(quote!(::core::mem::MaybeUninit::uninit()));
                    quote!(#hidden::renamed_vec(#source, #proofs, #copy, #header))
                }
            };
            return at(&item.ty, call);
        }
        let renamed = self.renamed(source, prove, paths);
        quote!(#hidden::Spare::keep(#copy, #renamed))
    }

    /// The owned value `source`, with the variables renamed.
    pub fn moved(&self, source: TokenStream, prove: Prover, paths: &Paths) -> TokenStream {
        let Paths { public, hidden, .. } = paths;
        match &self.shape {
            Shape::Fixed => source,
            Shape::Value(_) => {
                let proof = prove(&self.ty);
                at(&self.ty, quote!(#public::Same::cast(#proof, #source)))
            }
            Shape::Indexed(_) => {
                let proofs = self.proofs(prove);
                at(&self.ty, quote!(#hidden::renamed_value(#source, #proofs)))
            }
            Shape::Tuple(parts) => {
                let names = numbered("__part", parts.len());
                let parts = parts.iter().zip(&names);
                let parts = parts.map(|(part, name)| part.moved(quote!(#name), prove, paths));
                quote!({ let (#(#names,)*) = #source; (#(#parts,)*) })
            }
            Shape::Inside(Container::Box, item) => {
                let item = item.moved(quote!(*(#source)), prove, paths);
                quote!(::std::boxed::Box::new(#item))
            }
            Shape::Inside(container, item) => {
                let each = item.moved(quote!(__item), prove, paths);
                match container {
                    Container::Vec => {
                        quote!((#source).into_iter().map(|__item| #each).collect::<::std::vec::Vec<_>>())
                    }
                    _ => quote!((#source).map(|__item| #each)),
                }
            }
        }
    }

    /// For an indexed type, the tuple of proofs that renames it.
    fn proofs(&self, prove: Prover) -> Option<TokenStream> {
        let proofs = self.indices()?.iter().map(prove);
        Some(quote!((#(#proofs,)*)))
    }

    pub fn indices(&self) -> Option<&[Type]> {
        match &self.shape {
            Shape::Indexed(indices) => Some(indices),
            _ => None,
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
