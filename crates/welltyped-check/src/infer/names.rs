//! The variables and items in scope.

use std::collections::HashMap;

use welltyped_core::Binder;
use welltyped_syntax::{Ident, PatKind, Span};

use super::Checker;
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::resolved::{Form, NodeId, Role, VarId, Variable};
use crate::types::Ty;

#[derive(Default)]
pub(super) struct Names<'t> {
    /// For each name, the variables in scope that have it, innermost last.
    by_name: HashMap<&'t str, Vec<VarId>>,
    /// The names in scope, innermost last.
    entered: Vec<&'t str>,
    pub boundary: Boundary,
    /// The blocks whose items are being checked, innermost last.
    pub item_groups: Vec<ItemGroup>,
}

/// Which variables belong to the surroundings of the code being checked.
#[derive(Clone, Copy, Default)]
pub(super) struct Boundary {
    /// The first variable of the enclosing function. Earlier ones are captured, so cannot be assigned.
    pub function: Option<VarId>,
    /// The enclosing item, which cannot use local variables earlier than this one.
    pub item: Option<(VarId, Span)>,
}

/// The items of one block, which are consecutive variables.
pub(super) struct ItemGroup {
    pub first: VarId,
    /// The item being checked.
    pub current: usize,
    /// For each item, the others that it names.
    pub uses: Vec<Vec<usize>>,
}

impl<'t> Names<'t> {
    pub fn get(&self, name: &str) -> Option<VarId> {
        self.by_name.get(name)?.last().copied()
    }

    /// The variables that are in scope under their own names, in no order.
    pub fn unshadowed(&self) -> impl Iterator<Item = VarId> {
        self.by_name
            .values()
            .filter_map(|vars| vars.last().copied())
    }

    pub fn visible(&self) -> &[&'t str] {
        &self.entered
    }

    /// Notes that the item being checked depends on `var`, if that is an item of the same block.
    pub fn mention(&mut self, var: VarId) {
        let inner = self.item_groups.partition_point(|group| group.first <= var);
        if let Some(group) = self.item_groups[..inner].last_mut()
            && var.0 - group.first.0 < group.uses.len()
        {
            group.uses[group.current].push(var.0 - group.first.0);
        }
    }
}

impl<'t> Checker<'t> {
    pub(super) fn next_var(&self) -> VarId {
        VarId(self.program.variables.len())
    }

    /// A variable that is not in scope yet.
    pub(super) fn declare(
        &mut self,
        name: &'t str,
        ty: Ty,
        mutable: bool,
        role: Role,
        span: Span,
    ) -> VarId {
        self.program.variables.push(Variable {
            name,
            ty,
            mutable,
            role,
            span,
        });
        self.stages.declare();
        VarId(self.program.variables.len() - 1)
    }

    /// A variable that the text cannot name.
    pub(super) fn temporary(&mut self, name: &'t str, ty: Ty, span: Span) -> VarId {
        self.declare(name, ty, false, Role::Local, span)
    }

    pub(super) fn declare_input(&mut self, input: &'t Binder) {
        let ty = self.types.import(&input.rep);
        let var = self.declare(&input.name, ty, input.mutable, Role::Input, Span::default());
        self.enter(var);
    }

    /// Brings `var` into scope, until the enclosing [`Self::scoped`] ends.
    pub(super) fn enter(&mut self, var: VarId) {
        let name = self.program.variables[var.0].name;
        self.names.by_name.entry(name).or_default().push(var);
        self.names.entered.push(name);
        self.stages.enter(var, name);
    }

    pub(super) fn scoped<R>(&mut self, body: impl FnOnce(&mut Self) -> Result<R>) -> Result<R> {
        let (outer, boundary) = (self.names.entered.len(), self.names.boundary);
        let result = body(self)?;
        for name in self.names.entered.drain(outer..) {
            self.names.by_name.get_mut(name).and_then(Vec::pop);
        }
        self.stages.leave(outer, self.program.nodes.len());
        self.names.boundary = boundary;
        Ok(result)
    }

    pub(super) fn read(&mut self, var: VarId, span: Span) -> NodeId {
        let captured = Some(var) < self.names.boundary.function;
        let ty = self.instance_of(var);
        self.node(Form::Variable { var, captured }, ty, span)
    }

    /// Reads the variable or item that `ident` names, if there is one.
    pub(super) fn variable(&mut self, ident: &Ident) -> Result<Option<NodeId>> {
        let var = self.names.get(&ident.name);
        var.map(|var| self.read_across(var, ident)).transpose()
    }

    /// Reads a variable or item of this stage.
    pub(super) fn read_here(&mut self, var: VarId, ident: &Ident) -> Result<NodeId> {
        let variable = &self.program.variables[var.0];
        let outside = self
            .names
            .boundary
            .item
            .is_some_and(|(first, _)| var < first);
        match variable.role {
            Role::Local if outside => return Err(used_in_item(ident, variable.span)),
            // A top-level splice is over before any item of the program is evaluated.
            Role::Function | Role::Const(_)
                if self.stages.top_level.is_some_and(|(_, first)| var < first) => {}
            Role::Function | Role::Const(_) => self.names.mention(var),
            Role::Local | Role::Input => {}
        }
        Ok(self.read(var, ident.span))
    }

    /// The error for an item that names a `let` of its own block. Items are checked before those
    /// `let`s, so the name is otherwise just unknown.
    pub(super) fn hidden_by_item(&self, ident: &Ident) -> Option<Diagnostic> {
        let (_, item) = self.names.boundary.item?;
        let unchecked = |span: Span| !self.program.variables.iter().any(|it| it.span == span);
        let earlier = self
            .tree
            .pats()
            .filter_map(|(_, pattern)| match &pattern.kind {
                PatKind::Name { ident: bound, .. } if bound.name == ident.name => Some(bound.span),
                _ => None,
            });
        let nearest = earlier.filter(|span| span.end <= item.start).last()?;
        unchecked(nearest).then(|| used_in_item(ident, nearest))
    }
}

fn used_in_item(ident: &Ident, declared: Span) -> Diagnostic {
    let message = format!(
        "a `fn` or `const` cannot use the variable {}",
        quoted(&ident.name)
    );
    Diagnostic::scope(ident.span, message)
        .with_remark(declared, "declared outside the item")
        .with_help("pass it as a parameter, make it a `const`, or use a closure")
}
