//! What each staging form does when it is evaluated.

use super::boxing::{convert, unboxed};
use super::fragment::{NODE_BYTES, Origin, SomeCode, Tree, failure, or_failed};
use super::solve::Solution;
use super::{Stage, Template, matching, solve, witness};
use crate::kernel::{SomeTerm, Term};
use crate::runtime::{Context, Fault, SomePrim, SomeRep, SomeValue};

pub(super) fn code_of(value: Option<&SomeValue>) -> Result<SomeCode, Fault> {
    value
        .and_then(SomeValue::as_code)
        .ok_or_else(|| failure("a splice has no code to fill it"))
}

pub(super) fn apply(
    prim: &SomePrim,
    args: Box<[SomeValue]>,
    cx: &mut Context<'_>,
) -> Result<SomeValue, Fault> {
    let stage = prim.stage().expect("the primitive is a staging form");
    let first = || code_of(args.first());
    let code = match stage {
        Stage::Quote(template)
            if *prim.result() == SomeRep::DYN || template.constraints().is_open() =>
        {
            let is_dyn = *prim.result() == SomeRep::DYN;
            or_failed(checked_quote(template, args, is_dyn, cx))?.unwrap_or_else(SomeCode::failed)
        }
        Stage::Quote(template) => quote(template, args),
        Stage::Witness { text, filled } => {
            // If the arguments do not fit, the quote itself will say so.
            let solution = or_failed(solve::solve(text, &args, *filled, cx))?.unwrap_or_default();
            let witness = SomeCode::of_value(&SomeValue::new(()));
            witness.decided.get_or_init(|| solution.into());
            witness
        }
        Stage::Lift => SomeCode::of_value(&unboxed(args[0].clone())),
        Stage::Run => {
            let program = first()?.compiled(cx)?;
            let value = cx.call(|cx| program.run(&[], cx))?;
            return match prim.result().mentions_unknown() {
                true => convert(&value, prim.result(), cx),
                false => Ok(value),
            };
        }
        Stage::Value => or_failed(evaluate(&first()?, cx))?.unwrap_or_else(SomeCode::failed),
        Stage::TypeOf => {
            let code = first()?;
            return match or_failed(code.tree(cx))? {
                Ok(_) => crate::language::show::metered_text(format_args!("{}", code.rep), cx),
                Err(_) => crate::language::show::metered_text(format_args!("Failed"), cx),
            }
            .map(|text| text.with_rep(&crate::kernel::Rep::of()));
        }
        Stage::Subst(substitution) => match first_failed(&args) {
            Some(failed) => failed,
            None => SomeCode::made(
                first()?.rep.clone(),
                Origin::Substituted(substitution.clone(), args),
            ),
        },
        Stage::Pattern(template) => {
            let holes = prim.result().parts()[0].parts();
            return option_of(prim, matching::holes(template, holes, &first()?, cx)?);
        }
        Stage::Failed => {
            return option_of(prim, or_failed(first()?.tree(cx))?.is_err().then(Vec::new));
        }
        Stage::Persisted(function) => return Ok(function.value.clone()),
        Stage::Local => {
            return Err(failure(format!(
                "`{}` is used outside its generator",
                prim.name()
            )));
        }
        Stage::Overloaded(_) => return overloaded(prim, stage, &args, cx),
        _ => return Err(failure("a splice or a hole is outside its quote")),
    };
    Ok(code
        .into_value(prim.result())
        .expect("the signature has been checked"))
}

/// An operator on values of a type that only a match knows, at their real types.
fn overloaded(
    prim: &SomePrim,
    stage: &Stage,
    args: &[SomeValue],
    cx: &mut Context<'_>,
) -> Result<SomeValue, Fault> {
    let args = Vec::from_iter(args.iter().cloned().map(unboxed));
    let params = Vec::from_iter(args.iter().map(|it| it.rep().clone()));
    let typed = stage
        .clone()
        .named(prim.name().into(), prim.notation(), &params, prim.result());
    let chosen = typed
        .map(|it| Solution::default().prim(&it, cx))
        .transpose()?;
    let call = chosen
        .filter(|it| it.stage().is_none())
        .and_then(|it| SomeTerm::apply(&it, args.iter().map(SomeTerm::lit)));
    let call = call.ok_or_else(|| {
        failure(format!(
            "there is no `{}` for a type that only a match knows",
            prim.name()
        ))
    })?;
    convert(
        &call.evaluated(cx.limits())?.run(&[], cx)?,
        prim.result(),
        cx,
    )
}

