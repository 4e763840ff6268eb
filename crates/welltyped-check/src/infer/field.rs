//! `value.field` and `value.0`.

use welltyped_core::{DataVariant, Shape, Style};
use welltyped_syntax::{ExprId, Member, Span};

use super::Checker;
use super::goal::{FieldGoal, Goal, Progress};
use crate::diagnostic::{Diagnostic, Result, counted, quoted};
use crate::resolved::{Form, NodeId, Operation};
use crate::suggest::nearest_or_all;
use crate::types::{Former, Head};

impl<'t> Checker<'t> {
    pub(super) fn field(&mut self, base: ExprId, member: &'t Member, span: Span) -> Result<NodeId> {
        let base = self.infer_exact(base)?;
        let (result, operation) = (self.types.unknown(), self.operation(Operation::Undecided));
        let owner = self.type_of(base);
        self.add_goal(Goal::Field(FieldGoal {
            owner,
            member,
            result,
            operation,
            span,
        }))?;
        Ok(self.node(Form::Apply(operation, vec![base]), result, span))
    }

    pub(super) fn find_field(&mut self, goal: &FieldGoal<'t>) -> Result<Progress> {
        let found = match (self.types.head(goal.owner), goal.member) {
            (Head::Unknown, _) => return Ok(Progress::Waits(vec![goal.owner])),
            (Head::Compound(Former::Tuple, parts), &Member::Position(index, _)) => {
                parts.get(index).map(|&ty| (index, ty))
            }
            (Head::Atom(rep), member) => match (rep.shape(), rep.fields()) {
                (Shape::Data(data), Some(fields)) => position(&data.variants()[0], member)
                    .map(|index| (index, fields[index].clone()))
                    .map(|(index, rep)| (index, self.types.import(&rep))),
                _ => None,
            },
            _ => None,
        };
        let (index, ty) = found.ok_or_else(|| self.no_field(goal))?;
        self.program.operations[goal.operation.0] = Operation::Field(index);
        self.require(ty, goal.result.into(), goal.span)
            .map(|()| Progress::Met)
    }

    fn no_field(&mut self, goal: &FieldGoal<'t>) -> Diagnostic {
        let name = goal.member.to_string();
        let help = match self.types.head(goal.owner) {
            Head::Compound(Former::Tuple, parts) if !parts.is_empty() => Some(format!(
                "it has {}, counted from `.0`",
                counted(parts.len(), "field")
            )),
            Head::Compound(Former::OPTION, _) => {
                Some("take the value out first, with `match` or `if let`".to_owned())
            }
            Head::Atom(rep) => match rep.shape() {
                Shape::Data(data) if data.is_struct() => suggest_field(&data.variants()[0], &name),
                Shape::Data(data) if !data.is_opaque() => {
                    Some("take an enum apart with `match`".to_owned())
                }
                _ => None,
            },
            _ => None,
        };
        let is_method = self.methods_of(goal.owner).contains(&name);
        let message = format!(
            "{} has no field {}",
            self.types.show(goal.owner),
            quoted(&name)
        );
        Diagnostic::type_(goal.member.span(), message)
            .suggesting(help)
            .suggesting(is_method.then(|| format!("it is a method: write `.{name}()`")))
    }
}

/// Which of the variant's fields `member` is.
pub(super) fn position(variant: &DataVariant, member: &Member) -> Option<usize> {
    let names = variant.field_names();
    match (variant.style(), member) {
        (Style::Named, Member::Named(ident)) => names.iter().position(|name| *name == ident.name),
        (Style::Tuple, &Member::Position(index, _)) => (index < names.len()).then_some(index),
        _ => None,
    }
}

pub(super) fn field_names(variant: &DataVariant) -> Vec<String> {
    let names = variant.field_names().iter().enumerate();
    let name = |(index, name): (usize, &&str)| match variant.style() {
        Style::Named => (*name).to_owned(),
        Style::Tuple | Style::Unit => index.to_string(),
    };
    names.map(name).collect()
}

pub(super) fn suggest_field(variant: &DataVariant, name: &str) -> Option<String> {
    nearest_or_all(name, "it has", &field_names(variant))
}
