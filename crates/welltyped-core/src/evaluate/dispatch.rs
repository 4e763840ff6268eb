//! From a node to its rule, through a table that its [`Opcode`] indexes.
//!
//! Each entry is a function of its own, so it pays only for its own frame, and the processor
//! predicts each jump by where it is made. A constant or a variable is read with no call, and the
//! common operations on scalars have an entry for each kind of operand.
//!
//! A debug build gives everything that it inlines room in the frame. So the larger helpers are
//! inlined only in other builds, and a deep term fits in memory.

use super::rules;
use crate::kernel::{Answer, Env, Hidden, Node, Outcome, Term, Value, Word, hide};
use crate::runtime::operand::{CONSTANT, OTHER, VARIABLE};
use crate::runtime::{Either, Opcode, ScalarOp, Trap, Unwind, scalar_names};
use crate::support::Location;

type Rule =
    for<'g, 't> fn(&Term<Hidden<'g>, Hidden<'t>>, &mut Env<Hidden<'g>>) -> Answer<Hidden<'t>>;

/// Evaluates `term` by its rule. `TAIL` says that it gives the result of the running function.
#[inline(always)]
pub fn eval<const TAIL: bool, G, T>(term: &Term<G, T>, env: &mut Env<G>) -> Answer<T> {
    run_rule::<TAIL, G, T>(term.summary().opcode, term, env)
}

#[inline(always)]
fn run_rule<const TAIL: bool, G, T>(
    opcode: Opcode,
    term: &Term<G, T>,
    env: &mut Env<G>,
) -> Answer<T> {
    let rule = RULES[usize::from(TAIL)][opcode.index()];
    hide::<G, _>(
        #[inline(always)]
        |g| {
            hide::<T, _>(
                #[inline(always)]
                |t| rule(term.cast(t).cast_env(g), env.cast(g)).cast(t.flip()),
            )
        },
    )
}

/// The value of a subterm.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn value<const TAIL: bool, G, T>(term: &Term<G, T>, env: &mut Env<G>) -> Outcome<T> {
    match env.leaf(term) {
        Some(value) => Ok(value),
        None => eval::<TAIL, G, T>(term, env).value(),
    }
}

/// The value of a subterm that is a scalar, or is not needed.
#[inline(always)]
pub fn word<G, T>(term: &Term<G, T>, env: &mut Env<G>) -> Result<Word<T>, Unwind> {
    eval::<false, G, T>(term, env).word()
}

/// Reports a fault at `term`, unless it has a more exact position.
#[cfg_attr(not(debug_assertions), inline(always))]
fn at<G, T>(term: &Term<G, T>, outcome: Outcome<T>) -> Answer<T> {
    #[cold]
    #[inline(never)]
    fn unwind<T>(why: Unwind, location: Option<&Location>) -> Answer<T> {
        Answer::new(Err(why.or_at(location)))
    }
    match outcome {
        Ok(value) => Answer::new(Ok(value)),
        Err(why) => unwind(why, term.location()),
    }
}

/// The rules up to [`Opcode::SCALARS`], in order.
const fn node_rules<const TAIL: bool>() -> [Rule; Opcode::SCALARS as usize] {
    macro_rules! rules {
        (|$env:ident| $($node:pat $(if $guard:expr)? => $rule:expr,)*) => {[
            |term, env| Answer::new(Ok(env.leaf(term).expect("a word is a leaf"))),
            $(#[allow(unused_variables)] |term, $env| {
                if term.as_weakened(|_, _| ()).is_some() {
                    return declined::<TAIL, _, _>(term, $env);
                }
                term.open(#[inline(always)] |node| match node {
                    $node $(if $guard)? => at(term, $rule),
                    _ => declined::<TAIL, _, _>(term, $env),
                })
            },)*
            |term, env| checkpoint::<TAIL, _, _>(term, env),
        ]};
    }
    rules! { |env|
        Node::Lit(value) => Ok(value.clone()),
        Node::Var(var) => Ok(env.read(Either::Left(*var))),
        Node::Read(var) => Ok(env.read(Either::Right(*var))),
        Node::Prim(prim, args) => rules::prim(prim, args, env),
        Node::If(test, yes, no) => rules::if_::<TAIL, _, _>(test, [yes, no], env),
        Node::Let(pat, bound, body) => rules::let_::<TAIL, _, _, _, _>(pat, bound, body, env),
        Node::Match(subject, arms) => rules::match_::<TAIL, _, _, _>(subject, arms, env),
        Node::Lambda(lambda) => rules::lambda(lambda, env),
        Node::Call(is, function, args) if !env.context().stack_is_low() => rules::call::<TAIL, _, _, _>(function.cast(*is), args, env),
        Node::Rec(functions, body) => rules::rec::<TAIL, _, _, _>(functions, body, env),
        Node::Assign(is, place, prim, operand) => rules::assign(place, prim, operand, env).map(|it| it.cast(*is)),
        Node::While(is, test, body) => rules::while_(test, body, env).map(|it| it.cast(*is)),
        Node::For(is, pat, over, body) => rules::for_(pat, over, body, env).map(|it| it.cast(*is)),
        Node::Let(wild, first, then) => rules::sequence::<TAIL, _, _, _, _>(wild, first, then, env),
    }
}

