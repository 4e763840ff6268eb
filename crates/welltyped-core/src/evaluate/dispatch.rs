//! From a node to its rule, through a table that its [`Opcode`] indexes.
//!
//! Each entry is a function of its own, so it pays only for its own frame, and the processor
//! predicts each jump by where it is made. A constant or a variable is read with no call, and the
//! common operations on scalars have an entry for each kind of operand.

use super::rules;
use crate::kernel::{Answer, Env, Hidden, Node, Outcome, Term, Value, Word, hide};
use crate::runtime::operand::{CONSTANT, OTHER, VARIABLE};
use crate::runtime::{Context, Either, Opcode, ScalarOp, Trap, Unwind};

type Rule = for<'g, 't> fn(
    &Term<Hidden<'g>, Hidden<'t>>,
    &mut Env<Hidden<'g>>,
    &mut Context<'_>,
) -> Answer<Hidden<'t>>;

/// Evaluates `term` by its rule. `TAIL` says that it gives the result of the running function.
#[inline(always)]
pub fn eval<const TAIL: bool, G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Answer<T> {
    run_rule::<TAIL, G, T>(term.summary().opcode, term, env, cx)
}

#[inline(always)]
fn run_rule<const TAIL: bool, G, T>(
    opcode: Opcode,
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Answer<T> {
    let rule = RULES[usize::from(TAIL)][usize::from(opcode.0)];
    hide::<G, _>(|g| {
        hide::<T, _>(|t| rule(term.cast(t).cast_env(g), env.cast(g), cx).cast(t.flip()))
    })
}

/// The value of a subterm.
#[inline(always)]
pub fn value<const TAIL: bool, G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Outcome<T> {
    match env.leaf(term, Value::clone) {
        Some(value) => Ok(value),
        None => eval::<TAIL, G, T>(term, env, cx).value(),
    }
}

/// The value of a subterm that is a scalar, or is not needed.
#[inline(always)]
pub fn word<G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<Word<T>, Unwind> {
    eval::<false, G, T>(term, env, cx).word()
}

/// Reports a fault at `term`, unless it has a more exact position.
#[cfg_attr(not(debug_assertions), inline(always))]
fn at<G, T>(term: &Term<G, T>, outcome: Outcome<T>) -> Answer<T> {
    #[cold]
    #[inline(never)]
    fn unwind<G, T>(term: &Term<G, T>, unwind: Unwind) -> Answer<T> {
        Answer::new(Err(unwind.or_at(term.location())))
    }
    match outcome {
        Ok(value) => Answer::new(Ok(value)),
        Err(why) => unwind(term, why),
    }
}

/// The rules up to [`Opcode::SCALARS`], in order.
const fn node_rules<const TAIL: bool>() -> [Rule; Opcode::SCALARS as usize] {
    macro_rules! rules {
        (|$env:ident, $cx:ident| $($node:pat $(if $guard:expr)? => $rule:expr,)*) => {[
            |term, env, _| Answer::new(Ok(env.leaf(term, Value::clone).expect("a word is a leaf"))),
            $(#[allow(unused_variables)] |term, $env, $cx| {
                $(if !$guard { return checkpoint::<TAIL, _, _>(term, $env, $cx) })?
                at(term, term.open(#[inline(always)] |node| match node {
                    $node => $rule,
                    _ => unreachable!("a node has its own opcode"),
                }))
            },)*
            |term, env, cx| checkpoint::<TAIL, _, _>(term, env, cx),
        ]};
    }
    rules! { |env, cx|
        Node::Lit(value) => Ok(value.clone()),
        Node::Var(var) => Ok(env.read(Either::Left(*var))),
        Node::Read(var) => Ok(env.read(Either::Right(*var))),
        Node::Prim(prim, args) => rules::prim(prim, args, env, cx),
        Node::If(test, yes, no) => rules::if_::<TAIL, _, _>(test, [yes, no], env, cx),
        Node::Let(pat, bound, body) => rules::let_::<TAIL, _, _, _, _>(pat, bound, body, env, cx),
        Node::Match(subject, arms) => rules::match_::<TAIL, _, _, _>(subject, arms, env, cx),
        Node::Lambda(lambda) => rules::lambda(lambda, env, cx),
        Node::Call(is, function, args) if !cx.stack_is_low() => rules::call::<TAIL, _, _, _>(function.cast(*is), args, env, cx),
        Node::Rec(functions, body) => rules::rec::<TAIL, _, _, _>(functions, body, env, cx),
        Node::Assign(is, place, prim, operand) => rules::assign(place, prim, operand, env, cx).map(|it| it.cast(*is)),
        Node::While(is, test, body) => rules::while_(test, body, env, cx).map(|it| it.cast(*is)),
        Node::For(is, pat, over, body) => rules::for_(pat, over, body, env, cx).map(|it| it.cast(*is)),
        Node::Let(wild, first, then) => rules::sequence::<TAIL, _, _, _, _>(wild, first, then, env, cx),
    }
}

