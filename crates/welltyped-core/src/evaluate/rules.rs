//! What each node means: one function for each typing rule.
//!
//! `TAIL` says that the node gives the result of the running function, where a call of that same
//! function does not nest. A rule passes it on to the subterm that gives its own result.

use super::Evaluator;
use super::dispatch::{value, word};
use super::patterns::{bind, bind_owned, missed};
use crate::kernel::{
    Args, Arm, Env, Functions, Lambda, Outcome, Over, Pat, PatNode, Place, PlaceStep, Prim, Term,
    Value,
};
use crate::runtime::Either::Left;
use crate::runtime::{Context, Fault, Fun, Unwind};
use smallvec::SmallVec;

#[inline(always)]
pub fn prim<G, P, T>(
    prim: &Prim<P, T>,
    args: &Args<G, P>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    env.apply((prim, args), &Evaluator, cx)
}

#[inline(always)]
pub fn if_<const TAIL: bool, G, T>(
    test: &Term<G, bool>,
    [yes, no]: [&Term<G, T>; 2],
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    let branch = if word(test, env, cx)?.get() { yes } else { no };
    value::<TAIL, _, _>(branch, env, cx)
}

#[inline(always)]
pub fn let_<const TAIL: bool, G, H, A, T>(
    pat: &Pat<A, G, H>,
    bound: &Term<G, A>,
    body: &Term<H, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    let bound = value::<false, _, _>(bound, env, cx)?;
    env.scope(
        #[inline(always)]
        |env| {
            let env = bind_owned(pat, bound, env, cx).map_err(missed)?;
            value::<TAIL, _, _>(body, env.env(), cx)
        },
    )
}

/// [`let_`] with the pattern `_`, which needs no scope.
#[inline(always)]
pub fn sequence<const TAIL: bool, G, H, A, T>(
    wild: &Pat<A, G, H>,
    first: &Term<G, A>,
    then: &Term<H, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    let same = wild.open(|node| match node {
        PatNode::Wild(same) => *same,
        _ => unreachable!("a node has its own opcode"),
    });
    word(first, env, cx)?;
    value::<TAIL, _, _>(then, env.cast(same), cx)
}

#[inline(always)]
pub fn match_<const TAIL: bool, G, A, T>(
    subject: &Term<G, A>,
    arms: &[Arm<G, A, T>],
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    env.with_value(
        subject,
        (&Evaluator, cx),
        #[inline(always)]
        |subject, env, cx| {
            for arm in arms {
                if let Some(result) = try_arm::<TAIL, _, _, _>(arm, subject, env, cx)? {
                    return Ok(result);
                }
            }
            Err(Fault::no_match().into())
        },
    )
}

/// The value of `arm`, if it applies to `subject`.
#[inline(always)]
fn try_arm<const TAIL: bool, G, A, T>(
    arm: &Arm<G, A, T>,
    subject: &Value<A>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<Option<Value<T>>, Unwind> {
    arm.open(
        #[inline(always)]
        |pat, guard, body| {
            env.scope(
                #[inline(always)]
                |env| {
                    let env = match bind(pat, subject, env, cx) {
                        Ok(env) => env.env(),
                        Err(fault) => return fault.map_or(Ok(None), |fault| Err(fault.into())),
                    };
                    match guard {
                        Some(guard) if !word(guard, env, cx)?.get() => Ok(None),
                        _ => value::<TAIL, _, _>(body, env, cx).map(Some),
                    }
                },
            )
        },
    )
}

#[inline(always)]
pub fn lambda<G, F>(lambda: &Lambda<G, F>, env: &mut Env<G>, cx: &mut Context<'_>) -> Outcome<F> {
    let closure = env.close(lambda, Left(&Evaluator));
    Ok(cx.check_memory().map(|()| closure)?)
}

#[inline(always)]
pub fn call<const TAIL: bool, G, P, T>(
    function: &Term<G, Fun<P, T>>,
    args: &Args<G, P>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    env.call((function, args), TAIL, &Evaluator, cx)
}

#[inline(always)]
pub fn rec<const TAIL: bool, G, H, T>(
    functions: &Functions<G, H>,
    body: &Term<H, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    env.scope(|env| {
        let env = env.define(functions, Left(&Evaluator));
        value::<TAIL, _, _>(body, env.env(), cx)
    })
}

#[inline(always)]
pub fn assign<G, A, B>(
    place: &Place<G, A>,
    prim: &Prim<(A, B), A>,
    operand: &Term<G, B>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<()> {
    let operand = value::<false, _, _>(operand, env, cx)?;
    match place.steps() {
        [] => env.assign((place, &[]), (prim, operand), cx)?,
        _ => assign_part(place, (prim, operand), env, cx)?,
    }
    Ok(Value::new(()))
}

#[inline(never)]
fn assign_part<G, A, B>(
    place: &Place<G, A>,
    change: (&Prim<(A, B), A>, Value<B>),
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<(), Unwind> {
    let mut indices = SmallVec::<[i64; 4]>::new();
    for step in place.steps() {
        if let PlaceStep::Index(index) = step {
            indices.push(value::<false, _, _>(index, env, cx)?.get());
        }
    }
    Ok(env.assign((place, &indices), change, cx)?)
}

#[inline(always)]
pub fn while_<G>(
    test: &Term<G, bool>,
    body: &Term<G, ()>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<()> {
    while word(test, env, cx)?.get() {
        cx.tick()?;
        word(body, env, cx)?;
    }
    Ok(Value::new(()))
}

#[inline(always)]
pub fn for_<G, H, A>(
    pat: &Pat<A, G, H>,
    over: &Over<G, A>,
    body: &Term<H, ()>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<()> {
    let turn = |item: Value<A>, env: &mut Env<G>, cx: &mut Context<'_>| -> Result<(), Unwind> {
        cx.tick()?;
        env.scope(|env| {
            word(
                body,
                bind_owned(pat, item, env, cx).map_err(missed)?.env(),
                cx,
            )
            .map(drop)
        })
    };
    match over {
        Over::Range(is, start, end) => (word(start, env, cx)?.get()..word(end, env, cx)?.get())
            .try_for_each(|item| turn(Value::new(item).cast(*is), env, cx))?,
        Over::RangeInclusive(is, start, end) => (word(start, env, cx)?.get()
            ..=word(end, env, cx)?.get())
            .try_for_each(|item| turn(Value::new(item).cast(*is), env, cx))?,
        Over::Elements(vector) => {
            let vector = value::<false, _, _>(vector, env, cx)?;
            vector.items().try_for_each(|item| turn(item, env, cx))?;
        }
    }
    Ok(Value::new(()))
}
