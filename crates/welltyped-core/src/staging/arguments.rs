//! Changes to the arguments of a quote: putting them in order, and inlining those that are constants.
//!
//! In `quote { quote { k } }` the inner quote persists what the outer one does. Once the outer placeholder
//! is filled, the inner quote should read as if the constant had been written in it.

use super::{Stage, Template};
use crate::kernel::{Hidden, Node, SomeTerm, Term};
use crate::passes::Rules;
use crate::runtime::{SomePrim, SomeRep};
use crate::support::with_stack;
use frunk::HNil;

fn stage_of<G, T, R>(
    term: &Term<G, T>,
    body: impl FnOnce(&SomePrim, &Stage, &[SomeTerm<G>]) -> Option<R>,
) -> Option<R> {
    term.open(|node| match node {
        Node::Prim(prim, args) => body(prim, prim.stage()?, args.terms()),
        _ => None,
    })
}

/// The quote `prim`, with the constants among `args` in its text, if `written` persists any of them.
pub(super) fn with_constants_inlined<G, H>(
    prim: &SomePrim,
    written: &[SomeTerm<G>],
    args: &[SomeTerm<H>],
) -> Option<SomeTerm<H>> {
    let persists = |arg: &SomeTerm<G>| {
        arg.open(|arg| {
            stage_of(arg, |_, stage, _| {
                Some(matches!(stage, Stage::Persist { .. }))
            })
        })
    };
    prim.stage()
        .filter(|_| written.iter().any(|arg| persists(arg) == Some(true)))?;
    inline_constants(prim, args)
}

impl<G> SomeTerm<G> {
    /// The quote of `text`, of type `rep`. Each argument comes with its position in the source, and
    /// they are evaluated in that order.
    #[doc(hidden)]
    pub fn quote(text: Template, args: Vec<(u32, Self)>, rep: &SomeRep) -> Option<Self> {
        if args.is_sorted_by_key(|it| it.0) {
            return Stage::Quote(text).apply(args.into_iter().map(|it| it.1).collect(), rep);
        }
        let (mut order, mut numbers) = (Vec::from_iter(0..args.len()), vec![0; args.len()]);
        order.sort_by_key(|&at| args[at].0);
        order
            .iter()
            .enumerate()
            .for_each(|(new, &old)| numbers[old] = new);
        let text = replace_forms(&text, |prim, _, variables| {
            renumbered(prim, variables, &numbers)
        });
        Stage::Quote(text).apply(order.iter().map(|&at| args[at].1.clone()).collect(), rep)
    }
}

/// `template`, with each staging form replaced by what `replace` gives for it, at the form's type.
fn replace_forms<F>(template: &Template, replace: F) -> Template
where
    F: for<'g> Fn(&SomePrim, &Stage, &[SomeTerm<Hidden<'g>>]) -> Option<SomeTerm<Hidden<'g>>>,
    F: Sync,
{
    let rules = Rules::new().on_any(|form| {
        let replaced = stage_of(form, &replace)?.annotated(form.rep());
        replaced.expect(form.rep()).cloned()
    });
    template.open(|body| {
        Template::new(
            body.rewrite_bottom_up(&rules).as_some(),
            template.names().cloned(),
        )
    })
}

/// The placeholder `prim`, with the new number that `numbers` has for its argument.
fn renumbered<G>(
    prim: &SomePrim,
    variables: &[SomeTerm<G>],
    numbers: &[usize],
) -> Option<SomeTerm<G>> {
    let mut stage = prim.stage()?.clone();
    let (Stage::Persist { argument, .. } | Stage::Splice { argument, .. }) = &mut stage else {
        return None;
    };
    *argument = *numbers.get(*argument)?;
    let prim = stage.named(
        prim.name().into(),
        prim.notation(),
        prim.params(),
        prim.result(),
    )?;
    SomeTerm::apply(&prim, variables.to_vec())
}

fn as_constant<G, T>(term: &Term<G, T>) -> Option<SomeTerm<HNil>> {
    let is_function = stage_of(term, |_, stage, _| {
        Some(matches!(stage, Stage::Persisted(_)))
    }) == Some(true);
    let closed = term
        .closed()
        .filter(|_| is_function || term.as_value().is_some());
    closed.cloned().map(SomeTerm::from)
}

fn inline_constants<G>(prim: &SomePrim, args: &[SomeTerm<G>]) -> Option<SomeTerm<G>> {
    let Some(Stage::Quote(template)) = prim.stage() else {
        return None;
    };
    let mut constants: Vec<_> = args
        .iter()
        .map(|arg| arg.open(|arg| as_constant(arg)))
        .collect();
    constants.iter().flatten().next()?;
    template.open(|text| {
        text.fold(|part, _: &[()]| {
            stage_of(part, |_, stage, _| match stage {
                Stage::Splice { argument, .. } => constants.get_mut(*argument)?.take(),
                _ => None,
            });
        });
    });
    let kept = constants.iter().scan(0, |count, constant| {
        Some(std::mem::replace(
            count,
            *count + usize::from(constant.is_none()),
        ))
    });
    let numbers: Vec<usize> = kept.collect();
    let text = replace_forms(template, |prim, stage, variables| match *stage {
        Stage::Persist { argument, .. } if let Some(constant) = constants.get(argument)? => {
            Some(constant.open(|constant| constant.anywhere().into()))
        }
        Stage::Quote(_) => with_stack(|| inline_constants(prim, variables)),
        _ => renumbered(prim, variables, &numbers),
    });
    let args = args
        .iter()
        .zip(&constants)
        .filter(|it| it.1.is_none())
        .map(|it| it.0.clone());
    Stage::Quote(text).apply(args.collect(), prim.result())
}
