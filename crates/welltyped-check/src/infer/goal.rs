//! Decisions that wait until more types are known.

use welltyped_core::SomePrim;
use welltyped_core::op::Notation;
use welltyped_syntax::{Member, Span};

use super::Checker;
use super::mismatch::undecided;
use crate::builtins;
use crate::diagnostic::{Result, quoted};
use crate::resolved::OperationId;
use crate::types::Ty;

pub(super) enum Goal<'t> {
    Field(FieldGoal<'t>),
    Overload(Overload),
    Cast(CastGoal),
}

/// What `value as _` converts to.
pub(super) struct CastGoal {
    pub from: Ty,
    pub target: Ty,
    pub operation: OperationId,
    pub span: Span,
}

/// One use of a name or symbol.
pub(super) struct Usage {
    pub name: String,
    pub notation: Notation,
    /// The name or symbol.
    pub name_span: Span,
    /// The whole expression.
    pub span: Span,
}

impl Usage {
    pub fn new(name: &str, notation: Notation, name_span: Span, span: Span) -> Self {
        Usage {
            name: name.to_owned(),
            notation,
            name_span,
            span,
        }
    }
}

/// Which of the `candidates` a use means.
pub(super) struct Overload {
    pub usage: Usage,
    pub candidates: Vec<SomePrim>,
    pub params: Vec<Ty>,
    pub result: Ty,
    pub operation: OperationId,
}

/// Which field of `owner` a name or position means.
pub(super) struct FieldGoal<'t> {
    pub owner: Ty,
    pub member: &'t Member,
    pub result: Ty,
    pub operation: OperationId,
    pub span: Span,
}

pub(super) enum Progress {
    Met,
    /// Nothing will change until one of these unknowns is bound.
    Waits(Vec<Ty>),
}

impl<'t> Checker<'t> {
    /// Meets `goal` now if it can, and otherwise as soon as it can.
    pub(super) fn add_goal(&mut self, goal: Goal<'t>) -> Result<()> {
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

    /// A cast whose target nothing has decided converts nothing.
    pub(super) fn finish_casts(&mut self) -> Result<()> {
        // The type of a free name may still decide one.
        if self.types.has_code()
            && self
                .goals
                .iter()
                .flatten()
                .any(|it| matches!(it, Goal::Cast(_)))
        {
            self.settle()?;
        }
        for index in 0..self.goals.len() {
            if let Some(Goal::Cast(cast)) =
                self.goals[index].take_if(|it| matches!(it, Goal::Cast(_)))
            {
                self.find_cast(&cast, true)?;
                self.retry_goals()?;
            }
        }
        Ok(())
    }

    /// Settles the goals that still wait when the whole program has been seen.
    pub(super) fn finish_goals(&mut self) -> Result<()> {
        for index in 0..self.goals.len() {
            // If nothing decides, a built-in for any type will do, and that type is then `()`.
            if let Some(Goal::Overload(overload)) = &self.goals[index]
                && let Some(fallback) = overload
                    .candidates
                    .iter()
                    .find(builtins::takes_any_type)
                    .cloned()
                && let Some(Goal::Overload(overload)) = self.goals[index].take()
            {
                self.choose(&overload, &fallback)?;
                self.retry_goals()?;
            }
        }
        match self.goals.iter().flatten().next() {
            Some(Goal::Field(FieldGoal { member, .. })) => {
                let what = format!("the field {}", quoted(&member.to_string()));
                Err(undecided(member.span(), &what))
            }
            Some(Goal::Overload(Overload { usage, .. })) => {
                Err(undecided(usage.name_span, &quoted(&usage.name)))
            }
            Some(Goal::Cast(_)) | None => Ok(()),
        }
    }

    fn advance(&mut self, goal: &Goal<'t>) -> Result<Progress> {
        match goal {
            Goal::Field(field) => self.find_field(field),
            Goal::Cast(cast) => self.find_cast(cast, false),
            Goal::Overload(overload) => self.resolve(overload),
        }
    }

    fn suspend(&mut self, index: usize, goal: Goal<'t>, unknowns: Vec<Ty>) {
        unknowns
            .into_iter()
            .for_each(|unknown| self.types.wait(unknown, index));
        self.goals[index] = Some(goal);
    }
}
