//! Runs the splices that stand outside any quote.
//!
//! The program is inferred with a placeholder for each. A splice then becomes a program of its own,
//! together with the items that it uses, and is evaluated. The whole is inferred again with the code
//! in place, until none is left: a splice has to wait if an item that it uses holds another.

use std::collections::BTreeSet;
use std::error::Error;

use welltyped_core::{
    Backend, Evaluator, FaultKind, HNil, Location, Scope, Shape, SomeProgram, SomeTerm,
};
use welltyped_syntax::Span;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, quoted};
use crate::elaborate::{Findings, LoadContext, elaborate};
use crate::resolved::{
    Expansion, Extent, Form, Function, Node, NodeId, Operation, OperationId, Pattern, Program,
    Role, TopLevelSplice, VarId,
};
use crate::types::{Former, Types};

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
        let used = items_used(&program, splice)?;
        let constants = Vec::from_iter(
            used.iter()
                .copied()
                .filter(|&var| may_have_state(&program, &mut types, var)),
        );
        program.root = with_items(
            &mut program,
            &mut types,
            splice,
            (&used, &constants),
            &definitions,
        );
        match elaborate(
            &program,
            &mut types,
            context,
            &Scope::EMPTY,
            &mut Findings::default(),
        ) {
            Ok(term) => done.push((
                splice.id,
                run(
                    &term,
                    splice,
                    (&used, &constants),
                    &program,
                    &mut types,
                    context,
                )?,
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

/// Whether `var` is an item of this program whose value can be told from an equal one.
fn may_have_state(program: &Program<'_>, types: &mut Types, var: VarId) -> bool {
    let variable = &program.variables[var.0];
    program.staging.items.contains_key(&var)
        && types.rep(variable.ty).is_ok_and(|it| it.has_handles())
}

/// The items that a splice uses, and those of them that may have state.
type Items<'i> = (&'i BTreeSet<VarId>, &'i [VarId]);

/// `(|| operand, constants…)`, under the definitions of the items that the splice needs.
fn with_items(
    program: &mut Program<'_>,
    types: &mut Types,
    splice: &TopLevelSplice,
    (used, constants): Items<'_>,
    definitions: &[NodeId],
) -> NodeId {
    let Node { ty, span, .. } = program.nodes[splice.code.0];
    let operand = Form::Lambda(Function {
        params: Vec::new(),
        body: splice.code,
    });
    let mut parts = vec![program.add(operand, types.function(&[], ty), span)];
    for &var in constants {
        let read = Form::Variable {
            var,
            captured: false,
        };
        parts.push(program.add(read, program.variables[var.0].ty, span));
    }
    let ty = types.compound(
        Former::Tuple,
        Vec::from_iter(parts.iter().map(|it| program.nodes[it.0].ty)),
    );
    let tuple = OperationId(program.operations.len());
    program.operations.push(Operation::Construct(0));
    let mut body = program.add(Form::Apply(tuple, parts), ty, span);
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
    body
}

fn run(
    term: &SomeTerm<HNil>,
    splice: &TopLevelSplice,
    (items, constants): Items<'_>,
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
    let evaluate = |term: &SomeTerm<HNil>| {
        let compiled =
            SomeProgram::new(&Scope::EMPTY, term, Backend::from(Evaluator).unoptimised());
        compiled
            .and_then(|it| it.with_limits(context.limits.clone()).call(&[]))
            .map_err(faulted)
    };
    let (parts, declared) = (evaluate(term)?, |var: &VarId| program.variables[var.0].span);
    let values = (1..).map_while(|index| parts.part(index));
    let values = Vec::from_iter(values.map(|value| (value.cell_contents(), value)));
    let operand = parts.part(0).and_then(|it| SomeTerm::lit(&it).call([]));
    let code = evaluate(&operand.ok_or_else(|| Diagnostic::internal(span))?)?;
    // Code has state only if it was given a cell.
    let mut makes_cell = |var: &VarId| {
        let nodes = &program.nodes[program.staging.items[var].0.nodes.clone()];
        nodes
            .iter()
            .any(|it| types.parts(it.ty, Former::REF).is_some())
    };
    let has_state = constants
        .iter()
        .zip(&values)
        .filter(|(var, _)| matches!(program.variables[var.0].role, Role::Const(_)))
        .any(|(var, (_, value))| !value.rep().is_code() || makes_cell(var));
    // The program's own cell would not have what the splice has put in this one.
    let constants = constants.iter().map(declared).zip(values);
    let constants = constants.filter(|(_, (before, value))| *before == value.cell_contents());
    let constants = constants.map(|(declared, (_, value))| (declared, value));

    let (mut rep, used) = code.code_signature(context.limits).map_err(faulted)?;
    // A generator's types have its parameters, where those of the splice have their arguments.
    if let Shape::Code(written) = code.rep().shape()
        && *written == rep
    {
        rep = written.clone();
    }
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
        items: items.iter().filter(|_| has_state).map(declared).collect(),
        constants: constants.filter(|_| has_state).collect(),
        has_state,
        unknowns: program.staging.unknowns,
        code,
        rep,
        variables: used.into_iter().map(variable).collect(),
    })
}
