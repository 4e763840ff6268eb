//! Decisions that wait until more types are known.

use super::Checker;
use super::field::FieldGoal;
use super::overload::Overload;
use crate::diagnostic::Result;
use crate::types::Ty;

pub(super) enum Goal<'t> {
    Field(FieldGoal<'t>),
    Overload(Overload),
}

pub(super) enum Progress {
    Met,
    /// Nothing will change until one of these unknowns is bound.
    Waits(Vec<Ty>),
}

impl<'t> Checker<'t> {
    /// Meets `goal` now if it can, and otherwise as soon as it can.
    pub(super) fn pursue(&mut self, goal: Goal<'t>) -> Result<()> {
        if let Progress::Waits(unknowns) = self.advance(&goal)? {
            self.goals.push(None);
            self.suspend(self.goals.len() - 1, goal, unknowns);
        }
        self.retry_goals()
    }

    /// Meeting a goal only wakes others, so a long chain of them takes no stack.
    pub(super) fn retry_goals(&mut self) -> Result<()> {
        while let Some(index) = self.types.next_woken() {
            if let Some(goal) = self.goals[index].take()
                && let Progress::Waits(unknowns) = self.advance(&goal)?
            {
                self.suspend(index, goal, unknowns);
            }
        }
        Ok(())
    }

    /// Settles the goals that still wait when the whole program has been seen.
    pub(super) fn finish_goals(&mut self) -> Result<()> {
        for index in 0..self.goals.len() {
            if let Some(Goal::Overload(overload)) = &self.goals[index]
                && let Some(fallback) = overload.fallback()
                && let Some(Goal::Overload(overload)) = self.goals[index].take()
            {
                self.choose(&overload, &fallback)?;
                self.retry_goals()?;
            }
        }
        match self.goals.iter().flatten().next() {
            Some(Goal::Field(field)) => Err(field.undecided()),
            Some(Goal::Overload(overload)) => Err(overload.undecided()),
            None => Ok(()),
        }
    }

    fn advance(&mut self, goal: &Goal<'t>) -> Result<Progress> {
        match goal {
            Goal::Field(field) => self.find_field(field),
            Goal::Overload(overload) => self.resolve(overload),
        }
    }

    fn suspend(&mut self, index: usize, goal: Goal<'t>, unknowns: Vec<Ty>) {
        unknowns
            .into_iter()
            .for_each(|unknown| self.types.wait(unknown, index));
        self.goals[index] = Some(goal);
    }

    /// [`Self::expect`] for use while a goal is being met, when others must not be tried.
    pub(super) fn require(
        &mut self,
        found: Ty,
        expected: Ty,
        span: welltyped_syntax::Span,
    ) -> Result<()> {
        match self.types.unify(found, expected) {
            true => Ok(()),
            false => Err(self.mismatch(found, expected.into(), span)),
        }
    }
}
