//! Assignments, and whether their targets can be assigned.

use welltyped_core::op::Op;
use welltyped_core::{Hidden, Scope, SomePlace, SomeTerm};
use welltyped_syntax::Span;

use super::{Checked, Elaborator};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::resolved::{Form, NodeId, Operation, OperationId, Role, Staged, VarId};

enum Step {
    Field(usize),
    Element(NodeId),
}

impl Elaborator<'_> {
    pub(super) fn assign<'g>(
        &mut self,
        operation: OperationId,
        place: NodeId,
        operand: NodeId,
        span: Span,
        scope: &Scope<Hidden<'g>>,
    ) -> Checked<'g> {
        let (place, operand) = (self.place(place, scope)?, self.term(operand, scope)?);
        let prim = self.prim(operation, [place.rep(), operand.rep()].into_iter(), span)?;
        Ok(SomeTerm::update(place, &prim, &operand))
    }

    fn place<'g>(
        &mut self,
        mut id: NodeId,
        scope: &Scope<Hidden<'g>>,
    ) -> Result<SomePlace<Hidden<'g>>> {
        let (program, mut steps) = (self.program, Vec::new());
        let span = program.nodes[id.0].span;
        let not_a_place = || {
            Diagnostic::type_(span, "this cannot be changed")
                .with_note("only a `mut` variable can, or a field or element of one")
        };
        let (var, captured) = loop {
            let (operation, operands) = match &program.nodes[id.0].form {
                Form::Variable { var, captured } => break (*var, *captured),
                Form::Apply(operation, operands) => (&program.operations[operation.0], operands),
                Form::Staged(Staged::Persist(_, var)) => {
                    let message = format!(
                        "cannot change {}, which belongs to an earlier stage",
                        quoted(program.variables[var.0].name)
                    );
                    return Err(Diagnostic::stage(span, message).with_help(
                        "code gets a copy of the value; to share it, keep it in a `Ref`",
                    ));
                }
                _ => return Err(not_a_place()),
            };
            steps.push(match operation {
                Operation::Field(index) => Step::Field(*index),
                Operation::Generic(prim) if prim.op() == Op::Index => Step::Element(operands[1]),
                _ => return Err(not_a_place()),
            });
            id = operands[0];
        };
        self.check_assignable(var, captured, span)?;
        let mut place = self.binding(var, scope).and_then(|binding| binding.place());
        for step in steps.into_iter().rev() {
            place = match step {
                Step::Field(index) => place.and_then(|place| place.field(index)),
                Step::Element(index) => {
                    let index = self.term(index, scope)?;
                    place.and_then(|place| place.element(&index))
                }
            };
        }
        place.ok_or_else(|| Diagnostic::internal(span))
    }

    pub(super) fn check_assignable(&self, var: VarId, captured: bool, span: Span) -> Result<()> {
        let variable = &self.program.variables[var.0];
        let (name, declared) = (quoted(variable.name), variable.span);
        let refused =
            |reason: &str| Diagnostic::type_(span, format!("cannot change {name}, {reason}"));
        let outside = captured || self.computing.is_some_and(|first_own| var < first_own);
        Err(match variable.role {
            Role::Function | Role::Const(_) => {
                refused("which is an item").with_remark(declared, "defined here")
            }
            _ if outside => refused("which the closure has only a copy of")
                .with_help("to share a value, keep it in a cell: `Ref::new(…)`, `get` and `set`"),
            _ if variable.mutable => return Ok(()),
            Role::Input => refused("which is an input").with_help(format!(
                "change a copy: `let mut {0} = {0};`",
                variable.name
            )),
            Role::Local => refused("which is not declared `mut`")
                .with_remark(declared, "write `mut` before this"),
        })
    }
}
