//! Primitives, and the sharing of those that have been computed already.

use super::Simplifier;
use crate::language::op::ScalarOp;
use crate::passes::optimise::graph::{BlockId, Id, Ids, Instr};
use crate::runtime::{Op, SomePrim, SomeRep, SomeValue};
use crate::support::Location;
use rustc_hash::FxHashMap;
use std::collections::HashMap;

#[derive(Default)]
pub(super) struct ValueNumbering {
    /// Untrusted text chooses these keys, so they get the standard hasher.
    constants: HashMap<(SomeRep, (u64, usize)), Id>,
    computed: FxHashMap<(Operation, Ids), Id>,
    /// The first block of the function being written. Sharing with another would add a capture.
    pub function: BlockId,
}

#[derive(PartialEq, Eq, Hash)]
enum Operation {
    Scalar(ScalarOp),
    Other(SomePrim),
}

impl Simplifier<'_> {
    /// Equal scalars get one id.
    pub(super) fn lit(&mut self, value: SomeValue) -> Id {
        if *value.rep() == SomeRep::UNIT {
            return Id::UNIT;
        }
        let key = (value.rep().clone(), value.address());
        let entry = self.values.constants.entry(key);
        *entry.or_insert_with(|| self.out.graph.push(Instr::lit(value)))
    }

    #[inline(never)]
    pub(super) fn prim(&mut self, prim: &SomePrim, operands: Ids, at: Option<&Location>) -> Id {
        let effects = prim.effects();
        if effects.may_act() || effects.may_loop() {
            return self.out.emit(Instr::prim(prim, operands).at(at));
        }
        let simpler = self.identity(prim, &operands);
        if let Some(simpler) = simpler.or_else(|| self.fold(prim, &operands)) {
            return simpler;
        }
        // Equal quotes can still print differently, since each has its own names.
        if !self.shares || self.out.must_not_be_shared(prim.result()) || prim.op() == Op::Staging {
            return self.out.emit(Instr::prim(prim, operands).at(at));
        }
        let mut key = match prim.op() {
            Op::Scalar(op) => (Operation::Scalar(op), operands.clone()),
            _ => (Operation::Other(prim.clone()), operands.clone()),
        };
        if commutes(prim.op()) {
            key.1.sort_unstable();
        }
        // If the earlier one had faulted, this point would not be reached.
        if let Some(&earlier) = self.values.computed.get(&key)
            && self.out.graph[earlier].home >= self.values.function
            && (self.out.is_available(earlier) || (is_cheap(prim.op()) && self.out.hoist(earlier)))
        {
            return earlier;
        }
        let at = at.filter(|_| effects.may_fault() || !matches!(prim.op(), Op::Scalar(_)));
        let id = self.out.emit(Instr::prim(prim, operands).at(at));
        self.values.computed.insert(key, id);
        id
    }
}

fn commutes(op: Op) -> bool {
    use ScalarOp::*;
    matches!(
        op,
        Op::Scalar(IntAdd | IntMul | IntAnd | IntOr | IntXor | IntEq | IntNe | FloatAdd | FloatMul)
    )
}

/// Whether it cannot fault, and costs so little that it may run where it is not needed.
/// A comparison is better left beside its branch.
fn is_cheap(op: Op) -> bool {
    use ScalarOp::*;
    matches!(
        op,
        Op::Scalar(
            FloatAdd
                | FloatSub
                | FloatMul
                | FloatDiv
                | FloatNeg
                | FloatAbs
                | IntToFloat
                | IntAnd
                | IntOr
                | IntXor
                | WrappingAdd
                | WrappingSub
                | WrappingMul
        )
    )
}
