//! Renumbers the code in a value, where it moves to another environment.

use welltyped_core::staging::{Stage, Substitution};
use welltyped_core::{
    Binders, Hidden, Pats, Shape, SomeArm, SomeLambda, SomePat, SomePrim, SomeRep, SomeTerm,
};

use crate::staged::Fitting;

type Moves = [Option<Substitution>];

fn changes(fitting: &Fitting, moves: &Moves) -> bool {
    match fitting {
        Fitting::Same => false,
        Fitting::Code(index) => moves[*index].is_some(),
        Fitting::Parts(parts) => parts.iter().any(|part| changes(part, moves)),
    }
}

pub(super) fn fit<'g>(
    value: SomeTerm<Hidden<'g>>,
    fitting: &Fitting,
    moves: &Moves,
) -> Option<SomeTerm<Hidden<'g>>> {
    let rep = value.rep().clone();
    match (fitting, rep.shape()) {
        (Fitting::Code(index), _) if let Some(moved) = &moves[*index] => {
            Stage::Subst(moved.clone()).apply(vec![value], &rep)
        }
        (Fitting::Parts(parts), shape) if changes(fitting, moves) => match shape {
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

fn fit_each<'h, G>(
    binders: &Binders<G, Hidden<'h>>,
    fittings: &[Fitting],
    moves: &Moves,
) -> Option<Vec<SomeTerm<Hidden<'h>>>> {
    let parts = 0..binders.list().len();
    parts
        .map(|at| fit(binders.get(at)?.term(), fittings.get(at)?, moves))
        .collect()
}

fn variants<G>(value: &SomeTerm<G>, fittings: &[&[Fitting]], moves: &Moves) -> Option<SomeTerm<G>> {
    let rep = value.rep();
    let arm = |(index, fittings): (usize, &&[Fitting])| {
        SomePat::variant(rep, index, binding(rep.variant_fields(index)?))?.open(|pat| {
            SomeArm::new(
                pat,
                None,
                &SomeTerm::construct(rep, index, fit_each(&pat.binders(), fittings, moves)?)?,
            )
        })
    };
    SomeTerm::match_(
        rep,
        value,
        fittings
            .iter()
            .enumerate()
            .map(arm)
            .collect::<Option<Vec<_>>>()?,
    )
}

/// `let inner = value; |params| fit(inner(fit(params)))`
fn function<G>(
    value: &SomeTerm<G>,
    params: &[SomeRep],
    fittings: &[Fitting],
    moves: &Moves,
) -> Option<SomeTerm<G>> {
    SomePat::bind("inner", value.rep(), false).open(|pat| {
        let inner = pat.binders().get(0)?.term();
        let outer = Pats::gather(binding(params), |params| {
            let result = inner.weaken_by(params.extension()).call(fit_each(
                &params.binders(),
                fittings,
                moves,
            )?)?;
            Some(SomeLambda::new(
                params,
                &fit(result, fittings.last()?, moves)?,
            ))
        });
        SomeTerm::let_(pat, value, &outer?.into())
    })
}

/// `let mut fitted = vec![]; for part in value { fitted.push(fit(part)) } fitted`
fn vector<G>(
    value: &SomeTerm<G>,
    item: &SomeRep,
    fitting: &Fitting,
    moves: &Moves,
) -> Option<SomeTerm<G>> {
    let rep = value.rep();
    let push = SomePrim::builtin("push", &[rep.clone(), item.clone()])?;
    SomePat::bind("fitted", rep, true).open(|pat| {
        let fitted = pat.binders().get(0)?;
        let filling = SomePat::bind("part", item, false).open(|each| {
            let under = each.extension();
            let body = SomeTerm::update(
                fitted.clone().weaken(under).place()?,
                &push,
                &fit(each.binders().get(0)?.term(), fitting, moves)?,
            )?;
            SomeTerm::for_each(each, &value.weaken_by(pat.extension()), &body)
        })?;
        SomeTerm::let_(
            pat,
            &SomeTerm::apply(&SomePrim::vec_of(item, 0), [])?,
            &SomeTerm::seq(&filling, &fitted.term()),
        )
    })
}
