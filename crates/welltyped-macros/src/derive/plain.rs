//! A field's type as programs see it: without `Box` and `Arc`, and with `Self` spelt out.

use syn::{GenericArgument, PathArguments, Type};

/// The built-in types whose arguments a pointer makes no difference to. Any other generic type is
/// a different object type at each Rust type.
fn is_transparent(name: &str) -> bool {
    matches!(name, "Box" | "Arc" | "Fun") || welltyped_syntax::Former::generic(name).is_some()
}

pub fn plain(ty: &Type, owner: &Type) -> Type {
    let mut ty = ty.clone();
    simplify(&mut ty, owner, true);
    ty
}

fn simplify(ty: &mut Type, owner: &Type, unbox: bool) {
    match ty {
        Type::Paren(inner) => simplify(&mut inner.elem, owner, unbox),
        Type::Group(inner) => simplify(&mut inner.elem, owner, unbox),
        Type::Tuple(tuple) => {
            let parts = tuple.elems.iter_mut();
            parts.for_each(|part| simplify(part, owner, unbox));
        }
        Type::Path(named) if named.path.is_ident("Self") => *ty = owner.clone(),
        Type::Path(named) => {
            let Some(last) = named.path.segments.last_mut() else {
                return;
            };
            let unbox = unbox && is_transparent(&last.ident.to_string());
            let PathArguments::AngleBracketed(list) = &mut last.arguments else {
                return;
            };
            for argument in &mut list.args {
                if let GenericArgument::Type(argument) = argument {
                    simplify(argument, owner, unbox);
                }
            }
            if let Some(GenericArgument::Type(target)) = list.args.first()
                && unbox
                && (last.ident == "Box" || last.ident == "Arc")
            {
                *ty = target.clone();
            }
        }
        _ => {}
    }
}
