//! The types and meanings of patterns.

use welltyped_core::{Style, with_stack};
use welltyped_syntax::{Elements, FieldPat, Ident, PatId, PatKind, Path, Span};

use super::binding::Bound;
use super::expr::literal;
use super::path::Global;
use super::{Checker, Expected};
use crate::diagnostic::{Diagnostic, Result, counted, quoted};
use crate::resolved::{PatternForm, Role, SPARE_NODES, VarId, too_much_code};
use crate::types::{Former, Ty};

impl<'t> Checker<'t> {
    pub(super) fn pattern(
        &mut self,
        id: PatId,
        expected: Expected,
        bound: &mut Bound<'t>,
    ) -> Result<()> {
        let written = &self.tree[id];
        let span = written.span;
        let meaning = with_stack(|| match &written.kind {
            PatKind::Wildcard => Ok(PatternForm::Wild),
            PatKind::Name {
                ident,
                mutable: false,
                subpattern: None,
            } if self.names_a_value(ident) => self.value_pattern(&ident.into(), expected, span),
            PatKind::Name {
                ident,
                mutable,
                subpattern,
            } => {
                let var = self.bind_name(ident, *mutable, expected.ty, bound)?;
                subpattern.map_or(Ok(()), |inner| self.pattern(inner, expected, bound))?;
                Ok(PatternForm::Bind(var, *subpattern))
            }
            PatKind::Literal(written) => {
                let value = literal(written);
                let ty = self.types.import(value.rep());
                self.expect(ty, expected, span)
                    .map(|()| PatternForm::Value(value))
            }
            &PatKind::Range {
                start,
                end,
                inclusive,
            } => {
                self.expect(Ty::INT, expected, span)?;
                for limit in start.into_iter().chain(end) {
                    self.pattern(limit, Ty::INT.into(), bound)?;
                }
                Ok(PatternForm::Range(start, end, inclusive))
            }
            PatKind::Path(path) => self.value_pattern(path, expected, span),
            PatKind::Tuple(elements) => self.tuple_pattern(elements, expected, span, bound),
            PatKind::TupleStruct { path, elements } => {
                self.variant_pattern(path, elements, expected, span, bound)
            }
            PatKind::Struct { path, fields, rest } => {
                self.struct_pattern(path, fields, *rest, expected, span, bound)
            }
            PatKind::Or(alternatives) => self.alternatives(alternatives, expected, bound),
            PatKind::Quote { quoting, body } => {
                self.code_pattern(*quoting, *body, expected, span, bound)
            }
        })?;
        self.program.patterns[id.index()] = (expected.ty, meaning);
        Ok(())
    }

    fn const_named(&self, name: &str) -> Option<VarId> {
        let var = self.names.get(name)?;
        matches!(self.program.variables[var.0].role, Role::Const(_)).then_some(var)
    }

    pub(super) fn names_a_value(&self, ident: &Ident) -> bool {
        self.const_named(&ident.name).is_some() || self.is_global_value(&ident.name)
    }

    /// A constant, or a variant without fields.
    fn value_pattern(
        &mut self,
        path: &Path,
        expected: Expected,
        span: Span,
    ) -> Result<PatternForm> {
        let name = path.to_string();
        let not_constant =
            || Diagnostic::pattern(span, format!("{} is not a constant", quoted(&name)));
        let (ty, meaning) = match self.const_named(&name) {
            Some(var) => {
                self.names.mention(var);
                (self.program.variables[var.0].ty, PatternForm::Const(var))
            }
            None if name == "Failed" && !self.is_global(&name) => {
                return self.failed_pattern(expected, span);
            }
            None if self.names.get(&name).is_some() && !self.is_global_value(&name) => {
                return Err(not_constant().with_help("compare with a variable in a guard"));
            }
            None => match self.global(path)? {
                Global::Constant(value) => {
                    (self.types.import(value.rep()), PatternForm::Value(value))
                }
                Global::Constructor(it) if it.style == Style::Unit => (
                    it.signature.result,
                    PatternForm::Variant(it.index, Vec::new()),
                ),
                Global::Constructor(it) => return Err(it.misused(span)),
                Global::Function(_) => return Err(not_constant()),
            },
        };
        self.expect(ty, expected, span).map(|()| meaning)
    }

    fn tuple_pattern(
        &mut self,
        elements: &Elements,
        expected: Expected,
        span: Span,
        bound: &mut Bound<'t>,
    ) -> Result<PatternForm> {
        let known = self.types.parts(expected.ty, Former::Tuple);
        if elements.rest.is_some() && self.types.is_unknown(expected.ty) {
            return Err(super::mismatch::undecided(span, "this pattern"));
        }
        let written = elements.patterns.len();
        let types = known.filter(|parts| elements.spread(parts.len()).is_some());
        let types = types.unwrap_or_else(|| self.types.unknowns(written));
        self.skipped_fields += types.len() - written;
        if self.skipped_fields > SPARE_NODES {
            return Err(too_much_code(span));
        }
        let ty = self.types.compound(Former::Tuple, &types[..]);
        self.expect(ty, expected, span)?;
        let fields = elements.spread(types.len()).unwrap_or_default();
        self.fields(&fields, &types, expected, bound)?;
        Ok(PatternForm::Variant(0, fields))
    }

    fn variant_pattern(
        &mut self,
        path: &Path,
        elements: &Elements,
        expected: Expected,
        span: Span,
        bound: &mut Bound<'t>,
    ) -> Result<PatternForm> {
        let constructor = self.required_constructor(path)?;
        let (name, index) = (quoted(&constructor.name), constructor.index);
        let signature = constructor.positional(path.span)?;
        self.expect(signature.result, expected, span)?;
        let Some(fields) = elements.spread(signature.params.len()) else {
            let (has, written) = (
                counted(signature.params.len(), "field"),
                elements.patterns.len(),
            );
            return Err(Diagnostic::type_(
                span,
                format!("{name} has {has}, but this pattern has {written}"),
            ));
        };
        self.fields(&fields, &signature.params, expected, bound)?;
        Ok(PatternForm::Variant(index, fields))
    }

    fn struct_pattern(
        &mut self,
        path: &Path,
        written: &[FieldPat],
        rest: bool,
        expected: Expected,
        span: Span,
        bound: &mut Bound<'t>,
    ) -> Result<PatternForm> {
        let constructor = self.required_constructor(path)?;
        self.expect(constructor.signature.result, expected, span)?;
        let members = || written.iter().map(|field| &field.member);
        let positions = constructor.positions(members(), true, span)?;
        let complete = constructor.positions(members(), rest, span);
        complete
            .map_err(|error| error.with_help("end the pattern with `..` to ignore the rest"))?;
        let mut fields = vec![None; constructor.signature.params.len()];
        for (field, index) in written.iter().zip(positions) {
            fields[index] = Some(field.pattern);
        }
        self.fields(&fields, &constructor.signature.params, expected, bound)?;
        Ok(PatternForm::Variant(constructor.index, fields))
    }

    fn fields(
        &mut self,
        fields: &[Option<PatId>],
        types: &[Ty],
        whole: Expected,
        bound: &mut Bound<'t>,
    ) -> Result<()> {
        let mut written = fields
            .iter()
            .zip(types)
            .filter_map(|(field, &ty)| Some(((*field)?, ty)));
        written.try_for_each(|(field, ty)| self.pattern(field, whole.part(ty), bound))
    }
}
