//! Renumbers the code in a value, where it moves to another environment.

use welltyped_core::staging::{Stage, Substitution};
use welltyped_core::{
    Binders, Hidden, Pats, Shape, SomeArm, SomeLambda, SomePat, SomePrim, SomeRep, SomeTerm,
};

use crate::resolved::Coercion;

type Moves = [Option<Substitution>];

fn changes(coercion: &Coercion, moves: &Moves) -> bool {
    match coercion {
        Coercion::Same => false,
        Coercion::Code(index) => moves[*index].is_some(),
        Coercion::Parts(parts) => parts.iter().any(|part| changes(part, moves)),
    }
}

/// `value` at the type `target`, which differs from its own only in the environments.
pub(super) fn coerce<'g>(
    value: SomeTerm<Hidden<'g>>,
    target: &SomeRep,
    coercion: &Coercion,
    moves: &Moves,
) -> Option<SomeTerm<Hidden<'g>>> {
    match (coercion, target.shape()) {
        (Coercion::Code(index), _) if let Some(moved) = &moves[*index] => {
            Stage::Subst(moved.clone()).apply(vec![value], target)
        }
        (Coercion::Parts(parts), shape) if changes(coercion, moves) => match shape {
            Shape::Fun(params, result) => function(&value, (params, result), parts, moves),
            Shape::Vec(item) => vector(&value, item, &parts[0], moves),
            Shape::Tuple(_) => variants(&value, target, &[parts], moves),
            Shape::Option(_) => variants(&value, target, &[&[], parts], moves),
            _ => variants(&value, target, &[&parts[..1], &parts[1..]], moves),
        },
        _ => Some(value),
    }
}

fn binding(reps: &[SomeRep]) -> impl Iterator<Item = SomePat> {
    reps.iter().map(|rep| SomePat::bind("part", rep, false))
}

fn coerce_each<'h, G>(
    binders: &Binders<G, Hidden<'h>>,
    targets: &[SomeRep],
    coercions: &[Coercion],
    moves: &Moves,
) -> Option<Vec<SomeTerm<Hidden<'h>>>> {
    let parts = 0..binders.list().len();
    parts
        .map(|at| {
            coerce(
                binders.get(at)?.term(),
                targets.get(at)?,
                coercions.get(at)?,
                moves,
            )
        })
        .collect()
}

fn variants<G>(
    value: &SomeTerm<G>,
    target: &SomeRep,
    coercions: &[&[Coercion]],
    moves: &Moves,
) -> Option<SomeTerm<G>> {
    let rep = value.rep();
    let arm = |(index, coercions): (usize, &&[Coercion])| {
        SomePat::variant(rep, index, binding(rep.variant_fields(index)?))?.open(|pat| {
            let fields = coerce_each(
                &pat.binders(),
                target.variant_fields(index)?,
                coercions,
                moves,
            )?;
            SomeArm::new(pat, None, &SomeTerm::construct(target, index, fields)?)
        })
    };
    SomeTerm::match_(
        target,
        value,
        coercions
            .iter()
            .enumerate()
            .map(arm)
            .collect::<Option<Vec<_>>>()?,
    )
}

/// `let inner = value; |params| coerce(inner(coerce(params)))`
fn function<G>(
    value: &SomeTerm<G>,
    (params, target): (&[SomeRep], &SomeRep),
    coercions: &[Coercion],
    moves: &Moves,
) -> Option<SomeTerm<G>> {
    SomePat::bind("inner", value.rep(), false).open(|pat| {
        let inner = pat.binders().get(0)?.term();
        let outer = Pats::gather(binding(params), |params| {
            let result = inner.weaken_by(params.extension()).call(coerce_each(
                &params.binders(),
                value.rep().parts(),
                coercions,
                moves,
            )?)?;
            Some(SomeLambda::new(
                params,
                &coerce(result, target, coercions.last()?, moves)?,
            ))
        });
        SomeTerm::let_(pat, value, &outer?.into())
    })
}

/// `let mut coerced = vec![]; for part in value { coerced.push(coerce(part)) } coerced`
fn vector<G>(
    value: &SomeTerm<G>,
    item: &SomeRep,
    coercion: &Coercion,
    moves: &Moves,
) -> Option<SomeTerm<G>> {
    let rep = &SomeRep::vec(item.clone());
    let push = SomePrim::builtin("push", &[rep.clone(), item.clone()])?;
    SomePat::bind("fitted", rep, true).open(|pat| {
        let coerced = pat.binders().get(0)?;
        let filling = SomePat::bind("part", value.rep().parts().first()?, false).open(|each| {
            let under = each.extension();
            let body = SomeTerm::update(
                coerced.clone().weaken(under).place()?,
                &push,
                &coerce(each.binders().get(0)?.term(), item, coercion, moves)?,
            )?;
            SomeTerm::for_each(each, &value.weaken_by(pat.extension()), &body)
        })?;
        SomeTerm::let_(
            pat,
            &SomeTerm::apply(&SomePrim::vec_of(item, 0), [])?,
            &SomeTerm::seq(&filling, &coerced.term()),
        )
    })
}
