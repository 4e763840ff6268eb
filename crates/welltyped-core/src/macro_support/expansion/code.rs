//! The built-in functions that make, move, run and inspect code.

use super::expr::{adopt_all, build};
use super::{Expr, Here, TypeOf};
use crate::kernel::{Prim, ScopedTerm, SomePat, SomeTerm};
use crate::runtime::{Code, Dyn, SomeRep};
use crate::staging::{Replacement, Stage, StagedCode, Substitution};
use frunk::{HCons, HNil};

/// Applies a staging form, whose type follows from that of its first operand.
#[track_caller]
fn staged(
    here: &Here,
    stage: Stage,
    operands: &[ScopedTerm],
    result: fn(&SomeRep) -> Option<SomeRep>,
) -> ScopedTerm {
    build(here, |scope| {
        let operands = adopt_all(scope, operands)?;
        let rep = result(operands.first()?.rep())?;
        stage.apply(operands, &rep)
    })
}

fn unchanged(rep: &SomeRep) -> Option<SomeRep> {
    Some(rep.clone())
}

/// `lift(value)`.
#[track_caller]
pub fn lift<T>(here: &Here, _: TypeOf<T>, (value,): (Expr<T>,)) -> ScopedTerm {
    let code = |rep: &SomeRep| Some(SomeRep::code(rep.clone()));
    staged(here, Stage::Lift, &[value.term], code)
}

/// `run(code)`.
#[track_caller]
pub fn run<T>(here: &Here, (code,): (Expr<Code<HNil, T>>,)) -> Expr<T> {
    let result = |rep: &SomeRep| rep.parts().first().cloned();
    Expr::new(staged(here, Stage::Run, &[code.term], result))
}

/// `run_or(code, fallback)`.
#[track_caller]
pub fn run_or<T>(here: &Here, (code, fallback): (Expr<Dyn<HNil>>, Expr<T>)) -> Expr<T> {
    Expr::new(build(here, |scope| {
        let fallback = scope.adopt(&fallback.term)?;
        SomeTerm::run_or(&scope.adopt(&code.term)?, &fallback, fallback.rep())
    }))
}

/// `value(code)`.
#[track_caller]
pub fn value<E, C: StagedCode<E>>(here: &Here, (code,): (Expr<C>,)) -> Expr<C> {
    Expr::new(staged(here, Stage::Value, &[code.term], unchanged))
}

/// `type_of(code)`.
#[track_caller]
pub fn type_name<E, C: StagedCode<E>>(here: &Here, (code,): (Expr<C>,)) -> Expr<String> {
    let text = |_: &SomeRep| Some(SomeRep::STRING);
    Expr::new(staged(here, Stage::TypeOf, &[code.term], text))
}

/// `parse(text)`.
#[track_caller]
pub fn parse(
    here: &Here,
    parser: Prim<(String,), Dyn<HNil>>,
    text: (Expr<String>,),
) -> Expr<Dyn<HNil>> {
    super::apply(here, parser, text)
}

#[track_caller]
fn replace_innermost(here: &Here, name: &str, operands: &[ScopedTerm]) -> ScopedTerm {
    let (argument, shift) = (1, 0);
    let substitution = Substitution {
        first: vec![Replacement::Code { argument, shift }],
        rest: 0,
        name: Some(name.into()),
    };
    staged(here, Stage::Subst(substitution), operands, unchanged)
}

/// The operands of `subst`.
type Operands<C, D> = (Expr<C>, Expr<D>);

/// `subst(code, name = replacement)`.
#[track_caller]
pub fn subst<A, E, T>(
    here: &Here,
    name: &str,
    (code, replacement): Operands<Code<HCons<A, E>, T>, Code<E, A>>,
) -> Expr<Code<E, T>> {
    let operands = [code.term, replacement.term];
    Expr::new(replace_innermost(here, name, &operands))
}

/// The same, where a type is known only at run time.
#[track_caller]
pub fn subst_dyn<A, E, C: StagedCode<E>>(
    here: &Here,
    (name, _): (&str, TypeOf<A>),
    (code, replacement): Operands<Dyn<HCons<A, E>>, C>,
) -> Expr<Dyn<E>> {
    let operands = [code.term, replacement.term];
    Expr::new(replace_innermost(here, name, &operands))
}

/// Code, where a `Dyn` is expected.
#[track_caller]
pub fn to_dyn<E, T>(here: &Here, (code,): (Expr<Code<E, T>>,)) -> Expr<Dyn<E>> {
    Expr::new(build(here, |scope| scope.adopt(&code.term)?.to_dyn()))
}

/// Code in a longer environment: its innermost variables go to `first`, and the next to `rest`.
#[track_caller]
pub fn moved<E, F, C: StagedCode<E>>(
    here: &Here,
    _: (TypeOf<E>, TypeOf<F>),
    (code,): (Expr<C>,),
    first: &[usize],
    rest: Option<usize>,
) -> Expr<C::In<F>> {
    let rest = rest.unwrap_or(first.len());
    if first.iter().copied().eq(0..rest) {
        return Expr::new(code.term);
    }
    let stage = Stage::Subst(Substitution {
        first: first.iter().copied().map(Replacement::Var).collect(),
        rest,
        name: None,
    });
    Expr::new(staged(here, stage, &[code.term], unchanged))
}

/// A function with environment parameters, at the type `F`, which differs only in those.
pub fn instance<F, Generic>(function: Expr<Generic>) -> Expr<F> {
    Expr::new(function.term)
}

/// The pattern `Failed`.
pub fn failed<E>(_: (TypeOf<Dyn<E>>,)) -> SomePat {
    SomePat::failed()
}
