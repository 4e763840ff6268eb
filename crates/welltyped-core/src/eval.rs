//! The tagless evaluator, which defines what terms mean.
//!
//! No value carries a type tag, and no case here can meet a value of the wrong type: rustc checks
//! each against the typing rule of its node. One set of rules serves three [`Mode`]s, which differ
//! in the form that the answer takes.
#![forbid(unsafe_code)]

use crate::kernel::{Again, Bound, Context, Env, Flat, Growing, Row, Word};
use crate::stack::with_stack;
use crate::{
    Args, Arm, Fault, Fun, Is, Node, Over, Pat, PatNode, Pats, Place, PlaceStep, Prim, Term, Value,
};
use smallvec::SmallVec;

/// Sharing can make a term without loops take very long, so each node of this size costs fuel.
const LARGE: u64 = 4096;

/// The form in which the caller wants a term's value.
trait Mode {
    type Answer<T>;

    fn eval<G, T>(
        term: &Term<G, T>,
        env: &mut Env<G>,
        cx: &mut Context<'_>,
    ) -> Result<Self::Answer<T>, Fault>;

    fn value<T>(value: Value<T>) -> Self::Answer<T>;

    #[inline(always)]
    fn call<G, P, T>(
        function: &Value<Fun<P, T>>,
        args: crate::kernel::RowBuf<P>,
        env: &mut Env<G>,
        cx: &mut Context<'_>,
    ) -> Result<Self::Answer<T>, Fault> {
        env.call(function, &args, cx).map(Self::value)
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
        term.open(
            #[inline(always)]
            |node| match node {
                Node::Var(var) => Ok(env.get(*var)),
                _ => step::<Self, G, T>(term, env, cx),
            },
        )
    }

    #[inline(always)]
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
        term.open(
            #[inline(always)]
            |node| match node {
                Node::Lit(value) => Ok(value.word()),
                Node::Var(var) => Ok(env.word(*var)),
                Node::Read(var) => Ok(env.read_word(*var)),
                Node::Prim(prim, args) if prim.on_words().is_some() => {
                    arithmetic(term, prim, args, env, cx)
                }
                _ => step::<Self, G, T>(term, env, cx),
            },
        )
    }

    #[inline(always)]
    fn value<T>(value: Value<T>) -> Word<T> {
        value.word()
    }
}

impl Mode for Tail {
    type Answer<T> = Result<Value<T>, Again>;

    #[inline(always)]
    fn eval<G, T>(
        term: &Term<G, T>,
        env: &mut Env<G>,
        cx: &mut Context<'_>,
    ) -> Result<Self::Answer<T>, Fault> {
        step::<Self, G, T>(term, env, cx)
    }

    #[inline(always)]
    fn value<T>(value: Value<T>) -> Self::Answer<T> {
        Ok(value)
    }

    #[inline(always)]
    fn call<G, P, T>(
        function: &Value<Fun<P, T>>,
        args: crate::kernel::RowBuf<P>,
        env: &mut Env<G>,
        cx: &mut Context<'_>,
    ) -> Result<Self::Answer<T>, Fault> {
        match env.again(function, args) {
            Ok(again) => Ok(Err(again)),
            Err(args) => env.call(function, &args, cx).map(Ok),
        }
    }
}

pub(crate) fn value<G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<Value<T>, Fault> {
    Whole::eval(term, env, cx)
}

