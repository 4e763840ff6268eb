//! Expressions: the dispatch, and the forms that bind nothing.

use welltyped_core::op::Notation;
use welltyped_core::{SomePrim, SomeRep, SomeValue, with_stack};
use welltyped_syntax::{BinaryOp, ExprId, ExprKind, Literal, Span, TypeId};

use super::goal::{CastGoal, Goal, Progress, Usage};
use super::overload::Signature;
use super::{Checker, Expected, Reason};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result};
use crate::resolved::{Form, NodeId, Operation};
use crate::types::{Former, Ty};

impl<'t> Checker<'t> {
    pub(super) fn check(&mut self, id: ExprId, expected: Expected) -> Result<NodeId> {
        let span = self.tree[id].span;
        let node = with_stack(|| self.form(id, expected, span))?;
        let node = self.adapted(id, node, expected);
        self.fit(node, expected, span)
    }

    /// The forms that are given `expected` pass it on to their parts.
    pub(super) fn form(&mut self, id: ExprId, expected: Expected, span: Span) -> Result<NodeId> {
        let tree = self.tree;
        match &tree[id].kind {
            ExprKind::Literal(written) => Ok(self.constant(literal(written), span)),
            ExprKind::Name(ident) => self.name(ident, expected),
            ExprKind::Path(path) => self.path_value(path, expected),
            ExprKind::Tuple(parts) => self.tuple(parts, expected, span),
            ExprKind::Vec(items) => self.vector(items, expected, span),
            ExprKind::VecRepeat { value, count } => self.repeated(*value, *count, expected, span),
            ExprKind::Struct { path, fields, base } => {
                self.record(path, fields, *base, expected, span)
            }
            ExprKind::Unary {
                op,
                op_span,
                operand,
            } => {
                let operand = self.infer(*operand)?;
                self.operator(op.symbol(), Notation::Prefix, vec![operand], *op_span, span)
            }
            ExprKind::Binary { .. } => self.operator_chain(id),
            ExprKind::Assign {
                op,
                op_span,
                place,
                value,
            } => self.assignment(*op, *place, *value, *op_span, span),
            ExprKind::Cast { value, ty, .. } => self.cast(*value, *ty, span),
            ExprKind::Call { callee, arguments } => self.call(*callee, arguments, expected, span),
            ExprKind::MethodCall {
                receiver,
                method,
                arguments,
            } => self.method_call(*receiver, method, arguments, span),
            ExprKind::Field { base, member } => self.field(*base, member, span),
            ExprKind::Index { base, index } => {
                let operands = vec![self.infer_exact(*base)?, self.infer(*index)?];
                self.operator("[]", Notation::Special, operands, span, span)
            }
            ExprKind::Closure {
                params,
                result,
                body,
            } => self.closure(params, *result, *body, expected, span),
            ExprKind::Block(block) => self.block(block, expected, span),
            ExprKind::If {
                condition,
                then,
                otherwise,
            } => self.if_(*condition, *then, *otherwise, expected, span),
            ExprKind::Match {
                scrutinee,
                arms,
                may_miss,
            } => self.match_(*scrutinee, arms, *may_miss, expected, span),
            ExprKind::While { condition, body } => self.while_(*condition, *body, span),
            ExprKind::For {
                pattern,
                iterable,
                body,
            } => self.for_(*pattern, *iterable, *body, span),
            ExprKind::Quote { quoting, body } => self.quote(*quoting, *body, expected, span),
            ExprKind::Splice { code, .. } => self.splice(id, *code, span),
            ExprKind::Hole(hole) => self.hole(hole, span),
            ExprKind::Antiquote(_) => Err(antiquote(span)),
        }
    }

    /// The parts of the expected type if it has this former and arity, and otherwise unknowns.
    pub(super) fn expected_parts(&mut self, expected: Ty, former: Former, arity: usize) -> Vec<Ty> {
        let known = self
            .types
            .parts(expected, former)
            .filter(|parts| parts.len() == arity);
        known.unwrap_or_else(|| self.types.unknowns(arity))
    }

    fn tuple(&mut self, parts: &[ExprId], expected: Expected, span: Span) -> Result<NodeId> {
        let types = self.expected_parts(expected.ty, Former::Tuple, parts.len());
        let each = parts
            .iter()
            .zip(&types)
            .map(|(&part, &ty)| self.check(part, expected.part(ty)));
        let parts = each.collect::<Result<_>>()?;
        let ty = self.types.compound(Former::Tuple, types);
        Ok(self.apply(Operation::Construct(0), parts, ty, span))
    }

    fn vector(&mut self, items: &[ExprId], expected: Expected, span: Span) -> Result<NodeId> {
        let item = self.expected_parts(expected.ty, Former::VEC, 1)[0];
        let (mut expected, mut nodes) = (expected.part(item), Vec::new());
        for &id in items {
            nodes.push(self.branch(id, &mut expected)?);
        }
        let ty = self.types.compound(Former::VEC, [item]);
        Ok(self.apply(Operation::VecOf, nodes, ty, span))
    }

    /// Checks one of several expressions that have one type. The first to decide it is the reason.
    pub(super) fn branch(&mut self, id: ExprId, expected: &mut Expected) -> Result<NodeId> {
        let open = self.types.is_unknown(expected.ty);
        let node = self.check(id, *expected)?;
        if open {
            let last = match &self.tree[id].kind {
                ExprKind::Block(block) => block.result.unwrap_or(id),
                _ => id,
            };
            expected.reason = Some(Reason::Earlier(self.tree[last].span));
        }
        Ok(node)
    }

