//! The built-in functions that make, run and inspect code.

use welltyped_core::staging::{Replacement, Stage, Substitution};
use welltyped_syntax::{ExprId, Ident, Quoting, Span, code_function};

use super::no_candidate::wrong_count;
use super::quote::CodeType;
use super::{Checker, Expected};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, quoted};
use crate::resolved::{NodeId, Operation, Staged};
use crate::types::Ty;

impl Checker<'_> {
    /// The call, if `callee` is one of these functions and no variable or host function hides it.
    pub(super) fn code_call(
        &mut self,
        callee: &Ident,
        arguments: &[ExprId],
        expected: Expected,
        span: Span,
    ) -> Result<Option<NodeId>> {
        let name = callee.name.as_str();
        let is_visible = |_: &_| self.names.get(name).is_none() && !self.is_global(name);
        let Some(function) = code_function(name).filter(is_visible) else {
            return Ok(None);
        };
        let (wanted, given) = (function.params.len(), arguments.len());
        if wanted != given {
            return Err(wrong_count(callee.span, &quoted(name), wanted, given));
        }
        let (form, ty) = match (name, arguments) {
            ("lift", &[value]) => {
                let result = self.as_code(expected.ty).and_then(|code| code.result);
                let result = result.unwrap_or_else(|| self.types.unknown());
                let value = self.check(value, expected.part(result))?;
                let (env, result) = (self.types.unknown(), Some(result));
                let ty = self.code_type(CodeType { env, result });
                (Staged::Apply(Stage::Lift, vec![value]), ty)
            }
            ("run", &[code]) => {
                let result = self.types.unknown();
                let code = self.closed_code(code, Some(result))?;
                (Staged::Apply(Stage::Run, vec![code]), result)
            }
            ("run_or", &[code, fallback]) => {
                let code = self.closed_code(code, None)?;
                let fallback = self.check(fallback, expected)?;
                (Staged::RunOr(code, fallback), expected.ty)
            }
            ("subst", &[code, binding]) => self.substitution(code, binding)?,
            ("parse", &[text]) => {
                let text = self.check(text, Ty::STRING.into())?;
                let parser = self
                    .stages
                    .parser
                    .get_or_insert_with(self.make_parser)
                    .clone();
                let ty = self.types.import(parser.result());
                return Ok(Some(self.apply(
                    Operation::Prim(parser),
                    vec![text],
                    ty,
                    span,
                )));
            }
            _ => {
                let code = self.infer_exact(arguments[0])?;
                self.code_of(code)?;
                match name {
                    "value" => (Staged::Apply(Stage::Value, vec![code]), self.type_of(code)),
                    _ => (Staged::Apply(Stage::TypeOf, vec![code]), Ty::STRING),
                }
            }
        };
        Ok(Some(self.staged(form, ty, span)))
    }

    fn closed_code(&mut self, id: ExprId, result: Option<Ty>) -> Result<NodeId> {
        let env = Ty::CLOSED;
        let ty = self.code_type(CodeType { env, result });
        self.check(id, ty.into())
    }

    /// `subst(code, name = replacement)` takes `code` in the environment `{name: A, ..rest}`.
    fn substitution(&mut self, code: ExprId, binding: ExprId) -> Result<(Staged, Ty)> {
        let Some((name, value)) = self.tree.named_argument(binding) else {
            let message = "expected a name, `=` and the code to put in its place";
            return Err(
                Diagnostic::new(DiagnosticKind::Syntax, self.tree[binding].span, message)
                    .with_help("write `subst(code, x = quote { 1 })`"),
            );
        };
        let (mut code, replacement) = (self.infer_exact(code)?, self.infer_exact(value)?);
        let (outer, inner) = (self.code_of(code)?, self.code_of(replacement)?);
        let (rest, result) = (self.types.unknown(), inner.result.and(outer.result));
        let variable = inner
            .result
            .filter(|_| result.is_some())
            .unwrap_or_else(|| self.types.unknown());
        let env = self.types.row(&name.name, variable, rest);
        let site = self.stages.site(name.span);
        self.stages
            .substitutions
            .push((&name.name, inner.env, site));
        code = self.moved(code, CodeType { env, result })?;
        let replacement = self.moved(replacement, CodeType { env: rest, ..inner })?;
        let first = vec![Replacement::Code {
            argument: 1,
            shift: 0,
        }];
        let stage = Stage::Subst(Substitution {
            first,
            rest: 0,
            name: Some(name.name[..].into()),
        });
        Ok((
            Staged::Apply(stage, vec![code, replacement]),
            self.code_type(CodeType { env: rest, result }),
        ))
    }

    fn code_of(&mut self, node: NodeId) -> Result<CodeType> {
        self.require_code(self.type_of(node), Quoting::Typed, self.span_of(node))
    }

    fn moved(&mut self, code: NodeId, to: CodeType) -> Result<NodeId> {
        let expected = self.code_type(to).into();
        let code = self.widened(code);
        let code = self.converted(code, expected);
        self.fit(code, expected, self.span_of(code))
    }
}
