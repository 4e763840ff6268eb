//! From a node to its rule, through a table that its [`Opcode`] indexes.
//!
//! Each entry is a function of its own, so it pays only for its own frame, and the processor
//! predicts each jump by where it is made. The common operations on scalars have an entry for each
//! kind of operand, which reads a constant or a variable with no call.

use super::rules;
use crate::kernel::{Answer, Env, Hidden, Node, Outcome, Term, Value, Word, hide, opcode_of};
use crate::runtime::operand::{CONSTANT, OTHER, VARIABLE};
use crate::runtime::{Context, Either, Opcode, ScalarOp, Unwind};

type Rule = for<'g, 't> fn(
    &Term<Hidden<'g>, Hidden<'t>>,
    &mut Env<Hidden<'g>>,
    &mut Context<'_>,
) -> Answer<Hidden<'t>>;

/// Evaluates `term`. `TAIL` says that it gives the result of the running function.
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

/// The value of an operand.
#[inline(always)]
pub fn value<G, T>(term: &Term<G, T>, env: &mut Env<G>, cx: &mut Context<'_>) -> Outcome<T> {
    eval::<false, G, T>(term, env, cx).value()
}

/// The value of an operand that is a scalar, or is not needed.
#[inline(always)]
pub fn word<G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<Word<T>, Unwind> {
    eval::<false, G, T>(term, env, cx).word()
}

/// Reports a fault at `term`, unless it has a more exact position.
#[inline(always)]
fn at<G, T>(term: &Term<G, T>, outcome: Outcome<T>) -> Answer<T> {
    #[cold]
    #[inline(never)]
    fn unwind<G, T>(term: &Term<G, T>, unwind: Unwind) -> Answer<T> {
        Answer::new(Err(match unwind {
            Unwind::Fault(fault) => Unwind::Fault(fault.or_at(term.location())),
            Unwind::TailCall => Unwind::TailCall,
        }))
    }
    outcome.map_or_else(|why| unwind(term, why), |value| Answer::new(Ok(value)))
}

/// The rules of [`Node`]'s variants, in their order.
const fn node_rules<const TAIL: bool>() -> [Rule; 14] {
    macro_rules! rules {
        (|$env:ident, $cx:ident| $($node:pat => $rule:expr,)*) => {[
            $(#[allow(unused_variables)] |term, $env, $cx| at(term, term.open(#[inline(always)] |node| match node {
                $node => $rule,
                _ => unreachable!("a node has its own opcode"),
            })),)*
            |term, env, cx| checkpoint::<TAIL, _, _>(term, env, cx),
        ]};
    }
    rules! { |env, cx|
        Node::Lit(value) => Ok(value.clone()),
        Node::Var(var) => Ok(env.read(Either::Left(*var), Value::clone)),
        Node::Read(var) => Ok(env.read(Either::Right(*var), Value::clone)),
        Node::Prim(prim, args) => rules::prim(prim, args, env, cx),
        Node::If(test, yes, no) => rules::if_::<TAIL, _, _>(test, [yes, no], env, cx),
        Node::Let(pat, bound, body) => rules::let_::<TAIL, _, _, _, _>(pat, bound, body, env, cx),
        Node::Match(subject, arms) => rules::match_::<TAIL, _, _, _>(subject, arms, env, cx),
        Node::Lambda(lambda) => rules::lambda(lambda, env, cx),
        Node::Call(is, function, args) => rules::call::<TAIL, _, _, _>(function.cast(*is), args, env, cx),
        Node::Rec(functions, body) => rules::rec::<TAIL, _, _, _>(functions, body, env, cx),
        Node::Assign(is, place, prim, operand) => rules::assign(place, prim, operand, env, cx).map(|it| it.cast(*is)),
        Node::While(is, test, body) => rules::while_(test, body, env, cx).map(|it| it.cast(*is)),
        Node::For(is, pat, over, body) => rules::for_(pat, over, body, env, cx).map(|it| it.cast(*is)),
    }
}

/// Pays for a large node and makes sure of the stack, before the node's own rule.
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
    // A weakened node applies its operation only once it is shifted, so it takes the general rule.
    let opcode = term.open(|node| match (node, term.summary().scalar_op) {
        (Node::Prim(..), None) => PRIM,
        _ => opcode_of(node),
    });
    let run = |cx: &mut Context<'_>| Ok(run_rule::<TAIL, G, T>(opcode, term, env, cx));
    paid.and_then(|()| cx.with_stack(run))
        .unwrap_or_else(|fault| at(term, Err(fault.into())))
}

const PRIM: Opcode = Opcode(3);

/// A scalar operand whose kind is `KIND`.
#[inline(always)]
fn operand<const KIND: u16, G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Result<Word<T>, Unwind> {
    if KIND == OTHER {
        return word(term, env, cx);
    }
    Ok(term.open(
        #[inline(always)]
        |node| match node {
            Node::Lit(value) if KIND == CONSTANT => Word::of(value),
            Node::Var(var) if KIND == VARIABLE => env.read(Either::Left(*var), Word::of),
            Node::Read(var) if KIND == VARIABLE => env.read(Either::Right(*var), Word::of),
            _ => unreachable!("an opcode has the kinds of its operands"),
        },
    ))
}

/// Stands for whichever operation the term has.
const ANY: usize = usize::MAX;

/// The rule for the operation `ScalarOp::ALL[OP]`, on operands of the kinds `FIRST` and `LAST`.
fn scalar<const OP: usize, const FIRST: u16, const LAST: u16, G, T>(
    term: &Term<G, T>,
    env: &mut Env<G>,
    cx: &mut Context<'_>,
) -> Answer<T> {
    let op = ScalarOp::ALL.get(OP).copied().or(term.summary().scalar_op);
    let outcome = term.apply_scalar(
        op.expect("the node is an operation"),
        #[inline(always)]
        |position, it| match position {
            0 => operand::<FIRST, _, _>(it, env, cx),
            _ => operand::<LAST, _, _>(it, env, cx),
        },
    );
    at(term, outcome)
}

const fn table<const TAIL: bool>() -> [Rule; Opcode::COUNT] {
    let mut table: [Rule; _] =
        [|term, env, cx| scalar::<ANY, OTHER, OTHER, _, _>(term, env, cx); _];
    table
        .split_at_mut(14)
        .0
        .copy_from_slice(&node_rules::<TAIL>());
    macro_rules! specialise {
        ($($op:ident)*) => {$(
            specialise!($op: VARIABLE CONSTANT, VARIABLE VARIABLE, VARIABLE OTHER, OTHER CONSTANT,
                OTHER VARIABLE, OTHER OTHER, CONSTANT VARIABLE, CONSTANT OTHER);
        )*};
        ($op:ident: $($first:ident $last:ident),*) => {$(
            table[Opcode::scalar(ScalarOp::$op, $first, $last).0 as usize] =
                |term, env, cx| scalar::<{ ScalarOp::$op as usize }, $first, $last, _, _>(term, env, cx);
        )*};
    }
    specialise!(IntAdd IntSub IntMul IntDiv IntRem IntAnd IntEq IntNe IntLt IntLe IntGt IntGe);
    specialise!(FloatAdd FloatSub FloatMul FloatDiv FloatLt FloatLe FloatGt FloatGe);
    table
}

/// The rules, outside tail position and in it.
static RULES: [[Rule; Opcode::COUNT]; 2] = [table::<false>(), table::<true>()];
