//! Laws that hold for every operand, NaN, `-0.0` and `i64::MIN` included.
//!
//! An operand has been written already, so a law that ignores one loses none of its effects.

use super::Simplifier;
use crate::language::op::ScalarOp;
use crate::passes::optimise::graph::{Id, Ids};
use crate::runtime::{Atom, Op, Shape, SomePrim, SomeRep, SomeValue};

impl Simplifier<'_> {
    pub(super) fn identity(&mut self, prim: &SomePrim, operands: &[Id]) -> Option<Id> {
        match (prim.op(), operands) {
            (Op::Scalar(op), &[only]) => self.unary(op, only),
            (Op::Scalar(op), &[left, right]) => self.binary(op, left, right),
            (Op::Replace, &[_, new]) => Some(new),
            (Op::Field(index), &[record]) => self.part(record, index),
            (Op::Index, &[vector, index]) => match self.out.graph.atom(index)? {
                Atom::Int(index) => self.part(vector, usize::try_from(index).ok()?),
                _ => None,
            },
            (Op::Len, &[vector]) => {
                let len = self.length(vector)?;
                Some(self.lit(SomeValue::new(len as i64)))
            }
            (Op::Library, &[first, ..]) if matches!(prim.params()[0].shape(), Shape::Option(_)) => {
                let is_some = self.variant(first)? == 1;
                match prim.name() {
                    "is_some" => Some(self.lit(SomeValue::new(is_some))),
                    "is_none" => Some(self.lit(SomeValue::new(!is_some))),
                    "unwrap" | "unwrap_or" => self.part(first, 0).or(operands.get(1).copied()),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The operation that gave a value, and its operands.
    fn made_by(&self, id: Id) -> Option<(Op, &[Id])> {
        Some((self.out.graph[id].op()?, &self.out.graph[id].operands))
    }

    pub(super) fn variant(&self, id: Id) -> Option<usize> {
        match self.made_by(id) {
            Some((Op::Construct(index), _)) => Some(index),
            _ => self.out.graph.constant(id).map(SomeValue::variant),
        }
    }

    pub(super) fn length(&self, vector: Id) -> Option<usize> {
        match (self.made_by(vector), self.out.graph[vector].rep.shape()) {
            (Some((Op::VecOf, items)), _) => Some(items.len()),
            (_, Shape::Vec(_)) => self.out.graph.constant(vector).map(SomeValue::part_count),
            _ => None,
        }
    }

    /// A field or element of a known value.
    pub(super) fn part(&mut self, id: Id, index: usize) -> Option<Id> {
        if let Some((Op::Construct(_) | Op::VecOf, parts)) = self.made_by(id) {
            return parts.get(index).copied();
        }
        let part = self.out.graph.constant(id)?.part(index)?;
        Some(self.lit(part))
    }

    fn unary(&mut self, op: ScalarOp, operand: Id) -> Option<Id> {
        use ScalarOp::*;
        match (op, self.made_by(operand)) {
            (IntToInt | FloatToFloat, _) => Some(operand),
            (BoolNot | IntNot | WrappingNeg | FloatNeg, Some((inner, &[first])))
                if inner == Op::Scalar(op) =>
            {
                Some(first)
            }
            _ => None,
        }
    }

    fn binary(&mut self, op: ScalarOp, left: Id, right: Id) -> Option<Id> {
        use Atom::{Bool, Float, Int};
        use ScalarOp::*;
        let graph = &self.out.graph;
        let is_neutral = |id: Id, on_right: bool| match (op, graph.atom(id)) {
            (IntAdd | WrappingAdd | SaturatingAdd | IntOr | IntXor, Some(Int(0)))
            | (IntMul | WrappingMul | SaturatingMul, Some(Int(1)))
            | (IntAnd, Some(Int(-1)))
            | (FloatMul, Some(Float(1.0)))
            | (BoolAnd | BoolEq, Some(Bool(true)))
            | (BoolOr | BoolXor | BoolNe, Some(Bool(false))) => true,
            (IntSub | WrappingSub | SaturatingSub | IntShl | IntShr, Some(Int(0)))
            | (IntDiv | IntDivEuclid | IntPow, Some(Int(1)))
            | (FloatDiv, Some(Float(1.0))) => on_right,
            // `-0.0 + 0.0` is `0.0`, so only one zero is neutral for each.
            (FloatAdd, Some(Float(zero @ 0.0))) => zero.is_sign_negative(),
            (FloatSub, Some(Float(zero @ 0.0))) => on_right && zero.is_sign_positive(),
            _ => false,
        };
        let absorbs = |id: Id| {
            matches!(
                (op, graph.atom(id)),
                (IntMul | WrappingMul | SaturatingMul | IntAnd, Some(Int(0)))
                    | (BoolAnd, Some(Bool(false)))
                    | (BoolOr, Some(Bool(true)))
            )
        };
        if is_neutral(right, true) || absorbs(left) {
            return Some(left);
        }
        if is_neutral(left, false) || absorbs(right) {
            return Some(right);
        }
        let constant = match op {
            _ if left != right => return None,
            IntAnd | IntOr | IntMin | IntMax | BoolAnd | BoolOr => return Some(left),
            IntSub | WrappingSub | IntXor => SomeValue::new(0_i64),
            IntEq | IntLe | IntGe | BoolEq => SomeValue::new(true),
            IntNe | IntLt | IntGt | BoolNe | BoolXor => SomeValue::new(false),
            _ => return None,
        };
        Some(self.lit(constant))
    }

    /// `if test { yes } else { no }` without the branch, for values that need no work.
    pub(super) fn choice(&mut self, test: Id, yes: Id, no: Id) -> Option<Id> {
        let truth = |id: Id, assumed: bool| match self.out.graph.atom(id) {
            Some(Atom::Bool(truth)) => Some(truth),
            _ => (id == test).then_some(assumed),
        };
        match (truth(yes, true), truth(no, false)) {
            _ if yes == no => Some(yes),
            (Some(true), Some(false)) => Some(test),
            (Some(false), Some(true)) => {
                let not = SomePrim::builtin("!", &[SomeRep::BOOL])?;
                Some(self.prim(&not, Ids::from_elem(test, 1), None))
            }
            _ => None,
        }
    }
}
