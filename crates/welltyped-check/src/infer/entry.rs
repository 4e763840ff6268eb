//! An entry of a session: a block that starts among earlier definitions, and hands on its own.

use std::collections::HashSet;

use welltyped_syntax::{ExprId, ExprKind};

use super::flow::Flow;
use super::{Checker, Expected};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolved::{
    Declaration, DefinitionKind, Exports, Form, Pattern, Role, SessionScope, VarId,
};
use crate::types::{Contents, DetachedType, Ty};

impl<'t> Checker<'t> {
    /// Checks the whole program. If it is to keep its definitions, it gives the tuple of their
    /// values and then its own result.
    pub(super) fn entry(
        &mut self,
        root: ExprId,
        expected: Expected,
        earlier: SessionScope<'t>,
    ) -> Result<()> {
        let span = self.tree[root].span;
        let ExprKind::Block(block) = &self.tree[root].kind else {
            return Err(Diagnostic::internal(span));
        };
        self.recall(earlier);
        let first = self.next_var();
        let (steps, mut result) = self.contents(block, expected, span)?;

        let mut kept = Vec::new();
        if earlier.keeps {
            kept = self.kept_variables(first, block.items.len());
            // The result may assign, so it is computed before the variables are read.
            let own = self.temporary("result", expected.ty, span);
            let tuple = self.tuple_of(&[&kept[..], &[own]].concat(), span);
            result = self.let_(Pattern::Name(own), result, tuple);
        }
        self.program.root = self.after(steps, result, span);
        let flow = self.finish()?;
        self.program.exports = self.exports(&kept, expected.ty, &flow);
        Ok(())
    }

    /// Gives the inputs the roles and full types that they were defined with.
    fn recall(&mut self, earlier: SessionScope<'t>) {
        for (index, (declared, _)) in earlier.definitions.iter().enumerate() {
            let (ty, parameters) = declared.ty.import(&mut self.types);
            let variable = &mut self.program.variables[index];
            variable.ty = ty;
            variable.role = match declared.kind {
                DefinitionKind::Let | DefinitionKind::LetMut => Role::Local,
                DefinitionKind::Fn => Role::Function,
                DefinitionKind::Const => Role::Const(None),
            };
            if !parameters.is_empty() {
                self.stages.generics.insert(VarId(index), parameters);
            }
        }
    }

    /// The entry's items, which its functions may need even if they are shadowed, its variables,
    /// and the earlier variables that it may have changed.
    fn kept_variables(&self, first: VarId, items: usize) -> Vec<VarId> {
        let variables = &self.program.variables;
        let named = self
            .program
            .nodes
            .iter()
            .filter_map(|node| match node.form {
                Form::Variable { var, .. } if variables[var.0].mutable => Some(var),
                _ => None,
            });
        let named: HashSet<_> = named.collect();
        let visible = self.names.unshadowed();
        let mut kept: Vec<_> = (visible.filter(|var| *var >= first || named.contains(var)))
            .chain((first.0..first.0 + items).map(VarId))
            .filter(|var| variables[var.0].name != "_")
            .collect();
        kept.sort();
        kept.dedup();
        kept
    }

    /// The finished types of the variables `kept` and of the result.
    pub(super) fn exports(&mut self, kept: &[VarId], result: Ty, flow: &Flow) -> Exports {
        let earlier = self.program.earlier;
        let contents: Contents<'_> = &|env| match flow.collected.get(&env) {
            Some(it) => {
                let names = it.entries.iter().map(|entry| (entry.key.name, entry.ty));
                (names.collect(), it.parameter.unwrap_or(Ty::CLOSED))
            }
            None => (Vec::new(), Ty::CLOSED),
        };
        let result = DetachedType::new(&mut self.types, result, contents);
        let declaration = |&var: &VarId| {
            let variable = &self.program.variables[var.0];
            Declaration {
                name: variable.name.into(),
                kind: match variable.role {
                    Role::Function => DefinitionKind::Fn,
                    Role::Const(_) => DefinitionKind::Const,
                    _ if variable.mutable => DefinitionKind::LetMut,
                    _ => DefinitionKind::Let,
                },
                ty: DetachedType::new(&mut self.types, variable.ty, contents),
                item_number: earlier.and_then(|it| it.item_number(&self.program, var)),
            }
        };
        Exports {
            changed: kept
                .partition_point(|var| earlier.is_some_and(|it| var.0 < it.definitions.len())),
            declarations: kept.iter().map(declaration).collect(),
            result,
        }
    }
}
