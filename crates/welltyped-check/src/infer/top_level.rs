//! Splices outside any quote, before and after they have run.

use welltyped_core::{EnvironmentRest, VariableOrigin};
use welltyped_syntax::{ExprId, Ident, Quoting, Span};

use super::Checker;
use super::flow::{Edge, EnvVar, Key, Via};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::resolved::{Expansion, Extent, NodeId, Staged, TopLevelSplice, VarId};

impl Checker<'_> {
    pub(super) fn top_level_splice(
        &mut self,
        id: ExprId,
        operand: ExprId,
        span: Span,
    ) -> Result<NodeId> {
        if let Some(expansion) = self.expansions.get(&id) {
            return self
                .expanded(id, expansion, span)
                .map_err(|error| error.with_spliced(&expansion.code));
        }
        let (start, first_own) = (self.program.nodes.len(), self.next_var());
        let node = self.outside(|checker| checker.infer_exact(operand))?;
        let code =
            self.require_code(self.type_of(node), Quoting::Typed, self.tree[operand].span)?;
        let ty = code.result.unwrap_or_else(|| self.types.unknown());
        let extent = Extent {
            nodes: start..self.program.nodes.len(),
            first_own,
        };
        self.program.staging.top_level.push(TopLevelSplice {
            id,
            code: node,
            extent,
            ty,
            env: code.env,
            layout: Vec::new(),
        });
        Ok(self.staged(Staged::Pending, ty, span))
    }

    /// Finds the binders and parameters that the types of a splice's code name, where it stands.
    fn resolve_environments(&mut self, span: Span) {
        for (env, environment) in self.types.take_unresolved() {
            if let EnvironmentRest::Parameter(name) = &environment.rest
                && let Some(parameter) = self.parameter(name)
            {
                self.stages.transfer(Via::Parameter, parameter, env, span);
            }
            for variable in &environment.variables {
                let is_bound = variable.origin == VariableOrigin::Bound;
                let key = Key {
                    name: self.types.label(&variable.name),
                    binder: self
                        .stages
                        .named_now(&variable.name)
                        .next()
                        .filter(|_| is_bound),
                    behind: 0,
                };
                let entry = EnvVar {
                    key,
                    ty: self.types.import(&variable.rep),
                    origin: None,
                };
                self.stages
                    .edges
                    .push(Edge::Offer(entry, env, self.stages.site(span)));
            }
        }
    }

    /// Binds the variables of a top-level splice's code where the splice stands.
    fn expanded(&mut self, id: ExprId, expansion: &Expansion, span: Span) -> Result<NodeId> {
        let mut variables = Vec::new();
        self.types.take_unresolved();
        for (slot, binder, declared) in &expansion.variables {
            let ident = Ident {
                name: binder.name.to_string(),
                span,
            };
            let is_meant =
                |var: &VarId| declared.is_none_or(|at| self.program.variables[var.0].span == at);
            let Some(var) = self.stages.named_now(&ident.name).find(is_meant) else {
                let message = format!(
                    "the code of this splice uses {}, which is not in scope here",
                    quoted(&ident.name)
                );
                return Err(Diagnostic::scope(span, message));
            };
            let node = self.read_across(var, &ident)?;
            let (found, wanted) = (self.type_of(node), self.types.import(&binder.rep));
            if !self.types.unify(found, wanted) {
                let name = quoted(&ident.name);
                let (wanted, found) = (self.types.show(wanted), self.types.show(found));
                return Err(Diagnostic::type_(
                    span,
                    format!("the code of this splice uses {name} as {wanted}, but it is {found}"),
                ));
            }
            variables.push((*slot, node));
        }
        let ty = self.types.import(&expansion.rep);
        self.resolve_environments(span);
        // The code's own items come first.
        let is_used = |var: &&VarId| {
            expansion
                .items
                .contains(&self.program.variables[var.0].span)
        };
        if !expansion.items.is_empty() {
            for var in Vec::from_iter(self.stages.entered.iter().filter(is_used).copied()) {
                self.names.mention(var);
            }
        }
        Ok(self.staged(Staged::Expanded(id, variables), ty, span))
    }
}
