//! What each node means: one function for each typing rule.
//!
//! `TAIL` says that the node gives the result of the running function, where a call of that same
//! function does not nest. A rule passes it on to the subterm that gives its own result.

use super::Evaluator;
use super::dispatch::{eval, value, word};
use super::patterns::{bind, bind_owned, missed};
use crate::kernel::{
    Args, Arm, Env, Functions, Lambda, Outcome, Over, Pat, Place, PlaceStep, Prim, Term, Value,
};
use crate::runtime::{Context, Fault, Fun, Unwind};
use smallvec::SmallVec;

#[inline(always)]
pub fn prim<G, P, T>(
    prim: &Prim<P, T>,
    args: &Args<G, P>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    env.apply(prim, args, &Evaluator, cx)
}

#[inline(always)]
pub fn if_<const TAIL: bool, G, T>(
    test: &Term<G, bool>,
    [yes, no]: [&Term<G, T>; 2],
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    let branch = if word(test, env, cx)?.get() { yes } else { no };
    eval::<TAIL, _, _>(branch, env, cx).value()
}

#[inline(always)]
pub fn let_<const TAIL: bool, G, H, A, T>(
    pat: &Pat<A, G, H>,
    bound: &Term<G, A>,
    body: &Term<H, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    let bound = value(bound, env, cx)?;
    env.scope(|env| {
        let env = bind_owned(pat, bound, env, cx).map_err(missed)?;
        eval::<TAIL, _, _>(body, env.env(), cx).value()
    })
}

#[inline(always)]
pub fn match_<const TAIL: bool, G, A, T>(
    subject: &Term<G, A>,
    arms: &[Arm<G, A, T>],
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    let subject = value(subject, env, cx)?;
    for arm in arms {
        let taken = arm.open(|pat, guard, body| {
            env.scope(|env| {
                let env = match bind(pat, &subject, env, cx) {
                    Ok(env) => env.env(),
                    Err(fault) => return fault.map(|fault| Err(fault.into())),
                };
                match guard.map_or(Ok(true), |guard| Ok(word(guard, env, cx)?.get())) {
                    Ok(passes) => passes.then(|| eval::<TAIL, _, _>(body, env, cx).value()),
                    Err(unwind) => Some(Err(unwind)),
                }
            })
        });
        if let Some(outcome) = taken {
            return outcome;
        }
    }
    Err(Fault::no_match().into())
}

#[inline(always)]
pub fn lambda<G, F>(lambda: &Lambda<G, F>, env: &mut Env<G>, cx: &mut Context<'_>) -> Outcome<F> {
    let closure = env.close(lambda, &Evaluator);
    Ok(cx.check_memory().map(|()| closure)?)
}

#[inline(always)]
pub fn call<const TAIL: bool, G, P, T>(
    function: &Term<G, Fun<P, T>>,
    args: &Args<G, P>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    env.call(function, args, TAIL, &Evaluator, cx)
}

#[inline(always)]
pub fn rec<const TAIL: bool, G, H, T>(
    functions: &Functions<G, H>,
    body: &Term<H, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    env.scope(|env| {
        let env = env.define(functions, &Evaluator);
        eval::<TAIL, _, _>(body, env.env(), cx).value()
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
    let operand = value(operand, env, cx)?;
    let mut indices = SmallVec::<[i64; 4]>::new();
    for step in place.steps() {
        if let PlaceStep::Index(index) = step {
            indices.push(word(index, env, cx)?.get());
        }
    }
    env.assign((place, &indices), (prim, operand), cx)?;
    Ok(Value::new(()))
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
            let vector = value(vector, env, cx)?;
            let mut items = (0..vector.len()).filter_map(|index| vector.item(index));
            items.try_for_each(|item| turn(item, env, cx))?;
        }
    }
    Ok(Value::new(()))
}
