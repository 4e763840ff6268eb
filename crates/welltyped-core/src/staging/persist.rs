//! A value that persists across several stages goes straight into the innermost quote.
//!
//! In `quote { quote { k } }` the inner quote persists what the outer one does. Once the outer placeholder
//! is filled, the inner quote should read as if the constant had been written in it.

use super::{Stage, Template};
use crate::kernel::{Node, SomeTerm, Term};
use crate::passes::Rules;
use crate::runtime::SomePrim;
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
    let fill = Rules::new().on_any(|placeholder| {
        let filled = stage_of(placeholder, |prim, stage, variables| {
            let stage = match *stage {
                Stage::Persist { argument, .. }
                    if let Some(constant) = constants.get(argument)? =>
                {
                    return Some(constant.open(|constant| constant.anywhere().into()));
                }
                Stage::Persist { argument, item } => Stage::Persist {
                    argument: numbers[argument],
                    item,
                },
                Stage::Splice { argument, skip } => Stage::Splice {
                    argument: *numbers.get(argument)?,
                    skip,
                },
                Stage::Quote(_) => return with_stack(|| inline_constants(prim, variables)),
                _ => return None,
            };
            SomeTerm::apply(
                &stage.named(
                    prim.name().into(),
                    prim.notation(),
                    prim.params(),
                    prim.result(),
                )?,
                variables.to_vec(),
            )
        });
        filled?.expect(placeholder.rep()).cloned()
    });
    let text = template.open(|text| {
        Template::new(
            text.rewrite_bottom_up(&fill).as_some(),
            template.names().cloned(),
        )
    });
    let args = args
        .iter()
        .zip(&constants)
        .filter(|it| it.1.is_none())
        .map(|it| it.0.clone());
    Stage::Quote(text).apply(args.collect(), prim.result())
}
