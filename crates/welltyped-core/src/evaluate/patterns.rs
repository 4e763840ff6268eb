//! Matching a value, and binding its parts.

use crate::kernel::{Bound, Extending, Is, Pat, PatNode, Pats, Row, Value, Variant};
use crate::runtime::Either::{Left, Right};
use crate::runtime::{Context, Fault};

#[cold]
pub(crate) fn missed(fault: Option<Fault>) -> Fault {
    fault.unwrap_or_else(Fault::no_match)
}

/// Extends the environment by what `pat` binds, if it matches.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn bind<'m, T, G, H>(
    pat: &Pat<T, G, H>,
    value: &Value<T>,
    env: Extending<'m, G>,
    cx: &mut Context<'_>,
) -> Bound<'m, H> {
    pat.open(
        #[cfg_attr(not(debug_assertions), inline(always))]
        |node| {
            let (same, passes) = match node {
                PatNode::Wild(same) => (same, true),
                PatNode::Bind(bound, _) => {
                    return Ok(env.push(value.clone(), Left(Is::REFL)).cast(*bound));
                }
                PatNode::BindMut(bound, _) => {
                    return Ok(env.push(value.clone(), Right(Is::REFL)).cast(*bound));
                }
                PatNode::Int(same, is, low, high) => {
                    (same, (*low..=*high).contains(&value.cast_ref(*is).get()))
                }
                PatNode::Float(same, is, wanted) => (same, value.cast_ref(*is).get() == *wanted),
                PatNode::Bool(same, is, wanted) => (same, value.cast_ref(*is).get() == *wanted),
                PatNode::Text(same, is, wanted) => {
                    (same, value.cast_ref(*is).as_str() == &**wanted)
                }
                PatNode::Variant(variant, _) if value.as_raw().bits != variant.index() as u64 => {
                    return Err(None);
                }
                PatNode::Variant(variant, fields) => {
                    return bind_fields((variant, fields), value, env, cx);
                }
                _ => return bind_compound(node, value, env, cx),
            };
            if passes {
                Ok(env.cast(*same))
            } else {
                Err(None)
            }
        },
    )
}

/// [`bind`], leaving no second handle, which would make the first change to a vector copy it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn bind_owned<'m, T, G, H>(
    pat: &Pat<T, G, H>,
    value: Value<T>,
    env: Extending<'m, G>,
    cx: &mut Context<'_>,
) -> Bound<'m, H> {
    pat.open(
        #[cfg_attr(not(debug_assertions), inline(always))]
        |node| match node {
            PatNode::Bind(bound, _) => Ok(env.push(value, Left(Is::REFL)).cast(*bound)),
            PatNode::BindMut(bound, _) => Ok(env.push(value, Right(Is::REFL)).cast(*bound)),
            _ => destructure(pat, value, env, cx),
        },
    )
}

#[inline(never)]
fn destructure<'m, T, G, H>(
    pat: &Pat<T, G, H>,
    value: Value<T>,
    env: Extending<'m, G>,
    cx: &mut Context<'_>,
) -> Bound<'m, H> {
    bind(pat, &value, env, cx)
}

#[inline(always)]
pub(crate) fn bind_each<'m, P, G, H>(
    pats: &Pats<P, G, H>,
    values: &Row<P>,
    env: Extending<'m, G>,
    cx: &mut Context<'_>,
) -> Bound<'m, H> {
    env.bind_each(
        (pats, values),
        #[inline(always)]
        |pat, value, env| bind(pat, value, env, cx),
    )
}

#[inline(never)]
fn bind_fields<'m, P, T, G, H>(
    (variant, fields): (&Variant<P, T>, &Pats<P, G, H>),
    value: &Value<T>,
    env: Extending<'m, G>,
    cx: &mut Context<'_>,
) -> Bound<'m, H> {
    if cx.stack_is_low() {
        return cx.on_new_stack(move |cx| Ok(bind_fields((variant, fields), value, env, cx)))?;
    }
    variant
        .take_apart(
            value,
            #[inline(always)]
            |values| bind_each(fields, values, env, cx),
        )
        .ok_or(None)?
}

#[inline(never)]
fn bind_compound<'m, T, G, H>(
    node: &PatNode<'_, T, G, H>,
    value: &Value<T>,
    env: Extending<'m, G>,
    cx: &mut Context<'_>,
) -> Bound<'m, H> {
    cx.with_stack(move |cx| {
        Ok(match node {
            PatNode::Or(first, second) => env
                .attempt(|env| bind(first, value, env, cx))
                .unwrap_or_else(|env| bind(second, value, env, cx)),
            PatNode::Both(first, second) => {
                bind(first, value, env, cx).and_then(|env| bind(second, value, env, cx))
            }
            PatNode::View(view, holes) => match view.prim().run(value.as_row(), cx)?.as_option() {
                Some(found) => bind(holes, found, env, cx),
                None => Err(None),
            },
            _ => unreachable!("`bind` handles the others"),
        })
    })?
}
