//! Constant folding. The evaluator does the work, so a folded value is the one a run would give.

use super::Simplifier;
use crate::kernel::{SomePat, SomeTerm};
use crate::language::CodeValue;
use crate::passes::optimise::graph::{Assignment, Form, Id};
use crate::runtime::{Atom, Contents, Limits, Op, Shape, SomePrim, SomeRep, SomeValue};
use frunk::HNil;
use smallvec::SmallVec;

/// The most parts that a folded constant may have, where 16 bytes of text count as one.
const LARGEST: usize = 64;
/// The same for the partial evaluator, which pays for them from its budget.
const LARGEST_UNFOLDED: usize = 2048;

impl Simplifier<'_> {
    fn constants(&self, ids: &[Id]) -> Option<SmallVec<[&SomeValue; 4]>> {
        ids.iter().map(|id| self.out.graph.constant(*id)).collect()
    }

    /// The result of a primitive without effects, if it has constant operands and does not fault.
    pub(super) fn fold(&mut self, prim: &SomePrim, operands: &[Id]) -> Option<Id> {
        let values = self.constants(operands)?;
        if let Op::Scalar(op) = prim.op() {
            let bits = |value: &SomeValue| value.address().0;
            let bits = op.apply(bits(values.first()?), bits(values.last()?)).ok()?;
            drop(values);
            return Some(self.lit(match prim.result().shape() {
                Shape::Int => SomeValue::new(bits.cast_signed()),
                Shape::Float => SomeValue::new(f64::from_bits(bits)),
                _ => SomeValue::new(bits != 0),
            }));
        }
        if !can_be_constant(prim.result()) || prim.op() == Op::Staging {
            return None;
        }
        let term = SomeTerm::apply(prim, values.into_iter().map(SomeTerm::lit))?;
        self.evaluate(&term)
    }

    /// The result of a function that has persisted into code, on constants, if it gives one within half
    /// of the budget and without any effect.
    pub(super) fn fold_call(&mut self, function: Id, args: &[Id], result: &SomeRep) -> Option<Id> {
        let Form::Prim(prim) = &self.out.graph[function].form else {
            return None;
        };
        if !self.unfolds || !SomeValue::is_persisted(prim) || !can_be_constant(result) {
            return None;
        }
        let call = SomeTerm::apply(prim, [])?
            .call(self.constants(args)?.into_iter().map(SomeTerm::lit))?;
        let limits = Limits::DEFAULT
            .fuel(self.budget / 2)
            .memory(256 * LARGEST_UNFOLDED);
        let program = call.evaluated(&limits).ok()?;
        let (value, spent) = program.in_new_run(|cx| {
            cx.refuses_effects = true;
            (program.run(&[], cx).ok(), limits.fuel - cx.fuel_left())
        });
        self.budget = self.budget.saturating_sub(spent);
        let parts = count_parts(value.as_ref()?, LARGEST_UNFOLDED)?;
        self.budget = self.budget.saturating_sub(parts as u64 / 8);
        value.map(|value| self.lit(value))
    }

    /// What a variable that holds the constant `old` holds after `assignment`.
    pub(super) fn fold_assignment(
        &mut self,
        assignment: &Assignment,
        old: Id,
        operands: &[Id],
    ) -> Option<Id> {
        let (old, effects) = (self.out.graph.constant(old)?, assignment.prim.effects());
        if effects.may_act() || effects.may_loop() || old.rep().contents().has(Contents::NO_ORDER) {
            return None;
        }
        let values = self.constants(operands)?;
        let term = SomePat::bind("", old.rep(), true).open(|pat| {
            let variable = pat.binders().get(0)?;
            let operands: Vec<_> = values.into_iter().map(SomeTerm::lit).collect();
            let body = SomeTerm::seq(&assignment.term(&variable, &operands)?, &variable.term());
            SomeTerm::let_(pat, &SomeTerm::lit(old), &body)
        })?;
        self.evaluate(&term)
    }

    fn evaluate(&mut self, term: &SomeTerm<HNil>) -> Option<Id> {
        let room = match self.unfolds {
            true => self.budget.clamp(LARGEST as u64, LARGEST_UNFOLDED as u64) as usize,
            false => LARGEST,
        };
        let limits = Limits::DEFAULT.fuel(8 * room as u64).memory(256 * room);
        let value = term.value(&limits).ok();
        let parts = value.as_ref().and_then(|it| count_parts(it, room));
        if self.unfolds {
            self.budget = self.budget.saturating_sub(parts.unwrap_or(room) as u64 / 8);
        }
        parts.and(value).map(|value| self.lit(value))
    }
}

/// A function, a cell, code or an opaque value could not be printed or stored as a constant.
fn can_be_constant(rep: &SomeRep) -> bool {
    !rep.contents().has_handles() && !rep.contents().has(Contents::NO_ORDER)
}

/// The size of `value`, unless that is over `most`.
fn count_parts(value: &SomeValue, most: usize) -> Option<usize> {
    let (mut count, mut pending) = (1, vec![value.clone()]);
    while let Some(value) = pending.pop() {
        count += match value.as_atom() {
            Some(Atom::Text(text)) => text.len() / 16,
            _ => value.part_count(),
        };
        if count > most {
            return None;
        }
        pending.extend((0..value.part_count()).filter_map(|index| value.part(index)));
    }
    Some(count)
}
