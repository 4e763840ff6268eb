//! The tagless evaluator, which defines what terms mean.
//!
//! No value carries a type tag, and no case here can meet a value of the wrong type: rustc checks
//! each against the typing rule of its node. One set of rules serves three [`Mode`]s, which differ
//! in the form that the answer takes.
#![forbid(unsafe_code)]

mod patterns;

pub(crate) use patterns::{bind_each, missed};

use crate::kernel::{Again, Context, Env, Flat, Word};
use crate::{
    Args, Arm, Fault, Fun, Is, Node, Over, Pat, PatNode, Place, PlaceStep, Prim, Term, Value,
};
use patterns::{bind, bind_owned};
use smallvec::SmallVec;

/// Sharing can make a term without loops take very long, so each node of this size costs fuel.
const LARGE: u64 = 4096;
/// A term of up to this size cannot use much stack, except in calls, which look after their own.
const SMALL: u64 = 16;

/// The form in which the caller wants a term's value.
trait Mode {
    type Answer<T>;

    fn eval<G, T>(
        term: &Term<G, T>,
        env: &mut Env<G>,
        cx: &mut Context<'_>,
    ) -> Result<Self::Answer<T>, Fault>;

    fn value<T>(value: Value<T>) -> Self::Answer<T>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call<G, P, T>(
        function: &Term<G, Fun<P, T>>,
        args: &Args<G, P>,
        env: &mut Env<G>,
        cx: &mut Context<'_>,
    ) -> Result<Self::Answer<T>, Fault> {
        env.call(function, args, cx).map(Self::value)
    }
}

/// As a value.
struct Whole;
/// As a bare word, which is all that a scalar needs.
struct Bare;
/// As the result of the running function, which may instead be to start again.
struct Tail;

