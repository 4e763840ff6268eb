//! Choosing among the primitives that share a name or symbol.
//!
//! The candidates whose parameters could still fit the operands remain. If there are several, so
//! do those whose result could fit. One left is taken, even if some operand's type is unknown:
//! in `x * 2`, `x` can only be an `i64`. A host function that fits as the types stand hides a
//! built-in one.
//!
//! A built-in that was added after the first release is a candidate only if no other fits. So it
//! cannot make an older program ambiguous, or take over a call of the host's function.

use welltyped_core::SomePrim;
use welltyped_core::op::{Notation, Op};

use super::Checker;
use super::goal::{Goal, Overload, Progress, Usage};
use crate::builtins::{self, PARAMETER, is_builtin};
use crate::diagnostic::Result;
use crate::resolved::{Operation, OperationId};
use crate::types::Ty;

/// The types of an operation, which may not have been chosen yet.
pub(super) struct Signature {
    pub operation: OperationId,
    pub params: Vec<Ty>,
    pub result: Ty,
}

impl Checker<'_> {
    /// The host's primitives that are written as `usage` is, and then the built-in ones.
    pub(super) fn candidates(&self, name: &str, notation: Notation) -> Vec<SomePrim> {
        let written_so = |prim: &&SomePrim| match notation {
            Notation::Method => is_method(prim),
            Notation::Special | Notation::Cast => true,
            _ => prim.notation() == notation,
        };
        let all = self
            .library
            .functions_named(name)
            .iter()
            .chain(builtins::named(name));
        all.filter(written_so).cloned().collect()
    }

    /// The signature of whichever candidate turns out to fit `params`.
    pub(super) fn overload(
        &mut self,
        usage: Usage,
        candidates: Vec<SomePrim>,
        params: Vec<Ty>,
    ) -> Result<Signature> {
        let (result, operation) = (self.types.unknown(), self.operation(Operation::Undecided));
        let signature = Signature {
            operation,
            params: params.clone(),
            result,
        };
        self.add_goal(Goal::Overload(Overload {
            usage,
            candidates,
            params,
            result,
            operation,
        }))?;
        Ok(signature)
    }

    pub(super) fn resolve(&mut self, goal: &Overload) -> Result<Progress> {
        let first_fresh = self.types.next();
        let mut applicable = Vec::new();
        for prim in &goal.candidates {
            if prim.params().len() != goal.params.len() {
                continue;
            }
            let (params, result, _) = self.instantiate(prim);
            let pairs: Vec<_> = params
                .into_iter()
                .zip(goal.params.iter().copied())
                .collect();
            let Some(bound) = self.types.try_unify(pairs.clone()) else {
                continue;
            };
            if prim.op() == Op::Host && bound.is_empty() {
                return self.choose(goal, prim).map(|()| Progress::Met);
            }
            applicable.push((prim, [pairs, vec![(result, goal.result)]].concat()));
        }
        if !applicable.iter().all(|it| it.0.is_addition()) {
            applicable.retain(|it| !it.0.is_addition());
        }
        let Some(&(first, _)) = applicable.first() else {
            return Err(self.no_candidate(goal));
        };
        let (mut remaining, mut unknowns) = (Vec::new(), Vec::new());
        if applicable.len() > 1 {
            for (prim, pairs) in applicable {
                if let Some(bound) = self.types.try_unify(pairs) {
                    remaining.push(prim);
                    unknowns.extend(bound.into_iter().filter(|&ty| ty < first_fresh));
                }
            }
        }
        if remaining.len() > 1 {
            unknowns.sort_unstable();
            unknowns.dedup();
            return Ok(Progress::Waits(unknowns));
        }
        self.choose(goal, remaining.first().unwrap_or(&first))
            .map(|()| Progress::Met)
    }

    pub(super) fn choose(&mut self, goal: &Overload, prim: &SomePrim) -> Result<()> {
        let (params, result, generic) = self.instantiate(prim);
        self.program.operations[goal.operation.0] = match generic {
            true => Operation::Generic(prim.clone()),
            false => Operation::Prim(prim.clone()),
        };
        for (&operand, param) in goal.params.iter().zip(params) {
            self.require(operand, param.into(), goal.usage.span)?;
        }
        self.require(result, goal.result.into(), goal.usage.span)
    }

    /// The parameters and result of one use of `prim`, and whether it is generic.
    pub(super) fn instantiate(&mut self, prim: &SomePrim) -> (Vec<Ty>, Ty, bool) {
        let mut argument = None;
        let mut import = |rep| match is_builtin(prim) {
            true => self.types.instantiate(rep, &PARAMETER, &mut argument),
            false => self.types.import(rep),
        };
        let params = prim.params().iter().map(&mut import).collect();
        let result = match prim.notation() {
            Notation::Mutator => Ty::UNIT,
            _ => import(prim.result()),
        };
        (params, result, argument.is_some())
    }

    pub(super) fn accepts_receiver(&mut self, prim: &SomePrim, receiver: Ty) -> bool {
        let (params, ..) = self.instantiate(prim);
        (params.first())
            .is_some_and(|&first| self.types.try_unify(vec![(first, receiver)]).is_some())
    }

    /// The names of the methods that a `receiver` has.
    pub(super) fn methods_of(&mut self, receiver: Ty) -> Vec<String> {
        let host = self.library.functions();
        let methods = host.chain(builtins::all()).filter(|prim| is_method(prim));
        let own = methods.filter(|prim| self.accepts_receiver(prim, receiver));
        let mut names: Vec<_> = own.map(|prim| prim.name().to_owned()).collect();
        names.dedup();
        names
    }
}

fn is_method(prim: &SomePrim) -> bool {
    matches!(prim.notation(), Notation::Method | Notation::Mutator)
}
