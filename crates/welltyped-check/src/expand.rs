//! Runs the splices that stand outside any quote.
//!
//! The program is inferred with a placeholder for each. A splice then becomes a program of its own,
//! together with the items that it uses, and is evaluated. The whole is inferred again with the code
//! in place, until none is left: a splice has to wait if an item that it uses holds another.

use std::collections::BTreeSet;
use std::error::Error;

use welltyped_core::{Backend, Evaluator, FaultKind, HNil, Location, Scope, SomeProgram, SomeTerm};
use welltyped_syntax::Span;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, quoted};
use crate::elaborate::{LoadContext, elaborate};
use crate::resolved::{
    Expansion, Extent, Form, Node, NodeId, Pattern, Program, Role, TopLevelSplice, VarId,
};
use crate::types::Types;

/// Runs the splices of `program` that can run yet. It is an error if none can.
pub(crate) fn expand(
    mut program: Program<'_>,
    mut types: Types,
    context: LoadContext<'_>,
) -> Result<Vec<(welltyped_syntax::ExprId, Expansion)>> {
    let (mut splices, definitions) = (
        std::mem::take(&mut program.staging.top_level),
        definitions(&program),
    );
    // Inference meets a block's items before its statements.
    splices.sort_by_key(|it| program.tree[it.id].span.end);
    // The type of a variable that a splice names may be that of another splice.
    let (sure, unsure): (Vec<_>, Vec<_>) = splices
        .iter()
        .partition(|it| !it.layout.iter().any(|slot| types.is_unknown(slot.ty)));
    let (mut done, mut obstacle) = (Vec::new(), program.staging.undecided.take());
    for (index, splice) in sure.iter().chain(&unsure).enumerate() {
        if index >= sure.len() && !done.is_empty() {
            break;
        }
        program.root = with_items(&mut program, splice, &definitions)?;
        match elaborate(&program, &mut types, context, &Scope::EMPTY, None) {
            Ok(term) => done.push((
                splice.id,
                run(&term, splice, &program, &mut types, context)?,
            )),
            Err(error) => obstacle = obstacle.or(Some(error)),
        }
    }
    obstacle.filter(|_| done.is_empty()).map_or(Ok(done), Err)
}

/// The nodes that define items, inner ones first.
fn definitions(program: &Program<'_>) -> Vec<NodeId> {
    let defines = |node: &Node| match &node.form {
        Form::Let(Pattern::Name(var), ..) => {
            matches!(program.variables[var.0].role, Role::Const(_))
        }
        form => matches!(form, Form::Rec(..)),
    };
    (0..program.nodes.len())
        .filter(|&at| defines(&program.nodes[at]))
        .map(NodeId)
        .collect()
}

fn items_used(program: &Program<'_>, splice: &TopLevelSplice) -> Result<BTreeSet<VarId>> {
    let (mut used, mut pending): (_, Vec<&Extent>) = (BTreeSet::new(), vec![&splice.extent]);
    while let Some(extent) = pending.pop() {
        for node in &program.nodes[extent.nodes.clone()] {
            let Form::Variable { var, .. } = node.form else {
                continue;
            };
            match program.staging.items.get(&var) {
                _ if var >= extent.first_own => {}
                Some((item, _)) => pending.extend(used.insert(var).then_some(item)),
                None if program.earlier.is_some_and(|it| it.item(var).is_some()) => {
                    _ = used.insert(var)
                }
                // A quote in a splice may name the program's variables.
                None if std::ptr::eq(extent, &splice.extent) => {}
                None => {
                    let message = format!(
                        "{} has no value yet when a splice runs this item",
                        quoted(program.variables[var.0].name)
                    );
                    return Err(Diagnostic::stage(node.span, message).with_remark(
                        program.tree[splice.id].span,
                        "this runs before the program",
                    ));
                }
            }
        }
    }
    Ok(used)
}

/// The splice's operand, under the definitions of the items that it needs.
fn with_items(
    program: &mut Program<'_>,
    splice: &TopLevelSplice,
    definitions: &[NodeId],
) -> Result<NodeId> {
    let (used, mut body) = (items_used(program, splice)?, splice.code);
    let Node { ty, span, .. } = program.nodes[body.0];
    for definition in definitions {
        let form = match &program.nodes[definition.0].form {
            Form::Let(Pattern::Name(var), value, _) if used.contains(var) => {
                Form::Let(Pattern::Name(*var), *value, body)
            }
            Form::Rec(functions, _) if functions.iter().any(|it| used.contains(&it.0)) => {
                let needed = functions.iter().filter(|it| used.contains(&it.0));
                Form::Rec(needed.cloned().collect(), body)
            }
            _ => continue,
        };
        body = program.add(form, ty, span);
    }
    let earlier = program.earlier;
    for (var, value) in used
        .iter()
        .filter_map(|&var| Some((var, earlier?.item(var)?)))
    {
        let own = program.variables[var.0].ty;
        let constant = program.add(Form::Constant(value.clone()), own, span);
        body = program.add(Form::Let(Pattern::Name(var), constant, body), ty, span);
    }
    Ok(body)
}

fn run(
    term: &SomeTerm<HNil>,
    splice: &TopLevelSplice,
    program: &Program<'_>,
    types: &mut Types,
    context: LoadContext<'_>,
) -> Result<Expansion> {
    let span: Span = program.tree[splice.id].span;
    let faulted = |fault: welltyped_core::Fault| match fault.kind() {
        FaultKind::Stage => {
            let rejection = fault
                .source()
                .and_then(|cause| cause.downcast_ref::<Diagnostic>());
            let kind = rejection.map_or(DiagnosticKind::Type, Diagnostic::kind);
            let message = format!("this splice gave failed code: {}", fault.message());
            Diagnostic::new(kind, span, message)
        }
        _ => Diagnostic::from(fault.or_at(Some(&Location::new(context.source, span.range()))))
            .with_note("this happened before the program ran, in a splice outside any quote"),
    };
    let compiled = SomeProgram::new(&Scope::EMPTY, term, Backend::from(Evaluator).unoptimised());
    let code = compiled
        .and_then(|it| it.with_limits(context.limits.clone()).call(&[]))
        .map_err(faulted)?;
    let (rep, used) = code.code_signature(context.limits).map_err(faulted)?;
    let found = types.import(&rep);
    if types.try_unify(vec![(found, splice.ty)]).is_none() {
        let (wanted, found) = (types.show(splice.ty), types.show(found));
        let message = format!("expected {wanted}, but this splice gave code of type {found}");
        return Err(Diagnostic::type_(span, message).with_spliced(&code));
    }
    let variable = |(index, mut binder): (usize, welltyped_core::Binder)| {
        let slot = splice.layout.get(index);
        binder.name = slot.map_or(binder.name, |slot| slot.name[..].into());
        let declared = slot.and_then(|slot| Some(program.variables[slot.binder?.0].span));
        (index, binder, declared)
    };
    Ok(Expansion {
        code,
        rep,
        variables: used.into_iter().map(variable).collect(),
    })
}