/// Pays for a large node and makes sure of the stack, before the node's own rule.
#[inline(never)]
fn checkpoint<const TAIL: bool, G, T>(term: &Term<G, T>, env: &mut Env<G>) -> Answer<T> {
    match prepare::<TAIL, G, T>(term, env) {
        Some(answer) => answer,
        None => run_rule::<TAIL, G, T>(term.summary().rule, term, env),
    }
}

/// The work of [`checkpoint`]. It gives the answer, unless the rule can run here and as it is.
#[inline]
fn prepare<const TAIL: bool, G, T>(term: &Term<G, T>, env: &mut Env<G>) -> Option<Answer<T>> {
    if let Some(shifted) = term.shifted() {
        // A pending weakening has a location of its own.
        let [own, other] = [term, shifted].map(Term::location);
        return Some(match own.map(Location::id) == other.map(Location::id) {
            true => checkpoint::<TAIL, G, T>(shifted, env),
            false => checkpoint::<TAIL, G, T>(&shifted.clone().at(own.cloned()), env),
        });
    }
    let cx = env.context();
    match (term.size() > Opcode::LARGE).then(|| cx.tick()) {
        Some(Err(fault)) => Some(at(term, Err(fault.into()))),
        _ => cx
            .stack_is_low()
            .then(|| on_new_stack::<TAIL, G, T>(term, env)),
    }
}

/// Takes over from a rule whose term is a pending weakening, or whose stack is low.
#[cold]
#[inline(never)]
fn declined<const TAIL: bool, G, T>(term: &Term<G, T>, env: &mut Env<G>) -> Answer<T> {
    match term.shifted() {
        Some(_) => checkpoint::<TAIL, G, T>(term, env),
        // The stack is not tested again. From this smaller frame it might not look low, and the
        // two would hand the term back and forth for ever.
        None => on_new_stack::<TAIL, G, T>(term, env),
    }
}

#[cold]
fn on_new_stack<const TAIL: bool, G, T>(term: &Term<G, T>, env: &mut Env<G>) -> Answer<T> {
    let rule = term.summary().rule;
    env.scope(|env| env.on_new_stack(|env| run_rule::<TAIL, G, T>(rule, term, env.env())))
        .unwrap_or_else(|fault| at(term, Err(fault.into())))
}

/// The rule for an operation on scalars, whose first and last operands have these kinds.
#[inline(always)]
fn scalar<G, T>(shape: (ScalarOp, [u16; 2]), term: &Term<G, T>, env: &mut Env<G>) -> Answer<T> {
    #[cold]
    #[inline(never)]
    fn trapped<T>(trap: Trap, location: Option<&Location>) -> Answer<T> {
        Answer::new(Err(Unwind::Fault(trap.into()).or_at(location)))
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn answer<G, T>(
        term: &Term<G, T>,
        outcome: Result<Result<Value<T>, Trap>, Unwind>,
    ) -> Answer<T> {
        match outcome {
            Ok(Ok(value)) => Answer::new(Ok(value)),
            Ok(Err(trap)) => trapped(trap, term.location()),
            Err(why) => at(term, Err(why)),
        }
    }
    let outcome = env.operate(
        term,
        shape,
        #[inline(always)]
        |operand, env| word(operand, env),
    );
    answer(term, outcome)
}

/// `nodes`, and then the rules of operations on scalars.
const fn table(nodes: [Rule; Opcode::SCALARS as usize]) -> [Rule; Opcode::COUNT] {
    let mut table = [nodes[0]; _];
    table.split_at_mut(nodes.len()).0.copy_from_slice(&nodes);
    // Each operation has a rule for any operands.
    macro_rules! general {
        ($($op:ident)*) => {$(
            let first = Opcode::scalar(ScalarOp::$op, [CONSTANT; 2]).index();
            let rule: Rule = |term, env| scalar((ScalarOp::$op, [OTHER; 2]), term, env);
            table.split_at_mut(first).1.split_at_mut(9).0.copy_from_slice(&[rule; 9]);
        )*};
    }
    scalar_names!(general);
    macro_rules! specialise {
        ($($op:ident)*) => {$(
            specialise!($op: VARIABLE CONSTANT, VARIABLE VARIABLE, VARIABLE OTHER, OTHER CONSTANT,
                OTHER VARIABLE, CONSTANT VARIABLE, CONSTANT OTHER);
        )*};
        ($op:ident: $($first:ident $last:ident),*) => {$(
            table[Opcode::scalar(ScalarOp::$op, [$first, $last]).index()] =
                |term, env| scalar((ScalarOp::$op, [$first, $last]), term, env);
        )*};
    }
    specialise!(IntAdd IntSub IntMul IntDiv IntRem IntAnd IntEq IntNe IntLt IntLe IntGt IntGe);
    specialise!(FloatAdd FloatSub FloatMul FloatDiv FloatLt FloatLe FloatGt FloatGe);
    table
}

/// The rules, outside tail position and in it.
static RULES: [[Rule; Opcode::COUNT]; 2] =
    [table(node_rules::<false>()), table(node_rules::<true>())];
