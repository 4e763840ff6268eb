//! Reading the patterns of a match.

use crate::gadt::check::Variant;
use syn::{Error, Ident, Member, Pat, Path, Result};

/// The type and the variant of a pattern such as `a::Expr::Int(n)`.
pub fn variant_of(pattern: &Pat) -> Option<(Path, Ident)> {
    let path = match pattern {
        Pat::Path(pattern) => &pattern.path,
        Pat::TupleStruct(pattern) => &pattern.path,
        Pat::Struct(pattern) => &pattern.path,
        _ => return None,
    };
    let mut segments = Vec::from_iter(path.segments.iter().cloned());
    let variant = segments.pop().filter(|_| !segments.is_empty())?;
    let ty = Path {
        leading_colon: path.leading_colon,
        segments: segments.into_iter().collect(),
    };
    Some((ty, variant.ident))
}

/// The first variant that the pattern asks for at its top.
pub fn first_variant(pattern: &Pat) -> Option<(Path, Ident)> {
    match pattern {
        Pat::Paren(inner) => first_variant(&inner.pat),
        Pat::Or(either) => either.cases.iter().find_map(first_variant),
        Pat::Ident(binding) => first_variant(&binding.subpat.as_ref()?.1),
        _ => variant_of(pattern),
    }
}

/// The patterns for the variant's fields, each with the position of its field.
pub fn fields(pattern: &Pat, variant: &Variant) -> Result<Vec<(usize, Pat)>> {
    let (name, count) = (&variant.name, variant.fields.len());
    let (mut fields, mut has_rest) = (Vec::new(), false);
    match pattern {
        Pat::TupleStruct(tuple) => {
            for (written, field) in tuple.elems.iter().enumerate() {
                let position = match (field, has_rest) {
                    (Pat::Rest(_), _) => {
                        has_rest = true;
                        continue;
                    }
                    (_, false) => written,
                    (_, true) => (count + written).saturating_sub(tuple.elems.len()),
                };
                fields.push((position, field.clone()));
            }
        }
        Pat::Struct(record) => {
            has_rest = record.rest.is_some();
            for field in &record.fields {
                let position = variant.fields.iter().position(|declared| {
                    declared.name.clone().map(Member::Named).as_ref() == Some(&field.member)
                });
                let unknown =
                    || Error::new_spanned(&field.member, format!("`{name}` has no such field"));
                fields.push((position.ok_or_else(unknown)?, (*field.pat).clone()));
            }
        }
        _ => {}
    }
    if fields.len() > count || fields.len() < count && !has_rest {
        let plural = if count == 1 { "" } else { "s" };
        let message = format!("`{name}` has {count} field{plural}, and a pattern names no proofs");
        return Err(Error::new_spanned(pattern, message));
    }
    Ok(fields)
}

/// Whether a pattern of Rust's own is sure to match. A name with a capital is taken for a constant.
pub fn always_matches(pattern: &Pat) -> bool {
    match pattern {
        Pat::Wild(_) | Pat::Rest(_) => true,
        Pat::Ident(binding) => {
            binding.subpat.is_none() && !binding.ident.to_string().starts_with(char::is_uppercase)
        }
        Pat::Reference(inner) => always_matches(&inner.pat),
        Pat::Tuple(tuple) => tuple.elems.iter().all(always_matches),
        _ => false,
    }
}