impl Mode for Whole {
    type Answer<T> = Value<T>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn eval<G, T>(
        term: &Term<G, T>,
        env: &mut Env<G>,
        cx: &mut Context<'_>,
    ) -> Result<Value<T>, Fault> {
        if let Some(arithmetic) = term.as_arithmetic() {
            return arithmetic.value(env, cx);
        }
        term.open(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |node| match node {
                Node::Var(var) => Ok(env.get(*var)),
                Node::Read(var) => Ok(env.read(*var)),
                _ => step::<Self, G, T>(term, env, cx),
            },
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<T>(value: Value<T>) -> Value<T> {
        value
    }
}

impl Mode for Bare {
    type Answer<T> = Word<T>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn eval<G, T>(
        term: &Term<G, T>,
        env: &mut Env<G>,
        cx: &mut Context<'_>,
    ) -> Result<Word<T>, Fault> {
        if let Some(arithmetic) = term.as_arithmetic() {
            return arithmetic.word(env, cx);
        }
        term.open(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |node| {
                // Tests predict better than a jump table here.
                if let Node::Lit(value) = node {
                    return Ok(value.word());
                }
                match node {
                    Node::Var(var) => Ok(env.word(*var)),
                    Node::Read(var) => Ok(env.read_word(*var)),
                    _ => step::<Self, G, T>(term, env, cx),
                }
            },
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<T>(value: Value<T>) -> Word<T> {
        value.word()
    }
}

impl Mode for Tail {
    type Answer<T> = Result<Value<T>, Again>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn eval<G, T>(
        term: &Term<G, T>,
        env: &mut Env<G>,
        cx: &mut Context<'_>,
    ) -> Result<Self::Answer<T>, Fault> {
        match term.as_arithmetic() {
            Some(arithmetic) => arithmetic.value(env, cx).map(Ok),
            None => step::<Self, G, T>(term, env, cx),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<T>(value: Value<T>) -> Self::Answer<T> {
        Ok(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call<G, P, T>(
        function: &Term<G, Fun<P, T>>,
        args: &Args<G, P>,
        env: &mut Env<G>,
        cx: &mut Context<'_>,
    ) -> Result<Self::Answer<T>, Fault> {
        env.call_last(function, args, cx)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn word<G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<Word<T>, Fault> {
    Bare::eval(term, env, cx)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn value<G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<Value<T>, Fault> {
    Whole::eval(term, env, cx)
}

/// Runs a function's body, whose parameters are bound.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn body<G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<Result<Value<T>, Again>, Fault> {
    Tail::eval(term, env, cx)
}

/// Whether evaluating `term` must go through [`with_care`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn needs_care<G, T>(term: &Term<G, T>, cx: &mut Context<'_>) -> bool {
    term.size() > SMALL && {
        cx.ticks -= i64::from(term.size() > LARGE);
        cx.ticks < 0 || cx.stack_is_low()
    }
}

/// Gets fuel and stack, and then has `again` evaluate `term` from the start.
#[cold]
#[inline(never)]
pub(crate) fn with_care<G, T, R>(
    term: &Term<G, T>,
    cx: &mut Context<'_>,
    again: impl FnOnce(&mut Context<'_>) -> Result<R, Fault>,
) -> Result<R, Fault> {
    let refilled = if cx.ticks < 0 { cx.refill() } else { Ok(()) };
    // The node is about to be entered, and charged, a second time.
    cx.ticks += i64::from(term.size() > LARGE);
    at(term, refilled.and_then(|()| cx.with_stack(again)))
}

/// Reports a fault at `term`, unless it has a more exact position.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn at<G, T, R>(term: &Term<G, T>, outcome: Result<R, Fault>) -> Result<R, Fault> {
    outcome.map_err(|fault| fault.or_at(term.location()))
}

/// Each rule runs in a function of its own, so that it pays only for its own frame.
#[inline(never)]
fn apart<G, T, R>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
    rule: impl for<'a, 'b> FnOnce(
        &Node<'a, 'b, G, T>,
        &mut Env<G>,
        &mut Context<'_>,
    ) -> Result<R, Fault>,
) -> Result<R, Fault> {
    at(
        term,
        term.open(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |node| rule(node, env, cx),
        ),
    )
}

#[cold]
#[inline(never)]
fn step_with_care<M: Mode, G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<M::Answer<T>, Fault> {
    with_care(term, cx, |cx| step::<M, G, T>(term, env, cx))
}

#[inline(never)]
fn step<M: Mode, G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<M::Answer<T>, Fault> {
    if needs_care(term, cx) {
        return step_with_care::<M, G, T>(term, env, cx);
    }
    macro_rules! rules {
        (|$env:ident, $cx:ident| $($node:pat => $rule:expr,)*) => {
            term.open(#[cfg_attr(not(debug_assertions), inline(always))] |node| match node {$(
                #[allow(unused_variables)]
                $node => apart(term, env, cx, #[cfg_attr(not(debug_assertions), inline(always))] |node, $env, $cx| match node {
                    $node => $rule,
                    _ => unreachable!("a node does not change"),
                }),
            )*})
        };
    }
    let unit = |is: &Is<(), T>| M::value(Value::new(()).cast(*is));
    rules! { |env, cx|
        Node::Lit(value) => Ok(M::value(value.clone())),
        Node::Var(var) => Ok(M::value(env.get(*var))),
        Node::Read(var) => Ok(M::value(env.read(*var))),
        Node::Prim(prim, args) => env.apply(prim, args, cx).map(M::value),
        Node::If(test, yes, no) => M::eval(if truth(test, env, cx)? { yes } else { no }, env, cx),
        Node::Let(pat, value, body) => let_in::<M, _, _, _, _>(pat, value, body, env, cx),
        Node::Match(subject, arms) => select::<M, _, _, _>(subject, arms, env, cx),
        Node::Lambda(lambda) => {
            let closure = env.close(lambda);
            cx.check_memory().map(|()| M::value(closure))
        },
        Node::Call(is, function, args) => M::call(function.cast(*is), args, env, cx),
        Node::Rec(functions, body) => env.scope(|env| M::eval(body, env.push_functions(functions).env(), cx)),
        Node::Assign(is, place, prim, operand) => assign(place, prim, operand, env, cx).map(|()| unit(is)),
        Node::While(is, test, body) => repeat(test, body, env, cx).map(|()| unit(is)),
        Node::For(is, pat, over, body) => iterate(pat, over, body, env, cx).map(|()| unit(is)),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn truth<G>(test: &Term<G, bool>, env: &mut Env<G>, cx: &mut Context<'_>) -> Result<bool, Fault> {
    Bare::eval(test, env, cx).map(Word::<bool>::get)
}

fn integer<G>(term: &Term<G, i64>, env: &mut Env<G>, cx: &mut Context<'_>) -> Result<i64, Fault> {
    Bare::eval(term, env, cx).map(Word::<i64>::get)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn let_in<M: Mode, G, H, A, T>(
    pat: &Pat<A, G, H>,
    value: &Term<G, A>,
    body: &Term<H, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<M::Answer<T>, Fault> {
    let same = pat.open(|node| match node {
        PatNode::Wild(same) => Some(*same),
        _ => None,
    });
    if let Some(same) = same {
        Bare::eval(value, env, cx)?;
        return M::eval(body.cast_env(same.flip()), env, cx);
    }
    let value = Whole::eval(value, env, cx)?;
    env.scope(
        #[cfg_attr(not(debug_assertions), inline(always))]
        |env| {
            M::eval(
                body,
                bind_owned(pat, value, env, cx).map_err(missed)?.env(),
                cx,
            )
        },
    )
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn select<M: Mode, G, A, T>(
    subject: &Term<G, A>,
    arms: &[Arm<G, A, T>],
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<M::Answer<T>, Fault> {
    let subject = Whole::eval(subject, env, cx)?;
    for arm in arms {
        let taken = arm.open(|pat, guard, body| {
            env.scope(|env| {
                let env = match bind(pat, &subject, env, cx) {
                    Ok(env) => env.env(),
                    Err(fault) => return fault.map(Err),
                };
                match guard.map_or(Ok(true), |guard| truth(guard, env, cx)) {
                    Ok(passes) => passes.then(|| M::eval(body, env, cx)),
                    Err(fault) => Some(Err(fault)),
                }
            })
        });
        if let Some(answer) = taken {
            return answer;
        }
    }
    Err(Fault::no_match())
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn assign<G, A, B>(
    place: &Place<G, A>,
    prim: &Prim<(A, B), A>,
    operand: &Term<G, B>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<(), Fault> {
    let Some(flat) = Flat::of(operand.rep()) else {
        return assign_value(place, prim, Whole::eval(operand, env, cx)?, env, cx);
    };
    let operand = Bare::eval(operand, env, cx)?;
    let done = env.update_word(place, prim, (flat, operand));
    done.unwrap_or_else(|| assign_value(place, prim, flat.value(operand), env, cx))
}

#[inline(never)]
fn assign_value<G, A, B>(
    place: &Place<G, A>,
    prim: &Prim<(A, B), A>,
    operand: Value<B>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<(), Fault> {
    let mut indices: SmallVec<[i64; 4]> = SmallVec::new();
    for step in place.steps() {
        if let PlaceStep::Index(index) = step {
            indices.push(integer(index, env, cx)?);
        }
    }
    env.change(place, &indices, cx, |target, cx| {
        prim.update(target, operand, cx)
    })
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn repeat<G>(
    test: &Term<G, bool>,
    body: &Term<G, ()>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<(), Fault> {
    while truth(test, env, cx)? {
        cx.tick()?;
        Bare::eval(body, env, cx)?;
    }
    Ok(())
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn iterate<G, H, A>(
    pat: &Pat<A, G, H>,
    over: &Over<G, A>,
    body: &Term<H, ()>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<(), Fault> {
    let turn = |item: Value<A>, env: &mut Env<G>, cx: &mut Context<'_>| {
        cx.tick()?;
        env.scope(|env| {
            Bare::eval(
                body,
                bind_owned(pat, item, env, cx).map_err(missed)?.env(),
                cx,
            )
            .map(drop)
        })
    };
    match over {
        Over::Range(is, start, end) => (integer(start, env, cx)?..integer(end, env, cx)?)
            .try_for_each(|item| turn(Value::new(item).cast(*is), env, cx)),
        Over::RangeInclusive(is, start, end) => (integer(start, env, cx)?..=integer(end, env, cx)?)
            .try_for_each(|item| turn(Value::new(item).cast(*is), env, cx)),
        Over::Elements(vector) => {
            let vector = Whole::eval(vector, env, cx)?;
            (0..vector.len())
                .filter_map(|index| vector.item(index))
                .try_for_each(|item| turn(item, env, cx))
        }
    }
}
