//! Typed patterns.

use welltyped_core::{Atom, HNil, Shape, SomePat, SomeRep, SomeValue, Style, pat, with_stack};
use welltyped_syntax::{Choice, Ident, PatId, Span, matched_range};

use super::Elaborator;
use crate::diagnostic::{Diagnostic, Result};
use crate::resolved::{Pattern, PatternForm, VarId};

/// How much copied text counts as one node.
const NODE_BYTES: usize = 64;

impl Elaborator<'_> {
    /// The pattern, and the variables that it binds, in order.
    pub(super) fn pattern(
        &mut self,
        pattern: &Pattern,
        choice: &Choice,
        span: Span,
    ) -> Result<(SomePat, Vec<VarId>)> {
        let mut vars = Vec::new();
        let pat = match pattern {
            Pattern::Written(id) => self.written(*id, choice, &mut vars)?,
            Pattern::Wild(ty) => SomePat::wild(&self.rep(*ty, span)?),
            Pattern::Name(var) => self.name(*var, &mut vars)?,
            Pattern::Names(names) => {
                let parts = names.iter().map(|&var| self.name(var, &mut vars));
                let parts = parts.collect::<Result<Vec<_>>>()?;
                let rep = SomeRep::tuple(parts.iter().map(|part| part.rep().clone()));
                SomePat::variant(&rep, 0, parts).ok_or_else(|| Diagnostic::internal(span))?
            }
        };
        Ok((pat, vars))
    }

    pub(super) fn name(&mut self, var: VarId, vars: &mut Vec<VarId>) -> Result<SomePat> {
        let variable = &self.program.variables[var.0];
        self.spend(variable.name.len() / NODE_BYTES, variable.span)?;
        vars.push(var);
        Ok(SomePat::bind(
            Ident::stem(variable.name),
            &self.rep(variable.ty, variable.span)?,
            variable.mutable,
        ))
    }

    fn written(&mut self, id: PatId, choice: &Choice, vars: &mut Vec<VarId>) -> Result<SomePat> {
        let (id, program) = (choice.resolve(id), self.program);
        let ((ty, meaning), span) = (&program.patterns[id.index()], program.tree[id].span);
        let rep = self.rep(*ty, span)?;
        self.spend(1, span)?;
        let pat = with_stack(|| {
            Ok::<_, Diagnostic>(match meaning {
                PatternForm::Wild => Some(SomePat::wild(&rep)),
                PatternForm::Bind(var, None) => {
                    check_not_variant(program.variables[var.0].name, &rep, span)?;
                    Some(self.name(*var, vars)?)
                }
                PatternForm::Bind(var, Some(inner)) => self
                    .name(*var, vars)?
                    .and(&self.written(*inner, choice, vars)?),
                PatternForm::Value(_) | PatternForm::Const(_) => {
                    let value = self.value_of(id)?;
                    Some(self.equal_to(&value, span)?)
                }
                &PatternForm::Range(start, end, inclusive) => {
                    let range = matched_range(start, end, inclusive, |id| self.integer(id))?;
                    let range =
                        range.ok_or_else(|| Diagnostic::pattern(span, "this range is empty"))?;
                    Some(pat::range::<HNil>(range).into())
                }
                PatternForm::Variant(index, written) => {
                    let mut fields = Vec::new();
                    for (field, rep) in written
                        .iter()
                        .zip(rep.variant_fields(*index).unwrap_or_default())
                    {
                        fields.push(match field {
                            Some(field) => self.written(*field, choice, vars)?,
                            None => self.spend(1, span).map(|()| SomePat::wild(rep))?,
                        });
                    }
                    SomePat::variant(&rep, *index, fields)
                }
                PatternForm::Code(quote) => self.code_pattern(*quote, &rep, span, vars)?,
                PatternForm::Failed => Some(SomePat::failed()),
                PatternForm::Or(alternatives) => {
                    let (before, mut sides) = (vars.len(), Vec::new());
                    for &alternative in alternatives {
                        vars.truncate(before);
                        sides.push(self.written(alternative, choice, vars)?);
                    }
                    let last = sides.pop();
                    last.and_then(|last| sides.iter().try_rfold(last, |rest, side| side.or(&rest)))
                }
            })
        })?;
        pat.ok_or_else(|| Diagnostic::internal(span))
    }

    fn value_of(&mut self, id: PatId) -> Result<SomeValue> {
        let span = self.program.tree[id].span;
        match &self.program.patterns[id.index()].1 {
            PatternForm::Value(value) => Ok(value.clone()),
            PatternForm::Const(var) => self.constant(*var, span),
            _ => Err(Diagnostic::internal(span)),
        }
    }

    fn integer(&mut self, id: PatId) -> Result<i64> {
        match self.value_of(id)?.as_atom() {
            Some(Atom::Int(value)) => Ok(value),
            _ => Err(Diagnostic::internal(self.program.tree[id].span)),
        }
    }

    /// The pattern that matches `value` alone.
    fn equal_to(&mut self, value: &SomeValue, span: Span) -> Result<SomePat> {
        self.spend(1, span)?;
        Ok(match value.as_atom() {
            Some(Atom::Int(int)) => pat::int::<HNil>(int).into(),
            Some(Atom::Float(float)) => pat::float::<HNil>(float).into(),
            Some(Atom::Bool(truth)) => pat::boolean::<HNil>(truth).into(),
            Some(Atom::Text(text)) => {
                self.spend(text.len() / NODE_BYTES, span)?;
                pat::text::<HNil>(text).into()
            }
            _ if value.rep().variant_count() > 0 => {
                let parts = (0..value.part_count()).filter_map(|index| value.part(index));
                let parts = with_stack(|| {
                    parts
                        .map(|part| self.equal_to(&part, span))
                        .collect::<Result<Vec<_>>>()
                })?;
                SomePat::variant(value.rep(), value.variant(), parts)
                    .ok_or_else(|| Diagnostic::internal(span))?
            }
            _ => {
                let message = format!("a pattern cannot match a constant `{:.100}`", value.rep());
                return Err(Diagnostic::pattern(span, message).with_help("compare it in a guard"));
            }
        })
    }
}

/// `Gold => …` would match every tier, and call it `Gold`.
fn check_not_variant(name: &str, rep: &SomeRep, span: Span) -> Result<()> {
    if let Shape::Data(data) = rep.shape()
        && !data.is_struct()
        && data
            .variants()
            .iter()
            .any(|it| it.name() == name && it.style() == Style::Unit)
    {
        let message = format!(
            "`{name}` here is a new variable, which matches every `{}`",
            data.name()
        );
        return Err(Diagnostic::pattern(span, message)
            .with_help(format!("did you mean `{}::{name}`?", data.name())));
    }
    Ok(())
}
