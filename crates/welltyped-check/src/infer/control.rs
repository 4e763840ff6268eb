//! Branches and loops.

use welltyped_core::SomeValue;
use welltyped_syntax::{self as syntax, Choice, Condition, ExprId, Iterable, PatId, Span};

use super::{Checker, Expected, Reason};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolved::{Arm, Form, Items, NodeId, Pattern};
use crate::types::{Former, Ty};

impl Checker<'_> {
    pub(super) fn if_(
        &mut self,
        condition: Condition,
        then: ExprId,
        otherwise: Option<ExprId>,
        mut expected: Expected,
        span: Span,
    ) -> Result<NodeId> {
        if otherwise.is_none() {
            expected = Expected::because(Ty::UNIT, Reason::NoElse);
        }
        let subject = self.condition(condition)?;
        let (choices, yes) = self.scoped(|checker| {
            let choices = checker.bind_condition(condition, subject)?;
            Ok((choices, checker.branch(then, &mut expected)?))
        })?;
        let no = match otherwise {
            Some(otherwise) => self.check(otherwise, expected)?,
            None => self.unit(span),
        };
        let form = match condition.pattern {
            Some(pattern) => self.two_arms(subject, pattern, choices, yes, no),
            None => Form::If(subject, yes, no),
        };
        Ok(self.node(form, expected.ty, span))
    }

    fn condition(&mut self, condition: Condition) -> Result<NodeId> {
        if condition.pattern.is_some() {
            return self.infer(condition.value);
        }
        let written = &self.tree[condition.value];
        if let syntax::ExprKind::Assign {
            op: None, op_span, ..
        } = written.kind
        {
            return Err(
                Diagnostic::type_(op_span, "expected `bool`, found an assignment")
                    .with_help("compare with `==`"),
            );
        }
        self.check(condition.value, Ty::BOOL.into())
    }

    fn bind_condition(&mut self, condition: Condition, subject: NodeId) -> Result<Vec<Choice>> {
        match condition.pattern {
            Some(pattern) => self.bind_arm(pattern, subject, false),
            None => Ok(Vec::new()),
        }
    }

    /// `match subject { pattern => yes, _ => no }`.
    fn two_arms(
        &self,
        subject: NodeId,
        pattern: PatId,
        choices: Vec<Choice>,
        yes: NodeId,
        no: NodeId,
    ) -> Form {
        let wild = Pattern::Wild(self.type_of(subject));
        let arms = vec![
            Arm::unguarded(Pattern::Written(pattern), choices, yes),
            Arm::unguarded(wild, vec![Choice::default()], no),
        ];
        Form::Match(subject, arms, false)
    }

    pub(super) fn match_(
        &mut self,
        scrutinee: ExprId,
        written: &[syntax::Arm],
        may_miss: bool,
        mut expected: Expected,
        span: Span,
    ) -> Result<NodeId> {
        let (subject, mut arms) = (self.infer(scrutinee)?, Vec::new());
        for arm in written {
            arms.push(self.scoped(|checker| {
                let choices = checker.bind_arm(arm.pattern, subject, arm.guard.is_some())?;
                let guard = arm
                    .guard
                    .map(|guard| checker.check(guard, Ty::BOOL.into()))
                    .transpose()?;
                let body = checker.branch(arm.body, &mut expected)?;
                Ok(Arm {
                    pattern: Pattern::Written(arm.pattern),
                    choices,
                    guard,
                    body,
                })
            })?);
        }
        Ok(self.node(Form::Match(subject, arms, may_miss), expected.ty, span))
    }

    /// `while let` does its work in the condition, which says whether the pattern matched.
    pub(super) fn while_(
        &mut self,
        condition: Condition,
        body: ExprId,
        span: Span,
    ) -> Result<NodeId> {
        let subject = self.condition(condition)?;
        let (choices, body) = self.scoped(|checker| {
            let choices = checker.bind_condition(condition, subject)?;
            Ok((choices, checker.check(body, Ty::UNIT.into())?))
        })?;
        let Some(pattern) = condition.pattern else {
            return Ok(self.node(Form::While(subject, body), Ty::UNIT, span));
        };
        let [yes, no] = [true, false].map(|matched| self.constant(SomeValue::new(matched), span));
        let yes = self.let_(Pattern::Wild(Ty::UNIT), body, yes);
        let test = self.two_arms(subject, pattern, choices, yes, no);
        let form = Form::While(self.node(test, Ty::BOOL, span), self.unit(span));
        Ok(self.node(form, Ty::UNIT, span))
    }

    pub(super) fn for_(
        &mut self,
        pattern: PatId,
        iterable: Iterable,
        body: ExprId,
        span: Span,
    ) -> Result<NodeId> {
        let (items, item) = match iterable {
            Iterable::Range {
                start,
                end,
                inclusive,
                ..
            } => {
                let start = self.check(start, Ty::INT.into())?;
                let end = self.check(end, Ty::INT.into())?;
                (Items::Range(start, end, inclusive), Ty::INT)
            }
            Iterable::Value(value) => {
                let (vector, item) = (self.infer(value)?, self.types.unknown());
                let (found, wanted) = (
                    self.type_of(vector),
                    self.types.compound(Former::VEC, [item]),
                );
                if !self.types.unify(found, wanted) {
                    let message = format!(
                        "`for` runs over a range or a `Vec`, not {}",
                        self.types.show(found)
                    );
                    return Err(Diagnostic::type_(self.tree[value].span, message));
                }
                self.retry_goals()?;
                (Items::Elements(vector), item)
            }
        };
        let (pattern, body) = self.scoped(|checker| {
            let binding = checker.bind(pattern, item.into())?;
            let body = checker.check(body, Ty::UNIT.into())?;
            Ok(checker.around(binding, body))
        })?;
        Ok(self.node(Form::For(pattern, items, body), Ty::UNIT, span))
    }
}
