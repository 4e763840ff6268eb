//! What each node means: one function for each typing rule.
//!
//! `TAIL` says that the node gives the result of the running function, where a call of that same
//! function does not nest. A rule passes it on to the subterm that gives its own result.

use super::Evaluator;
use super::dispatch::{value, word};
use super::patterns::{bind, bind_owned, missed};
use crate::kernel::{
    Args, Arm, Env, Functions, Lambda, Node, Outcome, Over, Pat, PatNode, Place, Prim, Term, Value,
};
use crate::runtime::Either::{Left, Right};
use crate::runtime::{Fault, Fun, Unwind, outlined};

#[inline(always)]
pub fn prim<G, P, T>(prim: &Prim<P, T>, args: &Args<G, P>, env: &mut Env<G>) -> Outcome<T> {
    env.apply((prim, args), &Evaluator)
}

#[inline(always)]
pub fn if_<const TAIL: bool, G, T>(
    test: &Term<G, bool>,
    [yes, no]: [&Term<G, T>; 2],
    env: &mut Env<G>,
) -> Outcome<T> {
    if word(test, env)?.get() {
        return value::<TAIL, _, _>(yes, env);
    }
    // This keeps the test a jump, which the processor can predict, and not a conditional move.
    std::hint::cold_path();
    value::<TAIL, _, _>(no, env)
}

#[inline(always)]
pub fn let_<const TAIL: bool, G, H, A, T>(
    pat: &Pat<A, G, H>,
    bound: &Term<G, A>,
    body: &Term<H, T>,
    env: &mut Env<G>,
) -> Outcome<T> {
    let bound = value::<false, _, _>(bound, env)?;
    env.scope(
        #[inline(always)]
        |env| {
            let env = bind_owned(pat, bound, env).map_err(missed)?;
            value::<TAIL, _, _>(body, env.env())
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
) -> Outcome<T> {
    let same = wild.open(|node| match node {
        PatNode::Wild(same) => *same,
        _ => unreachable!("a node has its own opcode"),
    });
    word(first, env)?;
    value::<TAIL, _, _>(then, env.cast(same))
}

#[inline(always)]
pub fn match_<const TAIL: bool, G, A, T>(
    subject: &Term<G, A>,
    arms: &[Arm<G, A, T>],
    env: &mut Env<G>,
) -> Outcome<T> {
    env.with_value(
        subject,
        &Evaluator,
        #[inline(always)]
        |subject, env| {
            for arm in arms {
                if let Some(result) = try_arm::<TAIL, _, _, _>(arm, subject, env)? {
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
) -> Result<Option<Value<T>>, Unwind> {
    arm.open(
        #[inline(always)]
        |pat, guard, body| {
            env.scope(
                #[inline(always)]
                |env| {
                    let env = match bind(pat, subject, env) {
                        Ok(env) => env.env(),
                        Err(fault) => return fault.map_or(Ok(None), |fault| Err(fault.into())),
                    };
                    match guard {
                        Some(guard) if !word(guard, env)?.get() => Ok(None),
                        _ => value::<TAIL, _, _>(body, env).map(Some),
                    }
                },
            )
        },
    )
}

#[inline(always)]
pub fn lambda<G, F>(lambda: &Lambda<G, F>, env: &mut Env<G>) -> Outcome<F> {
    let closure = env.close(lambda, Left(&Evaluator));
    Ok(env.context().check_memory().map(|()| closure)?)
}

#[inline(always)]
pub fn call<const TAIL: bool, G, P, T>(
    function: &Term<G, Fun<P, T>>,
    args: &Args<G, P>,
    env: &mut Env<G>,
) -> Outcome<T> {
    // A variable needs no handle of its own to keep it alive during the call.
    match function.open(|node| match node {
        Node::Var(var) => Some(*var),
        _ => None,
    }) {
        Some(var) => env.call(Left(var), (args, TAIL), &Evaluator),
        None => outlined(|| {
            let function = value::<false, _, _>(function, env)?;
            env.call(Right(&function), (args, TAIL), &Evaluator)
        }),
    }
}

#[inline(always)]
pub fn rec<const TAIL: bool, G, H, T>(
    functions: &Functions<G, H>,
    body: &Term<H, T>,
    env: &mut Env<G>,
) -> Outcome<T> {
    env.scope(|env| {
        let env = env.define(functions, Left(&Evaluator));
        value::<TAIL, _, _>(body, env.env())
    })
}

#[inline(always)]
pub fn assign<G, A, B>(
    place: &Place<G, A>,
    prim: &Prim<(A, B), A>,
    operand: &Term<G, B>,
    env: &mut Env<G>,
) -> Outcome<()> {
    let operand = value::<false, _, _>(operand, env)?;
    env.assign((place, prim, operand), |index, env| {
        Ok(word(index, env)?.get())
    })?;
    Ok(Value::new(()))
}

#[inline(always)]
pub fn while_<G>(test: &Term<G, bool>, body: &Term<G, ()>, env: &mut Env<G>) -> Outcome<()> {
    while word(test, env)?.get() {
        env.context().tick()?;
        word(body, env)?;
    }
    Ok(Value::new(()))
}

#[inline(always)]
pub fn for_<G, H, A>(
    pat: &Pat<A, G, H>,
    over: &Over<G, A>,
    body: &Term<H, ()>,
    env: &mut Env<G>,
) -> Outcome<()> {
    let turn = |item: Value<A>, env: &mut Env<G>| -> Result<(), Unwind> {
        env.context().tick()?;
        env.scope(|env| word(body, bind_owned(pat, item, env).map_err(missed)?.env()).map(drop))
    };
    match over {
        Over::Range(is, start, end) => (word(start, env)?.get()..word(end, env)?.get())
            .try_for_each(|item| turn(Value::new(item).cast(*is), env))?,
        Over::RangeInclusive(is, start, end) => {
            (word(start, env)?.get()..=word(end, env)?.get())
                .try_for_each(|item| turn(Value::new(item).cast(*is), env))?
        }
        Over::Elements(vector) => {
            let vector = value::<false, _, _>(vector, env)?;
            vector.items().try_for_each(|item| turn(item, env))?;
        }
    }
    Ok(Value::new(()))
}
