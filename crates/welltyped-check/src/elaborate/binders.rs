//! The forms that bind variables.

use welltyped_core::{
    Binder, Binders, Functions, Hidden, Pat, Pats, Scope, SomeArm, SomeLambda, SomePat, SomeTerm,
};
use welltyped_syntax::{Choice, Span};

use super::{Checked, Elaborator};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolved::{Arm, Function, Items, NodeId, Pattern, VarId};

impl Elaborator<'_> {
    /// The scope under `binders`, which are `vars`.
    fn enter<G, H>(
        &mut self,
        vars: &[VarId],
        binders: &Binders<G, H>,
        scope: &Scope<G>,
    ) -> Scope<H> {
        for (level, var) in (scope.len()..).zip(vars) {
            self.levels[var.0] = level;
            if self.slots.is_none() && self.computing.is_none() {
                self.entered.resize(level, None);
                self.entered.push(Some(*var));
            }
        }
        scope.enter(binders)
    }

    /// Hands `body` the pattern with its indices, and the scope under it.
    fn under<'g, R>(
        &mut self,
        (pat, vars): (SomePat, Vec<VarId>),
        scope: &Scope<Hidden<'g>>,
        body: impl for<'t, 'h> FnOnce(
            &mut Self,
            &Pat<Hidden<'t>, Hidden<'g>, Hidden<'h>>,
            &Scope<Hidden<'h>>,
        ) -> R,
    ) -> R {
        pat.open(|pat| {
            let inner = self.enter(&vars, &pat.binders(), scope);
            body(self, pat, &inner)
        })
    }

    pub(super) fn let_<'g>(
        &mut self,
        pattern: &Pattern,
        value: NodeId,
        body: NodeId,
        scope: &Scope<Hidden<'g>>,
    ) -> Checked<'g> {
        let span = self.program.nodes[value.0].span;
        let value = self.term(value, scope)?;
        let pattern = self.irrefutable(pattern, "`let`", span)?;
        self.under(pattern, scope, |this, pat, inner| {
            Ok(SomeTerm::let_(pat, &value, &this.term(body, inner)?))
        })
    }

    pub(super) fn match_<'g>(
        &mut self,
        subject: NodeId,
        written: &[Arm],
        may_miss: bool,
        id: NodeId,
        scope: &Scope<Hidden<'g>>,
    ) -> Checked<'g> {
        let (node, subject_span) = (
            &self.program.nodes[id.0],
            self.program.nodes[subject.0].span,
        );
        let subject = self.term(subject, scope)?;
        let (mut arms, mut unguarded) = (Vec::new(), Vec::new());
        for arm in written {
            for choice in &arm.choices {
                let pattern = self.pattern(&arm.pattern, choice, node.span)?;
                unguarded.extend(arm.guard.is_none().then(|| pattern.0.clone()));
                arms.push(
                    self.arm(pattern, arm, scope)?
                        .ok_or_else(|| Diagnostic::internal(node.span))?,
                );
            }
        }
        let has_guards = written.iter().any(|arm| arm.guard.is_some());
        if !may_miss {
            self.coverage
                .check_match(subject.rep(), &unguarded, has_guards, subject_span)?;
        }
        Ok(SomeTerm::match_(
            &self.rep(node.ty, node.span)?,
            &subject,
            arms,
        ))
    }

    fn arm<'g>(
        &mut self,
        pattern: (SomePat, Vec<VarId>),
        arm: &Arm,
        scope: &Scope<Hidden<'g>>,
    ) -> Result<Option<SomeArm<Hidden<'g>>>> {
        self.under(pattern, scope, |this, pat, inner| {
            let guard = arm.guard.map(|guard| this.term(guard, inner)).transpose()?;
            Ok(SomeArm::new(
                pat,
                guard.as_ref(),
                &this.term(arm.body, inner)?,
            ))
        })
    }

    pub(super) fn for_<'g>(
        &mut self,
        pattern: &Pattern,
        items: &Items,
        body: NodeId,
        span: Span,
        scope: &Scope<Hidden<'g>>,
    ) -> Checked<'g> {
        let (first, end) = match *items {
            Items::Range(start, end, inclusive) => (
                self.term(start, scope)?,
                Some((self.term(end, scope)?, inclusive)),
            ),
            Items::Elements(vector) => (self.term(vector, scope)?, None),
        };
        let pattern = self.irrefutable(pattern, "`for`", span)?;
        self.under(pattern, scope, |this, pat, inner| {
            let body = this.term(body, inner)?;
            Ok(match end {
                Some((end, inclusive)) => SomeTerm::for_range(pat, &first, &end, inclusive, &body),
                None => SomeTerm::for_each(pat, &first, &body),
            })
        })
    }

    pub(super) fn function<'g>(
        &mut self,
        function: &Function,
        span: Span,
        scope: &Scope<Hidden<'g>>,
    ) -> Result<SomeLambda<Hidden<'g>>> {
        let (mut pats, mut vars) = (Vec::new(), Vec::new());
        for param in &function.params {
            let (pat, bound) = self.irrefutable(param, "parameter", span)?;
            pats.push(pat);
            vars.extend(bound);
        }
        Pats::gather(pats, |params| {
            let inner = self.enter(&vars, &params.binders(), scope);
            Ok(SomeLambda::new(params, &self.term(function.body, &inner)?))
        })
    }

    pub(super) fn rec<'g>(
        &mut self,
        functions: &[(VarId, Function)],
        body: NodeId,
        scope: &Scope<Hidden<'g>>,
    ) -> Checked<'g> {
        let (program, mut binders) = (self.program, Vec::new());
        let vars: Vec<_> = functions.iter().map(|(var, _)| *var).collect();
        for variable in vars.iter().map(|var| &program.variables[var.0]) {
            binders.push(Binder::new(
                variable.name,
                self.rep(variable.ty, variable.span)?,
            ));
        }
        Binders::declare(binders, |declared| {
            let (inner, mut lambdas) = (self.enter(&vars, declared, scope), Vec::new());
            for (var, function) in functions {
                lambdas.push(self.function(function, program.variables[var.0].span, &inner)?);
            }
            let body = self.term(body, &inner)?;
            Ok(Functions::checked(declared, lambdas)
                .map(|functions| SomeTerm::rec(functions, &body)))
        })
    }

    /// A pattern that must match every value. `what` is the construct that it stands in.
    fn irrefutable(
        &mut self,
        pattern: &Pattern,
        what: &str,
        span: Span,
    ) -> Result<(SomePat, Vec<VarId>)> {
        let built = self.pattern(pattern, &Choice::default(), span)?;
        if let Pattern::Written(id) = pattern {
            self.coverage
                .check_binding(&built.0, what, self.program.tree[*id].span)?;
        }
        Ok(built)
    }
}
