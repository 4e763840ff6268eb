//! Matching a value, and binding its parts.

use crate::kernel::{Bound, Extending, Is, Pat, PatNode, Pats, Row, Value};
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
    pat.open(|node| match node {
        PatNode::Wild(same) => Ok(env.cast(*same)),
        PatNode::Bind(bound, _) => Ok(env.push(value.clone(), Left(Is::REFL)).cast(*bound)),
        PatNode::BindMut(bound, _) => Ok(env.push(value.clone(), Right(Is::REFL)).cast(*bound)),
        _ => test_and_bind(node, value, env, cx),
    })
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
            PatNode::Wild(same) => Ok(env.cast(*same)),
            _ => test_and_bind(node, &value, env, cx),
        },
    )
}

#[inline]
pub(crate) fn bind_each<'m, P, G, H>(
    pats: &Pats<P, G, H>,
    values: &Row<P>,
    env: Extending<'m, G>,
    cx: &mut Context<'_>,
) -> Bound<'m, H> {
    env.bind_each((pats, values), |pat, value, env| bind(pat, value, env, cx))
}

#[inline(never)]
fn test_and_bind<'m, T, G, H>(
    node: &PatNode<'_, T, G, H>,
    value: &Value<T>,
    env: Extending<'m, G>,
    cx: &mut Context<'_>,
) -> Bound<'m, H> {
    if cx.stack_is_low() {
        return cx.on_new_stack(|cx| Ok(test_and_bind(node, value, env, cx)))?;
    }
    let (same, passes) = match node {
        PatNode::Int(same, is, low, high) => {
            (same, (*low..=*high).contains(&value.cast_ref(*is).get()))
        }
        PatNode::Float(same, is, wanted) => (same, value.cast_ref(*is).get() == *wanted),
        PatNode::Bool(same, is, wanted) => (same, value.cast_ref(*is).get() == *wanted),
        PatNode::Text(same, is, wanted) => (same, value.cast_ref(*is).as_str() == &**wanted),
        PatNode::Variant(variant, fields) => {
            return variant
                .take_apart(value, |values| bind_each(fields, values, env, cx))
                .ok_or(None)?;
        }
        PatNode::Or(first, second) => {
            return env
                .attempt(|env| bind(first, value, env, cx))
                .unwrap_or_else(|env| bind(second, value, env, cx));
        }
        PatNode::Both(first, second) => {
            return bind(second, value, bind(first, value, env, cx)?, cx);
        }
        PatNode::View(view, holes) => {
            let found = view.prim().run(value.as_row(), cx)?;
            return bind(holes, found.as_option().ok_or(None)?, env, cx);
        }
        PatNode::Wild(_) | PatNode::Bind(..) | PatNode::BindMut(..) => {
            unreachable!("`bind` handles these")
        }
    };
    if passes {
        Ok(env.cast(*same))
    } else {
        Err(None)
    }
}
