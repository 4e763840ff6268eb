//! How the evaluator applies an operation on scalars. Each common one has a function of its own.

use super::{Context, Env, Hidden, Node, Raw, RawTerm, Term, Value, Word};
use crate::op::ScalarOp;
use crate::{Fault, eval};

type Any = Hidden<'static>;
type Rule = fn(&Term<Any, Any>, &mut Env<Any>, &mut Context<'_>) -> Result<u64, Fault>;

/// A term that applies an operation to one or two scalars.
pub(crate) struct Arithmetic<'t, G, T>(&'t Term<G, T>, ScalarOp);

impl<G, T> Term<G, T> {
    #[inline(always)]
    pub(crate) fn as_arithmetic(&self) -> Option<Arithmetic<'_, G, T>> {
        self.0.scalar_op.map(|op| Arithmetic(self, op))
    }
}

impl<G, T> Arithmetic<'_, G, T> {
    #[inline(always)]
    pub fn word(self, env: &mut Env<G>, cx: &mut Context<'_>) -> Result<Word<T>, Fault> {
        RULES[self.1 as usize](Term::assume_ref(&self.0.0), env.0.env(), cx).map(Word::assume)
    }

    #[inline(always)]
    pub fn value(self, env: &mut Env<G>, cx: &mut Context<'_>) -> Result<Value<T>, Fault> {
        self.word(env, cx)
            .map(|word| Value::assume(Raw::scalar(word.0)))
    }
}

/// Stands for whichever operation the term has.
const ANY: usize = usize::MAX;

static RULES: [Rule; ScalarOp::ALL.len()] = {
    let mut rules: [Rule; ScalarOp::ALL.len()] = [rule::<ANY>; _];
    macro_rules! specialise {
        ($($op:ident)*) => { $(rules[ScalarOp::$op as usize] = rule::<{ ScalarOp::$op as usize }>;)* };
    }
    specialise!(IntAdd IntSub IntMul IntDiv IntRem IntAnd IntEq IntNe IntLt IntLe IntGt IntGe);
    specialise!(FloatAdd FloatSub FloatMul FloatDiv FloatLt FloatLe FloatGt FloatGe);
    rules
};

/// A deep formula has one frame of this for each level, so an unoptimised build keeps the rest apart.
fn rule<const OP: usize>(
    term: &Term<Any, Any>,
    env: &mut Env<Any>,
    cx: &mut Context<'_>,
) -> Result<u64, Fault> {
    if eval::needs_care(term, cx) {
        return rule_with_care(term, env, cx);
    }
    let args = operands(term);
    let first = operand(term, &args[0], env, cx)?;
    let second = match OP != ANY || args.len() > 1 {
        true => operand(term, &args[1], env, cx)?,
        false => first,
    };
    apply::<OP>(term, first, second)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn operands(term: &Term<Any, Any>) -> &[RawTerm] {
    match term.0.node() {
        Node::Prim(_, args) => &args.0,
        _ => unreachable!("a term with an operation applies it"),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn operand(
    whole: &Term<Any, Any>,
    part: &RawTerm,
    env: &mut Env<Any>,
    cx: &mut Context<'_>,
) -> Result<u64, Fault> {
    let outcome = match part.scalar_op {
        Some(op) => RULES[op as usize](Term::assume_ref(part), env, cx),
        None => eval::word::<_, Any>(Term::assume_ref(part), env, cx).map(|word| word.0),
    };
    eval::at(whole, outcome)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn apply<const OP: usize>(term: &Term<Any, Any>, first: u64, second: u64) -> Result<u64, Fault> {
    let result = match ScalarOp::ALL.get(OP) {
        Some(known) => known.apply(first, second),
        None => term
            .0
            .scalar_op
            .expect("the term has an operation")
            .apply_apart(first, second),
    };
    eval::at(term, result.map_err(Fault::from))
}

#[cold]
#[inline(never)]
fn rule_with_care(
    term: &Term<Any, Any>,
    env: &mut Env<Any>,
    cx: &mut Context<'_>,
) -> Result<u64, Fault> {
    eval::with_care(term, cx, |cx| rule::<ANY>(term, env, cx))
}
