//! Quotes, splices and code patterns.

use welltyped_core::staging::Stage;
use welltyped_syntax::{ExprId, ExprKind, Hole, QuoteKind, Quoting, Span};

use super::binding::Bound;
use super::flow::Via;
use super::stages::{CodePattern, SpliceSite};
use super::{Checker, Expected};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolved::{Form, NodeId, PatternForm, Quote, QuoteId, Splice, Staged, VarId};
use crate::types::{Former, Ty};

/// The parts of a type of code. `Dyn` has no result.
#[derive(Clone, Copy)]
pub(super) struct CodeType {
    pub env: Ty,
    pub result: Option<Ty>,
}

impl<'t> Checker<'t> {
    pub(super) fn as_code(&mut self, ty: Ty) -> Option<CodeType> {
        let parts = self
            .types
            .parts(ty, Former::Code)
            .or_else(|| self.types.parts(ty, Former::Dyn))?;
        Some(CodeType {
            env: parts[0],
            result: parts.get(1).copied(),
        })
    }

    pub(super) fn code_type(&mut self, CodeType { env, result }: CodeType) -> Ty {
        match result {
            Some(result) => self.types.compound(Former::Code, [env, result]),
            None => self.types.compound(Former::Dyn, [env]),
        }
    }

    pub(super) fn unknown_code(&mut self, quoting: Quoting) -> CodeType {
        let result = (quoting == Quoting::Typed).then(|| self.types.unknown());
        CodeType {
            env: self.types.unknown(),
            result,
        }
    }

    /// Requires that `ty` is code. If it is not known yet, it becomes the kind that `quoting` makes.
    pub(super) fn require_code(
        &mut self,
        ty: Ty,
        quoting: Quoting,
        span: Span,
    ) -> Result<CodeType> {
        if let Some(code) = self.as_code(ty) {
            return Ok(code);
        }
        let code = self.unknown_code(quoting);
        let wanted = self.code_type(code);
        if !self.types.unify(ty, wanted) {
            return Err(Diagnostic::type_(
                span,
                format!("expected code, found {}", self.types.show(ty)),
            )
            .with_help("`lift(…)` makes code of a value"));
        }
        self.retry_goals().map(|()| code)
    }

    pub(super) fn staged(&mut self, form: Staged, ty: Ty, span: Span) -> NodeId {
        self.node(Form::Staged(form), ty, span)
    }

    fn quoted_text(
        &mut self,
        kind: QuoteKind,
        env: Ty,
        body: ExprId,
        result: Expected,
    ) -> Result<QuoteId> {
        let (arguments, uses, layout, holes) = Default::default();
        let quote = QuoteId(self.program.staging.quotes.len());
        self.program.staging.quotes.push(Quote {
            kind,
            env,
            body: NodeId(0),
            arguments,
            uses,
            layout,
            holes,
        });
        self.program.staging.quotes[quote.0].body =
            self.inside(quote, |checker| checker.check(body, result))?;
        Ok(quote)
    }

    pub(super) fn quote(
        &mut self,
        quoting: Quoting,
        body: ExprId,
        expected: Expected,
        span: Span,
    ) -> Result<NodeId> {
        let mut code = self.unknown_code(quoting);
        if let Some(wanted) = self.as_code(expected.ty) {
            code = CodeType {
                env: wanted.env,
                result: code.result.map(|own| wanted.result.unwrap_or(own)),
            };
        }
        let result = code.result.unwrap_or_else(|| self.types.unknown());
        let quote = self.quoted_text(
            QuoteKind::Quote(quoting),
            code.env,
            body,
            expected.part(result),
        )?;
        let ty = self.code_type(code);
        Ok(self.staged(Staged::Quote(quote), ty, span))
    }