fn option_of(view: &SomePrim, holes: Option<Vec<SomeValue>>) -> Result<SomeValue, Fault> {
    let (option, tuple) = (view.result(), &view.result().parts()[0]);
    let found = holes.and_then(|holes| SomeValue::of_variant(tuple, 0, &holes));
    Ok(
        SomeValue::of_variant(option, found.iter().len(), found.as_slice())
            .expect("a view gives an option"),
    )
}

fn first_failed(args: &[SomeValue]) -> Option<SomeCode> {
    args.iter()
        .filter_map(SomeValue::as_code)
        .find(|code| matches!(code.origin, Origin::Failed(_)))
}

fn quote(template: &Template, args: Box<[SomeValue]>) -> SomeCode {
    let fill = |args| {
        SomeCode::made(
            template.rep(),
            Origin::Filled(template.0.tree.clone(), args, None),
        )
    };
    match args.is_empty() {
        true => template.0.constant.get_or_init(|| fill(args)).clone(),
        false => fill(args),
    }
}

/// A quote whose splices are checked now.
fn checked_quote(
    template: &Template,
    args: Box<[SomeValue]>,
    is_dyn: bool,
    cx: &mut Context<'_>,
) -> Result<SomeCode, Fault> {
    if let Some(code) = template
        .as_conversion()
        .and_then(|argument| args.get(argument)?.as_code())
    {
        return Ok(code);
    }
    let constraints = template.constraints();
    let solution = solve::solve(template, &args, constraints.arguments, cx)?;
    if !constraints.is_open() {
        return Ok(quote(template, args));
    }
    let solution = if is_dyn {
        solution.with_defaults(template)
    } else {
        solution
    };
    Ok(SomeCode::made(
        solution.apply(&template.rep()),
        Origin::Filled(template.0.tree.clone(), args, Some(Box::new(solution))),
    ))
}

impl Template {
    /// If all that the template does is splice one argument where it was made, that argument.
    pub(crate) fn as_conversion(&self) -> Option<usize> {
        let (prim, args) = super::as_application(self.term())?;
        match prim.stage()? {
            Stage::Splice { argument, skip: 0 }
                if args.is_empty()
                    && matches!(prim.result().shape(), crate::runtime::Shape::Unknown(_)) =>
            {
                Some(*argument)
            }
            _ => None,
        }
    }
}

/// `value(code)`. Unfolding gets at most a quarter of the run's limits, so that it can give up in time.
fn evaluate(code: &SomeCode, cx: &mut Context<'_>) -> Result<SomeCode, Fault> {
    let (limits, mut spent) = (cx.limits(), 0);
    let affordable = limits.fuel.min((limits.memory / NODE_BYTES) as u64) / 4;
    let budget = affordable.min(crate::passes::optimise::DEFAULT_BUDGET);
    let mut tree = code.tree(cx)?.clone();
    // Evaluating can move a quote away from what decides its types.
    if witness::is_needed(&tree.term) {
        let linked = &code.linked(cx)?.term;
        tree.term =
            linked.open(|scope, term| witness::supply(term, scope, cx).map(|it| (&it).into()))?;
    }
    tree.term.open(|term| {
        cx.spend_on_bytes(distinct_nodes(term) * NODE_BYTES)?;
        let reduced = term.partial_eval_spending(budget, &mut spent);
        cx.spend(spent)?;
        let tree = Tree {
            term: (&reduced.as_some().clone().annotated(term.rep())).into(),
            names: tree.names.clone(),
        };
        Ok(SomeCode::of_tree(tree, distinct_nodes(&reduced)))
    })
}

pub(super) fn distinct_nodes<G, T>(term: &Term<G, T>) -> usize {
    let mut count = 0;
    term.fold(|_, _: &[()]| count += 1);
    count
}