/// Runs a function's body once, on `args`.
pub(crate) fn enter<G, H, P, R>(
    params: &Pats<P, G, H>,
    body: &Term<H, R>,
    args: &Row<P>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<Result<Value<R>, Again>, Fault> {
    env.scope(|env| {
        Tail::eval(
            body,
            bind_each(params, args, env, cx).map_err(missed)?.env(),
            cx,
        )
    })
}

/// Whether evaluating `term` must go through [`carefully`].
#[inline(always)]
fn needs_care<G, T>(term: &Term<G, T>, cx: &mut Context<'_>) -> bool {
    cx.ticks -= i64::from(term.size() > LARGE);
    cx.ticks < 0 || cx.stack_is_low()
}

#[cold]
#[inline(never)]
fn carefully<M: Mode, G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<M::Answer<T>, Fault> {
    let refilled = if cx.ticks < 0 { cx.refill() } else { Ok(()) };
    // The node is about to be entered, and charged, a second time.
    cx.ticks += i64::from(term.size() > LARGE);
    let answer = refilled.and_then(|()| cx.with_stack(|cx| M::eval(term, env, cx)));
    answer.map_err(|fault| fault.or_at(term.location()))
}

#[inline(never)]
fn step<M: Mode, G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<M::Answer<T>, Fault> {
    if needs_care(term, cx) {
        return carefully::<M, G, T>(term, env, cx);
    }
    let unit = |is: &Is<(), T>| M::value(Value::new(()).cast(*is));
    let answer = term.open(|node| match node {
        Node::Lit(value) => Ok(M::value(value.clone())),
        Node::Var(var) => Ok(M::value(env.get(*var))),
        Node::Read(var) => Ok(M::value(env.read(*var))),
        Node::Prim(prim, args) => match prim.on_words() {
            Some(on_words) => {
                arithmetic(term, prim, args, env, cx).map(|word| M::value(on_words.value(word)))
            }
            None => apply(prim, args, env, cx).map(M::value),
        },
        Node::If(test, yes, no) => M::eval(if truth(test, env, cx)? { yes } else { no }, env, cx),
        Node::Let(pat, value, body) => let_in::<M, _, _, _, _>(pat, value, body, env, cx),
        Node::Match(subject, arms) => select::<M, _, _, _>(subject, arms, env, cx),
        Node::Lambda(lambda) => {
            let closure = env.close(lambda);
            cx.check_memory().map(|()| M::value(closure))
        }
        Node::Call(is, function, args) => call::<M, _, _, _, _>(*is, function, args, env, cx),
        Node::Rec(functions, body) => {
            env.scope(|env| M::eval(body, env.push_functions(functions).env(), cx))
        }
        Node::Assign(is, place, prim, operand) => {
            assign(place, prim, operand, env, cx).map(|()| unit(is))
        }
        Node::While(is, test, body) => repeat(test, body, env, cx).map(|()| unit(is)),
        Node::For(is, pat, over, body) => iterate(pat, over, body, env, cx).map(|()| unit(is)),
    });
    answer.map_err(|fault| fault.or_at(term.location()))
}

#[inline]
fn truth<G>(test: &Term<G, bool>, env: &mut Env<G>, cx: &mut Context<'_>) -> Result<bool, Fault> {
    Bare::eval(test, env, cx).map(Word::<bool>::get)
}

fn integer<G>(term: &Term<G, i64>, env: &mut Env<G>, cx: &mut Context<'_>) -> Result<i64, Fault> {
    Bare::eval(term, env, cx).map(Word::<i64>::get)
}

/// `term` is `prim` applied to `args`, all of them scalars.
#[inline(never)]
fn arithmetic<G, P, T>(
    term: &Term<G, T>,
    prim: &Prim<P, T>,
    args: &Args<G, P>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<Word<T>, Fault> {
    match prim.on_words() {
        Some(prim) if term.size() <= 16 || !needs_care(term, cx) => prim.run(
            args,
            #[inline(always)]
            |operand| Bare::eval(operand, env, cx),
            |fault| fault.or_at(term.location()),
        ),
        _ => carefully::<Bare, G, T>(term, env, cx),
    }
}

#[inline(never)]
fn apply<G, P, T>(
    prim: &Prim<P, T>,
    args: &Args<G, P>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<Value<T>, Fault> {
    let args = args.evaluate(cx, |arg, cx| Whole::eval(arg, env, cx))?;
    prim.run_owned(args, cx)
}

#[inline(never)]
fn call<M: Mode, G, F, P, T>(
    is: Is<F, Fun<P, T>>,
    function: &Term<G, F>,
    args: &Args<G, P>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<M::Answer<T>, Fault> {
    let function = Whole::eval(function, env, cx)?.cast(is);
    let args = args.evaluate(cx, |arg, cx| Whole::eval(arg, env, cx))?;
    M::call(&function, args, env, cx)
}

#[inline]
fn let_in<M: Mode, G, H, A, T>(
    pat: &Pat<A, G, H>,
    value: &Term<G, A>,
    body: &Term<H, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<M::Answer<T>, Fault> {
    if let Some(same) = pat.open(|node| {
        if let PatNode::Wild(same) = node {
            Some(*same)
        } else {
            None
        }
    }) {
        Bare::eval(value, env, cx)?;
        return M::eval(body.cast_env(same.flip()), env, cx);
    }
    let value = Whole::eval(value, env, cx)?;
    env.scope(|env| {
        let env = bind(pat, &value, env, cx).map_err(missed)?.env();
        // A second handle would make the first change to a `let mut` vector copy it.
        drop(value);
        M::eval(body, env, cx)
    })
}

#[inline(never)]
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

#[inline]
fn assign<G, A, B>(
    place: &Place<G, A>,
    prim: &Prim<(A, B), A>,
    operand: &Term<G, B>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<(), Fault> {
    let operand = match Flat::of(operand.rep()) {
        Some(flat) => flat.value(Bare::eval(operand, env, cx)?),
        None => Whole::eval(operand, env, cx)?,
    };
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

#[inline(never)]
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

#[inline(never)]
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
            Bare::eval(body, bind(pat, &item, env, cx).map_err(missed)?.env(), cx).map(drop)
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

#[cold]
fn missed(fault: Option<Fault>) -> Fault {
    fault.unwrap_or_else(Fault::no_match)
}

/// Extends the environment by what `pat` binds, if it matches.
#[inline]
fn bind<'m, T, G, H>(
    pat: &Pat<T, G, H>,
    value: &Value<T>,
    env: Growing<'m, G>,
    cx: &mut Context<'_>,
) -> Bound<'m, H> {
    pat.open(|node| match node {
        PatNode::Wild(same) => Ok(env.cast(*same)),
        PatNode::Bind(bound, _) => Ok(env.push(value.clone()).cast(*bound)),
        PatNode::BindMut(bound, _) => Ok(env.push_mut(value.clone()).cast(*bound)),
        _ => test_and_bind(node, value, env, cx),
    })
}

#[inline]
fn bind_each<'m, P, G, H>(
    pats: &Pats<P, G, H>,
    values: &Row<P>,
    env: Growing<'m, G>,
    cx: &mut Context<'_>,
) -> Bound<'m, H> {
    env.bind_each(pats, values, |pat, value, env| bind(pat, value, env, cx))
}

#[inline(never)]
fn test_and_bind<'m, T, G, H>(
    node: &PatNode<'_, T, G, H>,
    value: &Value<T>,
    env: Growing<'m, G>,
    cx: &mut Context<'_>,
) -> Bound<'m, H> {
    let (same, passes) = match node {
        PatNode::Int(same, is, low, high) => {
            (same, (*low..=*high).contains(&value.cast_ref(*is).get()))
        }
        PatNode::Float(same, is, wanted) => (same, value.cast_ref(*is).get() == *wanted),
        PatNode::Bool(same, is, wanted) => (same, value.cast_ref(*is).get() == *wanted),
        PatNode::Text(same, is, wanted) => (same, value.cast_ref(*is).as_str() == &**wanted),
        PatNode::Variant(variant, fields) => {
            let bind_fields = |values: &Row<_>| with_stack(|| bind_each(fields, values, env, cx));
            return variant.take_apart(value, bind_fields).ok_or(None)?;
        }
        PatNode::Or(first, second) => {
            return with_stack(|| {
                env.attempt(|env| bind(first, value, env, cx))
                    .unwrap_or_else(|env| bind(second, value, env, cx))
            });
        }
        PatNode::Both(first, second) => {
            return with_stack(|| bind(second, value, bind(first, value, env, cx)?, cx));
        }
        PatNode::View(view, holes) => {
            let found = view.apply(value, cx)?;
            return with_stack(|| bind(holes, found.as_option().ok_or(None)?, env, cx));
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
