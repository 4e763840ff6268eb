//! Values of a type that only a match knows, such as that of `a` in `~lit(a) == ~lit(b)`.
//!
//! Such a value is a box that holds it with its real type. The box is the code of the literal.

use super::fragment::{Origin, SomeCode, failure};
use crate::kernel::SomeTerm;
use crate::runtime::{Context, Fault, Shape, SomePrim, SomeRep, SomeValue};

/// The value in `value`, if that is a box.
pub(crate) fn unboxed(value: SomeValue) -> SomeValue {
    let inside = |code: SomeCode| match &code.origin {
        Origin::Filled(tree, ..) => tree.term.open(|term| term.as_value()),
        _ => None,
    };
    match value.rep().is_unknown() {
        true => value.as_code().and_then(inside).unwrap_or(value),
        false => value,
    }
}

/// The same value at the type `rep`, which differs from its own in what is unknown. A function or
/// a cell cannot change its type.
pub(super) fn convert(
    value: &SomeValue,
    rep: &SomeRep,
    cx: &mut Context<'_>,
) -> Result<SomeValue, Fault> {
    let value = unboxed(value.clone());
    let mut parts = |reps: &mut dyn Iterator<Item = &SomeRep>| -> Result<Vec<_>, Fault> {
        let each = |(part, rep)| {
            cx.tick()
                .and_then(|()| cx.with_stack(|cx| convert(&part, rep, cx)))
        };
        value.data_parts().zip(reps).map(each).collect()
    };
    let converted = match rep.shape() {
        _ if value.rep() == rep => return Ok(value),
        Shape::Unknown(_) => SomeCode::of_value(&value).into_value(rep),
        _ if !value.rep().has_former_of(rep) => None,
        Shape::Code(_) => value.as_code().and_then(|code| code.into_value(rep)),
        Shape::Vec(item) => {
            let items = parts(&mut std::iter::repeat(item))?;
            let vector = SomeTerm::apply(
                &SomePrim::vec_of(item, items.len()),
                items.iter().map(SomeTerm::lit),
            );
            vector
                .map(|it| it.evaluated(cx.limits())?.run(&[], cx))
                .transpose()?
        }
        _ => match rep.variant_fields(value.variant()) {
            Some(fields) => {
                SomeValue::of_variant(rep, value.variant(), &parts(&mut fields.iter())?)
            }
            None => None,
        },
    };
    converted.ok_or_else(|| {
        failure(format!(
            "a `{:.200}` cannot be used as a `{rep:.200}`",
            value.rep()
        ))
    })
}
