//! Matching a value, and binding its parts.

use crate::kernel::{Bound, Extending, Is, Pat, PatNode, Pats, Row, Value, Variant};
use crate::runtime::Either::{Left, Right};
use crate::runtime::Fault;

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
                    return bind_fields((variant, fields), value, env);
                }
                _ => return bind_compound(node, value, env),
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
) -> Bound<'m, H> {
    pat.open(
        #[cfg_attr(not(debug_assertions), inline(always))]
        |node| match node {
            PatNode::Bind(bound, _) => Ok(env.push(value, Left(Is::REFL)).cast(*bound)),
            PatNode::BindMut(bound, _) => Ok(env.push(value, Right(Is::REFL)).cast(*bound)),
            _ => destructure(pat, value, env),
        },
    )
}

#[inline(never)]
fn destructure<'m, T, G, H>(
    pat: &Pat<T, G, H>,
    value: Value<T>,
    env: Extending<'m, G>,
) -> Bound<'m, H> {
    bind(pat, &value, env)
}

#[inline(always)]
pub(crate) fn bind_each<'m, P, G, H>(
    pats: &Pats<P, G, H>,
    values: &Row<P>,
    env: Extending<'m, G>,
) -> Bound<'m, H> {
    env.bind_each(
        (pats, values),
        #[inline(always)]
        |pat, value, env| bind(pat, value, env),
    )
}

#[inline(never)]
fn bind_fields<'m, P, T, G, H>(
    (variant, fields): (&Variant<P, T>, &Pats<P, G, H>),
    value: &Value<T>,
    mut env: Extending<'m, G>,
) -> Bound<'m, H> {
    if env.context().stack_is_low() {
        return env.on_new_stack(move |env| bind_fields((variant, fields), value, env))?;
    }
    let copies = &mut None;
    bind_each(fields, variant.take_apart(value, copies).ok_or(None)?, env)
}

#[inline(never)]
fn bind_compound<'m, T, G, H>(
    node: &PatNode<'_, T, G, H>,
    value: &Value<T>,
    env: Extending<'m, G>,
) -> Bound<'m, H> {
    env.with_stack(move |mut env| match node {
        PatNode::Or(first, second) => env
            .attempt(|env| bind(first, value, env))
            .unwrap_or_else(|env| bind(second, value, env)),
        PatNode::Both(first, second) => bind(second, value, bind(first, value, env)?),
        PatNode::View(view, holes) => {
            let found = view.prim().run(value.as_row(), env.context())?;
            bind(holes, found.as_option().ok_or(None)?, env)
        }
        _ => unreachable!("`bind` handles the others"),
    })?
}
