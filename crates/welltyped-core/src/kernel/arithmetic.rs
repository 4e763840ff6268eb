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

fn rule<const OP: usize>(
    term: &Term<Any, Any>,
    env: &mut Env<Any>,
    cx: &mut Context<'_>,
) -> Result<u64, Fault> {
    if eval::needs_care(term, cx) {
        return rule_with_care(term, env, cx);
    }
    let outcome = term.open(
        #[inline(always)]
        |node| {
            let (Node::Prim(_, args), Some(op)) = (node, term.0.scalar_op) else {
                unreachable!("a term with an operation applies it");
            };
            let result = match (ScalarOp::ALL.get(OP), &args.0[..]) {
                (Some(known), [first, second]) => {
                    known.apply(operand(first, env, cx)?, operand(second, env, cx)?)
                }
                (None, [first, second]) => {
                    op.apply_apart(operand(first, env, cx)?, operand(second, env, cx)?)
                }
                (None, [only]) => op.apply_apart(operand(only, env, cx)?, 0),
                _ => unreachable!("an operation has its operands"),
            };
            Ok(result?)
        },
    );
    outcome.map_err(|fault: Fault| fault.or_at(term.location()))
}

#[inline(always)]
fn operand(term: &RawTerm, env: &mut Env<Any>, cx: &mut Context<'_>) -> Result<u64, Fault> {
    eval::word::<_, Any>(Term::assume_ref(term), env, cx).map(|word| word.0)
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
