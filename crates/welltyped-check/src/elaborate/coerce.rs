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

pub(super) fn coerce<'g>(
    value: SomeTerm<Hidden<'g>>,
    coercion: &Coercion,
    moves: &Moves,
) -> Option<SomeTerm<Hidden<'g>>> {
    let rep = value.rep().clone();
    match (coercion, rep.shape()) {
        (Coercion::Code(index), _) if let Some(moved) = &moves[*index] => {
            Stage::Subst(moved.clone()).apply(vec![value], &rep)
        }
        (Coercion::Parts(parts), shape) if changes(coercion, moves) => match shape {
            Shape::Fun(params, _) => function(&value, params, parts, moves),
            Shape::Vec(item) => vector(&value, item, &parts[0], moves),
            Shape::Tuple(_) => variants(&value, &[parts], moves),
            Shape::Option(_) => variants(&value, &[&[], parts], moves),
            _ => variants(&value, &[&parts[..1], &parts[1..]], moves),
        },
        _ => Some(value),
    }
}

fn binding(reps: &[SomeRep]) -> impl Iterator<Item = SomePat> {
    reps.iter().map(|rep| SomePat::bind("part", rep, false))
}

fn coerce_each<'h, G>(
    binders: &Binders<G, Hidden<'h>>,
    coercions: &[Coercion],
    moves: &Moves,
) -> Option<Vec<SomeTerm<Hidden<'h>>>> {
    let parts = 0..binders.list().len();
    parts
        .map(|at| coerce(binders.get(at)?.term(), coercions.get(at)?, moves))
        .collect()
}

fn variants<G>(
    value: &SomeTerm<G>,
    coercions: &[&[Coercion]],
    moves: &Moves,
) -> Option<SomeTerm<G>> {
    let rep = value.rep();
    let arm = |(index, coercions): (usize, &&[Coercion])| {
        SomePat::variant(rep, index, binding(rep.variant_fields(index)?))?.open(|pat| {
            SomeArm::new(
                pat,
                None,
                &SomeTerm::construct(rep, index, coerce_each(&pat.binders(), coercions, moves)?)?,
            )
        })
    };
    SomeTerm::match_(
        rep,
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
    params: &[SomeRep],
    coercions: &[Coercion],
    moves: &Moves,
) -> Option<SomeTerm<G>> {
    SomePat::bind("inner", value.rep(), false).open(|pat| {
        let inner = pat.binders().get(0)?.term();
        let outer = Pats::gather(binding(params), |params| {
            let result = inner.weaken_by(params.extension()).call(coerce_each(
                &params.binders(),
                coercions,
                moves,
            )?)?;
            Some(SomeLambda::new(
                params,
                &coerce(result, coercions.last()?, moves)?,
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
    let rep = value.rep();
    let push = SomePrim::builtin("push", &[rep.clone(), item.clone()])?;
    SomePat::bind("fitted", rep, true).open(|pat| {
        let coerced = pat.binders().get(0)?;
        let filling = SomePat::bind("part", item, false).open(|each| {
            let under = each.extension();
            let body = SomeTerm::update(
                coerced.clone().weaken(under).place()?,
                &push,
                &coerce(each.binders().get(0)?.term(), coercion, moves)?,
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
