//! Structs and variants with named fields, in expressions and in patterns.

use welltyped_core::{DataVariant, Style};
use welltyped_syntax::{ExprId, FieldValue, Member, Path, Span};

use super::field::{field_names, position, suggest_field};
use super::overload::Signature;
use super::path::Constructor;
use super::{Checker, Expected};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::resolved::{Form, NodeId, Operation, Pattern};
use crate::suggest::list;

impl Constructor {
    /// Its signature, for a use as `Name(a, b)`.
    pub fn positional(self, span: Span) -> Result<Signature> {
        match self.style {
            Style::Tuple => Ok(self.signature),
            Style::Unit | Style::Named => Err(self.misused(span)),
        }
    }

    /// It is written in another style than its own.
    pub fn misused(&self, span: Span) -> Diagnostic {
        let (has, form) = match self.style {
            Style::Unit => ("no fields", ""),
            Style::Tuple => ("fields in parentheses", "(…)"),
            Style::Named => ("named fields", " { … }"),
        };
        Diagnostic::type_(span, format!("{} has {has}", quoted(&self.name)))
            .with_help(format!("write `{}{form}`", self.name))
    }

    /// The position of each of `members`. Unless `partial`, they must be all the fields.
    pub fn positions<'m>(
        &self,
        members: impl Iterator<Item = &'m Member>,
        partial: bool,
        span: Span,
    ) -> Result<Vec<usize>> {
        let variant: &DataVariant = self.host.ok_or_else(|| self.misused(span))?;
        let (mut given, mut positions) = (vec![None; variant.field_names().len()], Vec::new());
        for member in members {
            let name = member.to_string();
            let Some(index) = position(variant, member) else {
                let message = format!("{} has no field {}", quoted(&self.name), quoted(&name));
                return Err(Diagnostic::type_(member.span(), message)
                    .suggesting(suggest_field(variant, &name)));
            };
            if let Some(first) = given[index].replace(member.span()) {
                let message = format!("the field {} is given twice", quoted(&name));
                return Err(Diagnostic::type_(member.span(), message)
                    .with_remark(first, "first given here"));
            }
            positions.push(index);
        }
        if partial || positions.len() == given.len() {
            return Ok(positions);
        }
        let names = field_names(variant).into_iter().zip(given);
        let missing: Vec<_> = names
            .filter(|(_, given)| given.is_none())
            .map(|(name, _)| name)
            .collect();
        Err(Diagnostic::type_(
            span,
            format!("this {} lacks {}", quoted(&self.name), list(&missing)),
        ))
    }
}

impl Checker<'_> {
    pub(super) fn required_constructor(&mut self, path: &Path) -> Result<Constructor> {
        if let Some(constructor) = self.constructor(path)? {
            return Ok(constructor);
        }
        let name = path.to_string();
        if self.is_type(&name) || self.global(path).is_ok() {
            let message = format!("{} is not a struct or a variant", quoted(&name));
            return Err(Diagnostic::type_(path.span, message));
        }
        Err(self.not_found(path))
    }

    pub(super) fn record(
        &mut self,
        path: &Path,
        fields: &[FieldValue],
        base: Option<ExprId>,
        expected: Expected,
        span: Span,
    ) -> Result<NodeId> {
        let constructor = self.required_constructor(path)?;
        let members = fields.iter().map(|field| &field.member);
        let positions = constructor.positions(members, base.is_some(), path.span)?;
        let Signature {
            operation,
            params,
            result,
        } = constructor.signature;
        self.hint(result, expected)?;

        let mut values = Vec::new();
        for (field, &index) in fields.iter().zip(&positions) {
            values.push(self.check(field.value, params[index].into())?);
        }
        if let Some(base) = base {
            if path.segments.len() > 1 {
                return Err(Diagnostic::type_(
                    self.tree[base].span,
                    "only a struct can take fields from `..`",
                ));
            }
            values.push(self.check(base, result.into())?);
        }

        // The values are computed in the order written, but are passed in the order declared.
        let mut lets = Vec::new();
        let is_plain = |node: &NodeId| {
            let copies = std::iter::successors(Some(*node), |&it| self.program.copied(it));
            let node = copies.last().unwrap_or(*node);
            matches!(
                self.program.nodes[node.0].form,
                Form::Constant(_) | Form::Variable { .. }
            )
        };
        if !(positions.is_sorted() && base.is_none() || values.iter().all(is_plain)) {
            let names = constructor
                .host
                .filter(|it| it.style() == Style::Named)
                .map(DataVariant::field_names);
            for (at, value) in values.iter_mut().enumerate() {
                let name = positions
                    .get(at)
                    .zip(names)
                    .map_or("rest", |(&index, names)| names[index]);
                let var = self.temporary(name, self.type_of(*value), span);
                lets.push((var, std::mem::replace(value, self.read(var, span))));
            }
        }

        let mut operands = Vec::new();
        for (index, &ty) in params.iter().enumerate() {
            operands.push(match positions.iter().position(|&given| given == index) {
                Some(at) => values[at],
                None => self.apply(
                    Operation::Field(index),
                    vec![values[positions.len()]],
                    ty,
                    span,
                ),
            });
        }
        let built = self.node(Form::Apply(operation, operands), result, span);
        Ok(lets.into_iter().rfold(built, |body, (var, value)| {
            self.let_(Pattern::Name(var), value, body)
        }))
    }
}
