//! Assignments. Whether the target can be assigned is checked during elaboration, since only the
//! type of its receiver tells whether a method changes it.

use welltyped_core::op::Notation;
use welltyped_core::with_stack;
use welltyped_syntax::{BinaryOp, ExprId, ExprKind, Span};

use super::Checker;
use super::goal::Usage;
use crate::diagnostic::Result;
use crate::resolved::{Form, NodeId, Pattern};
use crate::types::{Former, Ty};

impl Checker<'_> {
    pub(super) fn assignment(
        &mut self,
        op: Option<BinaryOp>,
        place: ExprId,
        value: ExprId,
        name_span: Span,
        span: Span,
    ) -> Result<NodeId> {
        let target = self.infer_exact(place)?;
        let Some(op) = op else {
            let value = self.check(value, self.type_of(target).into())?;
            return self.store(place, target, value, span);
        };
        let operand = self.infer(value)?;
        let usage = Usage::new(op.symbol(), Notation::Infix, name_span, span);
        self.update(usage, target, operand)
    }

    fn update(&mut self, usage: Usage, target: NodeId, operand: NodeId) -> Result<NodeId> {
        let span = usage.span;
        let signature = self.operator_signature(usage, &[target, operand])?;
        self.expect(signature.result, self.type_of(target).into(), span)?;
        Ok(self.node(
            Form::Assign(signature.operation, target, operand),
            Ty::UNIT,
            span,
        ))
    }

    /// `(a, b) = value` takes the value apart, and then assigns from left to right.
    fn store(
        &mut self,
        place: ExprId,
        target: NodeId,
        value: NodeId,
        span: Span,
    ) -> Result<NodeId> {
        let (tree, target) = (self.tree, self.unwidened(target));
        let (ExprKind::Tuple(places), Form::Apply(_, targets)) =
            (&tree[place].kind, &self.program.nodes[target.0].form)
        else {
            let usage = Usage::new("=", Notation::Special, span, span);
            return self.update(usage, target, value);
        };
        let targets = targets.clone();
        let types = self.expected_parts(self.type_of(target), Former::Tuple, targets.len());
        let parts: Vec<_> = types
            .iter()
            .map(|&ty| self.temporary("part", ty, span))
            .collect();
        let mut rest = self.unit(span);
        for ((&place, &target), &part) in places.iter().zip(&targets).zip(&parts).rev() {
            let part = self.read(part, span);
            let stored = with_stack(|| self.store(place, target, part, span))?;
            rest = self.let_(Pattern::Wild(Ty::UNIT), stored, rest);
        }
        Ok(self.let_(Pattern::Names(parts), value, rest))
    }
}