    fn repeated(
        &mut self,
        value: ExprId,
        count: ExprId,
        expected: Expected,
        span: Span,
    ) -> Result<NodeId> {
        let item = self.expected_parts(expected.ty, Former::VEC, 1)[0];
        let operands = vec![
            self.check(value, expected.part(item))?,
            self.check(count, Ty::INT.into())?,
        ];
        self.operator("[;]", Notation::Special, operands, span, span)
    }

    /// Goes down the left operands in a loop, since a chain is as deep as it is long.
    fn operator_chain(&mut self, mut id: ExprId) -> Result<NodeId> {
        let mut links = Vec::new();
        while let ExprKind::Binary {
            op,
            op_span,
            left,
            right,
        } = self.tree[id].kind
        {
            links.push((op, op_span, left, right, self.tree[id].span));
            id = left;
        }
        let mut chain = self.infer(id)?;
        for (op, op_span, left, right, span) in links.into_iter().rev() {
            chain = if let BinaryOp::And | BinaryOp::Or = op {
                self.fit(chain, Ty::BOOL.into(), self.tree[left].span)?;
                let right = self.check(right, Ty::BOOL.into())?;
                let decided = self.constant(SomeValue::new(op == BinaryOp::Or), op_span);
                let (yes, no) = if op == BinaryOp::Or {
                    (decided, right)
                } else {
                    (right, decided)
                };
                self.node(Form::If(chain, yes, no), Ty::BOOL, span)
            } else {
                let right = self.infer(right)?;
                let operands = self.comparable([chain, right]).into();
                self.operator(op.symbol(), Notation::Infix, operands, op_span, span)?
            };
        }
        Ok(chain)
    }

    fn operator(
        &mut self,
        symbol: &str,
        notation: Notation,
        operands: Vec<NodeId>,
        name_span: Span,
        span: Span,
    ) -> Result<NodeId> {
        let usage = Usage::new(symbol, notation, name_span, span);
        let signature = self.operator_signature(usage, &operands)?;
        Ok(self.applied(signature, operands, span))
    }

    pub(super) fn operator_signature(
        &mut self,
        usage: Usage,
        operands: &[NodeId],
    ) -> Result<Signature> {
        let candidates = self.candidates(&usage.name, usage.notation);
        let params = operands
            .iter()
            .map(|&operand| self.type_of(operand))
            .collect();
        self.overload(usage, candidates, params)
    }

    fn cast(&mut self, value: ExprId, target: TypeId, span: Span) -> Result<NodeId> {
        let (operand, target) = (self.infer(value)?, self.annotation(target)?);
        let symbol = match self.types.root(target) {
            Ty::INT => "as i64",
            Ty::FLOAT => "as f64",
            _ if self.types.is_unknown(target) => {
                let (from, operation) =
                    (self.type_of(operand), self.operation(Operation::Undecided));
                self.add_goal(Goal::Cast(CastGoal {
                    from,
                    target,
                    operation,
                    span,
                }))?;
                return Ok(self.node(Form::Apply(operation, vec![operand]), target, span));
            }
            _ if self.types.unify(self.type_of(operand), target) => {
                return self.retry_goals().map(|()| self.copy(operand));
            }
            _ => {
                let found = self.type_of(operand);
                let (from, to) = (self.types.show(found), self.types.show(target));
                return Err(Diagnostic::type_(
                    span,
                    format!("cannot convert {from} to {to} with `as`"),
                )
                .suggesting(self.conversion(found, target)));
            }
        };
        let node = self.operator(symbol, Notation::Cast, vec![operand], span, span)?;
        self.fit(node, target.into(), span)
    }

    /// Decides `value as _` once the types are known, or when `forced` to take them as equal.
    pub(super) fn find_cast(&mut self, goal: &CastGoal, forced: bool) -> Result<Progress> {
        let (from, target) = (self.types.root(goal.from), self.types.root(goal.target));
        let mut may_be_number =
            |ty| matches!(ty, Ty::INT | Ty::FLOAT | Ty::BOOL) || self.types.is_unknown(ty);
        let may_convert = from != target && may_be_number(from) && may_be_number(target);
        let unknowns = [from, target]
            .into_iter()
            .filter(|&it| self.types.is_unknown(it));
        let unknowns: Vec<_> = unknowns.collect();
        if may_convert && !unknowns.is_empty() && !forced {
            return Ok(Progress::Waits(unknowns));
        }
        let operand = match from {
            Ty::INT => SomeRep::INT,
            Ty::FLOAT => SomeRep::FLOAT,
            _ => SomeRep::BOOL,
        };
        let name = format!("as {}", self.types.show(target).trim_matches('`'));
        let prim =
            SomePrim::builtin(&name, &[operand]).filter(|_| may_convert && unknowns.is_empty());
        if prim.is_none() {
            self.require(from, target.into(), goal.span)?;
        }
        self.program.operations[goal.operation.0] = prim.map_or(Operation::Copy, Operation::Prim);
        Ok(Progress::Met)
    }
}

pub(super) fn literal(written: &Literal) -> SomeValue {
    match written {
        Literal::Int(value) => SomeValue::new(*value),
        Literal::Float(value) => SomeValue::new(*value),
        Literal::Bool(value) => SomeValue::new(*value),
        Literal::Str(value) => SomeValue::new(value.clone()),
    }
}

pub(super) fn antiquote(span: Span) -> Diagnostic {
    Diagnostic::new(DiagnosticKind::Syntax, span, "`#` stands only in `term!`")
}
