//! The built-in functions that make, run and inspect code.

use welltyped_core::staging::{Replacement, Stage, Substitution};
use welltyped_syntax::{ExprId, ExprKind, Ident, Quoting, Span};

use super::no_candidate::wrong_count;
use super::quote::CodeType;
use super::{Checker, Expected};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, quoted};
use crate::resolved::{NodeId, Operation};
use crate::staged::Staged;
use crate::types::Ty;

/// Each with its number of arguments. Any variable or host function of the same name hides one.
pub(super) const CODE_FUNCTIONS: [(&str, usize); 7] = [
    ("lift", 1),
    ("run", 1),
    ("run_or", 2),
    ("subst", 2),
    ("value", 1),
    ("type_of", 1),
    ("parse", 1),
];

impl Checker<'_> {
    /// The call, if `callee` is one of [`CODE_FUNCTIONS`].
    pub(super) fn code_call(
        &mut self,
        callee: &Ident,
        arguments: &[ExprId],
        expected: Expected,
        span: Span,
    ) -> Result<Option<NodeId>> {
        let name = callee.name.as_str();
        let found = CODE_FUNCTIONS.iter().find(|it| it.0 == name);
        let Some(&(_, count)) =
            found.filter(|_| self.names.get(name).is_none() && !self.is_global(name))
        else {
            return Ok(None);
        };
        if arguments.len() != count {
            return Err(wrong_count(
                callee.span,
                &quoted(name),
                count,
                arguments.len(),
            ));
        }
        let (form, ty) = match (name, arguments) {
            ("lift", &[value]) => {
                let result = self.as_code(expected.ty).and_then(|code| code.result);
                let result = result.unwrap_or_else(|| self.types.unknown());
                let (value, env) = (
                    self.check(value, expected.part(result))?,
                    self.types.unknown(),
                );
                (
                    Staged::Apply(Stage::Lift, vec![value]),
                    self.code_type(CodeType {
                        env,
                        result: Some(result),
                    }),
                )
            }
            ("run", &[code]) => {
                let result = self.types.unknown();
                let closed = self.code_type(CodeType {
                    env: Ty::CLOSED,
                    result: Some(result),
                });
                (
                    Staged::Apply(Stage::Run, vec![self.check(code, closed.into())?]),
                    result,
                )
            }
            ("run_or", &[code, fallback]) => {
                let closed = self.code_type(CodeType {
                    env: Ty::CLOSED,
                    result: None,
                });
                (
                    Staged::RunOr(
                        self.check(code, closed.into())?,
                        self.check(fallback, expected)?,
                    ),
                    expected.ty,
                )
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
                self.require_code(self.type_of(code), Quoting::Typed, self.span_of(code))?;
                match name {
                    "value" => (Staged::Apply(Stage::Value, vec![code]), self.type_of(code)),
                    _ => (Staged::Apply(Stage::TypeOf, vec![code]), Ty::STRING),
                }
            }
        };
        Ok(Some(self.staged(form, ty, span)))
    }

    /// `subst(code, name = replacement)` takes `code` in the environment `{name: A, ..rest}`.
    fn substitution(&mut self, code: ExprId, binding: ExprId) -> Result<(Staged, Ty)> {
        let malformed = || {
            Diagnostic::new(
                DiagnosticKind::Syntax,
                self.tree[binding].span,
                "expected a name, `=` and the code to put in its place",
            )
            .with_help("write `subst(code, x = quote { 1 })`".to_owned())
        };
        let ExprKind::Assign {
            op: None,
            place,
            value,
            ..
        } = self.tree[binding].kind
        else {
            return Err(malformed());
        };
        let ExprKind::Name(name) = &self.tree[place].kind else {
            return Err(malformed());
        };
        let (mut code, replacement) = (self.infer_exact(code)?, self.infer_exact(value)?);
        let outer = self.require_code(self.type_of(code), Quoting::Typed, self.span_of(code))?;
        let inner = self.require_code(
            self.type_of(replacement),
            Quoting::Typed,
            self.span_of(replacement),
        )?;
        let (rest, result) = (self.types.unknown(), inner.result.and(outer.result));
        let variable = inner
            .result
            .filter(|_| result.is_some())
            .unwrap_or_else(|| self.types.unknown());
        let env = self.types.row(&name.name, variable, rest);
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

    fn moved(&mut self, code: NodeId, to: CodeType) -> Result<NodeId> {
        let expected = self.code_type(to).into();
        let code = self.loosened(code);
        let code = self.converted(code, expected);
        self.fit(code, expected, self.span_of(code))
    }
}
