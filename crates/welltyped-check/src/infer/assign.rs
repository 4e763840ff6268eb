//! Assignments. Whether the target can be assigned is checked during elaboration, since only the
//! type of its receiver tells whether a method changes it.

use welltyped_core::op::Notation;
use welltyped_syntax::{BinaryOp, ExprId, Span};

use super::Checker;
use super::goal::Usage;
use crate::diagnostic::Result;
use crate::resolved::{Form, NodeId};
use crate::types::Ty;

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
        let (usage, operand) = match op {
            Some(op) => (
                Usage::new(op.symbol(), Notation::Infix, name_span, span),
                self.infer(value)?,
            ),
            None => (
                Usage::new("=", Notation::Special, span, span),
                self.check(value, self.type_of(target).into())?,
            ),
        };
        let signature = self.operator_signature(usage, &[target, operand])?;
        self.expect(signature.result, self.type_of(target).into(), span)?;
        Ok(self.node(
            Form::Assign(signature.operation, target, operand),
            Ty::UNIT,
            span,
        ))
    }
}