/// Pays for a large node and makes sure of the stack, before the rule of the node's variant.
#[inline(never)]
fn checkpoint<const TAIL: bool, G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Answer<T> {
    let paid = if term.size() > Opcode::LARGE {
        cx.tick()
    } else {
        Ok(())
    };
    let opcode = term.open(|node| node.opcode());
    let run = |cx: &mut Context<'_>| Ok(run_rule::<TAIL, G, T>(opcode, term, env, cx));
    paid.and_then(|()| cx.with_stack(run))
        .unwrap_or_else(|fault| at(term, Err(fault.into())))
}

/// The rule for an operation on scalars, whose first and last operands have these kinds.
#[inline(always)]
fn scalar<G, T>(
    shape: (ScalarOp, [u16; 2]),
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Answer<T> {
    #[cold]
    #[inline(never)]
    fn trapped<G, T>(term: &Term<G, T>, trap: Trap) -> Answer<T> {
        at(term, Err(Unwind::Fault(trap.into())))
    }
    match env.operate(
        term,
        shape,
        #[inline(always)]
        |operand, env| word(operand, env, cx),
    ) {
        Ok(Ok(value)) => Answer::new(Ok(value)),
        Ok(Err(trap)) => trapped(term, trap),
        Err(why) => at(term, Err(why)),
    }
}

/// `nodes`, and then the rules of operations on scalars.
const fn table(nodes: [Rule; Opcode::SCALARS as usize]) -> [Rule; Opcode::COUNT] {
    let mut table: [Rule; _] =
        [|term, env, cx| scalar(term.summary().opcode.as_scalar(), term, env, cx); _];
    table.split_at_mut(nodes.len()).0.copy_from_slice(&nodes);
    macro_rules! specialise {
        ($($op:ident)*) => {$(
            specialise!($op: VARIABLE CONSTANT, VARIABLE VARIABLE, VARIABLE OTHER, OTHER CONSTANT,
                OTHER VARIABLE, OTHER OTHER, CONSTANT VARIABLE, CONSTANT OTHER);
        )*};
        ($op:ident: $($first:ident $last:ident),*) => {$(
            table[Opcode::scalar(ScalarOp::$op, $first, $last).0 as usize] =
                |term, env, cx| scalar((ScalarOp::$op, [$first, $last]), term, env, cx);
        )*};
    }
    specialise!(IntAdd IntSub IntMul IntDiv IntRem IntAnd IntEq IntNe IntLt IntLe IntGt IntGe);
    specialise!(FloatAdd FloatSub FloatMul FloatDiv FloatLt FloatLe FloatGt FloatGe);
    table
}

/// The rules, outside tail position and in it.
static RULES: [[Rule; Opcode::COUNT]; 2] =
    [table(node_rules::<false>()), table(node_rules::<true>())];
