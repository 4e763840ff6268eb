//! Assignments, and whether their targets can be assigned.

use welltyped_core::{Hidden, Scope, SomePat, SomePlace, SomeTerm};
use welltyped_syntax::Span;

use super::{Checked, Elaborator};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::resolved::{Form, NodeId, OperationId, PlaceStep, Role, Staged, VarId};

impl Elaborator<'_> {
    pub(super) fn assign<'g>(&mut self, id: NodeId, scope: &Scope<Hidden<'g>>) -> Checked<'g> {
        let (program, node) = (self.program, &self.program.nodes[id.0]);
        let Some((operation, place, operand)) = program.assignment(id) else {
            return Ok(None);
        };
        let ((root, steps), span) = (program.root_of(place), program.nodes[place.0].span);
        let is_method = matches!(node.form, Form::Apply(..));
        match program.nodes[root.0].form {
            Form::Variable { var, captured } => {
                self.check_assignable(var, captured, span)?;
                let whole = self.binding(var, scope).and_then(|binding| binding.place());
                let (place, operand) = (
                    self.part_of(whole, &steps, scope)?,
                    self.term(operand, scope)?,
                );
                self.update(operation, place, &operand, node.span)
            }
            // As in Rust, `v.clone().push(1)` changes a temporary, and `v.clone() = w` is no assignment.
            _ if program.copied(root).is_some() && (is_method || !steps.is_empty()) => {
                let parts = [self.term(operand, scope)?, self.term(root, scope)?];
                self.change_copy(operation, parts, &steps, node.span, scope)
            }
            Form::Staged(Staged::Persist(_, var)) => {
                let name = quoted(program.variables[var.0].name);
                let message = format!("cannot change {name}, which belongs to an earlier stage");
                Err(Diagnostic::stage(span, message)
                    .with_help("code gets a copy of the value; to share it, keep it in a `Ref`"))
            }
            _ => Err(Diagnostic::type_(span, "this cannot be changed")
                .with_note("only a `mut` variable can, or a field or element of one")),
        }
    }

    /// `let value = operand; let mut copy = root; copy.steps = value`
    fn change_copy<'g>(
        &mut self,
        operation: OperationId,
        [operand, root]: [SomeTerm<Hidden<'g>>; 2],
        steps: &[PlaceStep],
        span: Span,
        scope: &Scope<Hidden<'g>>,
    ) -> Checked<'g> {
        SomePat::bind("value", operand.rep(), false).open(|value| {
            let scope = scope.enter(&value.binders());
            let inner = SomePat::bind("copy", root.rep(), true).open(|copy| {
                let scope = scope.enter(&copy.binders());
                let (Some(whole), Some(operand)) = (scope.lookup(0), scope.lookup(1)) else {
                    return Ok(None);
                };
                let place = self.part_of(whole.place(), steps, &scope)?;
                let change = self.update(operation, place, &operand.term(), span)?;
                let root = root.weaken_by(value.extension());
                Ok::<_, Diagnostic>(change.and_then(|change| SomeTerm::let_(copy, &root, &change)))
            })?;
            Ok(inner.and_then(|inner| SomeTerm::let_(value, &operand, &inner)))
        })
    }

    fn update<'g>(
        &mut self,
        operation: OperationId,
        place: Option<SomePlace<Hidden<'g>>>,
        operand: &SomeTerm<Hidden<'g>>,
        span: Span,
    ) -> Checked<'g> {
        let Some(place) = place else { return Ok(None) };
        let prim = self.prim(operation, [place.rep(), operand.rep()].into_iter(), span)?;
        Ok(SomeTerm::update(place, &prim, operand))
    }

    fn part_of<'g>(
        &mut self,
        mut place: Option<SomePlace<Hidden<'g>>>,
        steps: &[PlaceStep],
        scope: &Scope<Hidden<'g>>,
    ) -> Result<Option<SomePlace<Hidden<'g>>>> {
        for step in steps {
            place = match *step {
                PlaceStep::Field(index) => place.and_then(|place| place.field(index)),
                PlaceStep::Element(index) => {
                    let index = self.term(index, scope)?;
                    place.and_then(|place| place.element(&index))
                }
            };
        }
        Ok(place)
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