    pub(super) fn splice(&mut self, id: ExprId, operand: ExprId, span: Span) -> Result<NodeId> {
        let Some(&quote) = self.stages.quotes.last() else {
            return self.top_level_splice(id, operand, span);
        };
        let is_dyn = self.program.staging.quotes[quote.0].kind == QuoteKind::Quote(Quoting::Dyn);
        let node = self.outside(|checker| checker.infer_exact(operand))?;
        let quoting = if is_dyn { Quoting::Dyn } else { Quoting::Typed };
        let code = self.require_code(self.type_of(node), quoting, self.tree[operand].span)?;
        // In the pattern `quote { quote { |z| ~~a } }`, what `a` gives is code that may use `z`.
        if let ExprKind::Hole(Hole {
            name: Some(_),
            ty: None,
            ..
        }) = self.tree[operand].kind
            && self.opens_holes
        {
            let (binders, env) = self.under_binders(quote);
            if !binders.is_empty() {
                self.types.unify(code.env, env);
            }
        }
        let ty = match code.result {
            _ if is_dyn => self.dynamic_type(),
            Some(result) => result,
            None => {
                return Err(Diagnostic::type_(
                    span,
                    "a `quote` cannot splice a `Dyn`, whose type is not known yet",
                )
                .with_help("write `dyn { … }`, or match the code with `dyn { ~(typed: i64) }`"));
            }
        };
        let staging = &mut self.program.staging;
        let (splice, arguments) = (
            staging.splices.len(),
            &mut staging.quotes[quote.0].arguments,
        );
        staging.splices.push(Splice {
            argument: arguments.len(),
            variables: Vec::new(),
            skip: 0,
        });
        arguments.push(node);
        for &item in self.spliced_items.get(&splice).into_iter().flatten() {
            self.names.mention(item);
        }
        self.stages.splices.push(SpliceSite {
            site: self.stages.site(span),
            env: code.env,
            function: self.names.boundary.function,
            is_in_item: !self.names.item_groups.is_empty(),
        });
        let to = self.program.staging.quotes[quote.0].env;
        self.stages
            .transfer(Via::Splice(splice, quote), code.env, to, span);
        Ok(self.staged(Staged::Splice(splice), ty, span))
    }

    fn dynamic_type(&mut self) -> Ty {
        let ty = self.types.unknown();
        self.stages.dynamic.push(ty);
        ty
    }

    pub(super) fn code_pattern(
        &mut self,
        quoting: Quoting,
        body: ExprId,
        expected: Expected,
        span: Span,
        bound: &mut Bound<'t>,
    ) -> Result<PatternForm> {
        if self.as_code(expected.ty).is_none() {
            let code = self.unknown_code(quoting);
            let ty = self.code_type(code);
            self.expect(ty, expected, span)?;
        }
        let subject = self.require_code(expected.ty, quoting, span)?;
        let result = subject
            .result
            .unwrap_or_else(|| *self.stages.matched.push_mut(self.types.unknown()));
        self.stages
            .holes
            .push((quoting == Quoting::Dyn, Vec::new()));
        let first_node = self.program.nodes.len();
        let quote =
            self.quoted_text(QuoteKind::Pattern, subject.env, body, expected.part(result))?;
        self.stages.patterns.push(CodePattern {
            quote,
            subject: expected.ty,
            around: self.stages.owner(&self.program.staging.quotes),
            first_node,
            span,
        });
        for (ident, ty) in self.stages.holes.pop().unwrap_or_default().1 {
            let var = self.bind_name(ident, false, ty, bound)?;
            self.program.staging.quotes[quote.0].holes.push(var);
        }
        Ok(PatternForm::Code(quote))
    }

    pub(super) fn failed_pattern(&mut self, expected: Expected, span: Span) -> Result<PatternForm> {
        let code = self.unknown_code(Quoting::Dyn);
        let ty = self.code_type(code);
        self.expect(ty, expected, span)
            .map(|()| PatternForm::Failed)
    }

    /// The binders of `quote` that are in scope, innermost first, and its environment with their names.
    fn under_binders(&mut self, quote: QuoteId) -> (Vec<VarId>, Ty) {
        let is_own = |var: &&VarId| self.stages.lives[var.0].quote == Some(quote);
        let binders = Vec::from_iter(self.stages.entered.iter().rev().filter(is_own).copied());
        let mut env = self.program.staging.quotes[quote.0].env;
        for variable in binders
            .iter()
            .rev()
            .map(|var| &self.program.variables[var.0])
        {
            env = self.types.row(variable.name, variable.ty, env);
        }
        (binders, env)
    }

    pub(super) fn hole(&mut self, hole: &'t Hole, span: Span) -> Result<NodeId> {
        let (Some(&quote), Some(&(is_dyn, _))) =
            (self.stages.quotes.last(), self.stages.holes.last())
        else {
            return Err(Diagnostic::stage(
                span,
                "this hole is outside its pattern's quote",
            ));
        };
        let ty = self.declared(hole.ty)?.ty;
        let (binders, env) = self.under_binders(quote);
        let types = binders.iter().map(|var| self.program.variables[var.0].ty);
        self.stages.matched.extend(types.chain([ty]));
        let result = Some(ty).filter(|_| hole.ty.is_some() || !is_dyn);
        let binds = if hole.literal {
            ty
        } else {
            self.code_type(CodeType { env, result })
        };

        let index =
            hole.name
                .as_ref()
                .zip(self.stages.holes.last_mut())
                .map(|(name, (_, holes))| {
                    holes.push((name, binds));
                    holes.len() - 1
                });
        let literal = hole.literal;
        let form = Staged::Hole(Stage::Hole { index, literal }, binders);
        Ok(self.staged(form, ty, span))
    }
}
