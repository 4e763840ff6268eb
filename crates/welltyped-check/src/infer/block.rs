//! Blocks: their items, then their statements.

use welltyped_syntax::{Block, Item, ItemKind, Span, Stmt, StmtKind, item_groups};

use super::binding::Binding;
use super::names::ItemGroup;
use super::{Checker, Expected};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::resolved::{Definition, Extent, Form, Function, NodeId, Pattern, Role, VarId};
use crate::types::Ty;

/// What a block does before it gives its result.
pub(super) enum Step {
    Functions(Vec<(VarId, Function)>),
    Let(Binding, NodeId),
}

impl<'t> Checker<'t> {
    pub(super) fn block(
        &mut self,
        block: &'t Block,
        expected: Expected,
        span: Span,
    ) -> Result<NodeId> {
        self.scoped(|checker| {
            let (steps, result) = checker.contents(block, expected, span)?;
            let value = checker.after(steps, result, span);
            Ok(checker.copy(value))
        })
    }

    /// The block's steps and its result. What it defines stays in scope.
    pub(super) fn contents(
        &mut self,
        block: &'t Block,
        expected: Expected,
        span: Span,
    ) -> Result<(Vec<Step>, NodeId)> {
        let mut steps = self.items(&block.items)?;
        for statement in &block.stmts {
            steps.push(self.statement(statement)?);
        }
        let result = match block.result {
            Some(result) => self.check(result, expected)?,
            None => self.no_result(block, expected, span)?,
        };
        Ok((steps, result))
    }

    pub(super) fn after(&mut self, steps: Vec<Step>, result: NodeId, span: Span) -> NodeId {
        steps.into_iter().rfold(result, |rest, step| match step {
            Step::Functions(functions) => {
                self.node(Form::Rec(functions, rest), self.type_of(rest), span)
            }
            Step::Let(binding, value) => {
                let (pattern, rest) = self.around(binding, rest);
                self.let_(pattern, value, rest)
            }
        })
    }

    pub(super) fn let_(&mut self, pattern: Pattern, value: NodeId, body: NodeId) -> NodeId {
        self.node(
            Form::Let(pattern, value, body),
            self.type_of(body),
            self.span_of(value),
        )
    }

    fn no_result(&mut self, block: &Block, expected: Expected, span: Span) -> Result<NodeId> {
        if self.types.unify(Ty::UNIT, expected.ty) {
            return self.retry_goals().map(|()| self.unit(span));
        }
        let last = block.stmts.last();
        let help = match last.map(|statement| statement.kind) {
            Some(StmtKind::Expr {
                semicolon: true, ..
            }) => "a final `;` drops the value: remove it to make this the result",
            _ => "end with an expression, which is the result",
        };
        let span = last.map_or(span, |statement| statement.span);
        Err(self.mismatch(Ty::UNIT, expected, span).with_help(help))
    }

    fn statement(&mut self, statement: &Stmt) -> Result<Step> {
        Ok(match statement.kind {
            StmtKind::Let { pattern, ty, value } => {
                let declared = self.declared(ty)?;
                let value = self.check(value, declared)?;
                Step::Let(self.bind(pattern, declared)?, value)
            }
            StmtKind::Expr { expr, semicolon } => {
                let ty = if semicolon {
                    self.types.unknown()
                } else {
                    Ty::UNIT
                };
                Step::Let(
                    Binding::Plain(Pattern::Wild(ty)),
                    self.check(expr, ty.into())?,
                )
            }
        })
    }

    fn items(&mut self, items: &'t [Item]) -> Result<Vec<Step>> {
        if items.is_empty() {
            return Ok(Vec::new());
        }
        let first = self.next_var();
        let signatures = items.iter().map(|item| self.declare_item(item, first));
        let signatures = signatures.collect::<Result<Vec<_>>>()?;

        let uses = vec![Vec::new(); items.len()];
        self.names.item_groups.push(ItemGroup {
            first,
            current: 0,
            uses,
        });
        let mut steps = Vec::new();
        for (index, (item, (params, result))) in items.iter().zip(signatures).enumerate() {
            if let Some(group) = self.names.item_groups.last_mut() {
                group.current = index;
            }
            steps.push(
                self.scoped(|checker| checker.item(item, VarId(first.0 + index), &params, result))?,
            );
        }
        let uses = self
            .names
            .item_groups
            .pop()
            .map(|group| group.uses)
            .unwrap_or_default();
        in_order(items, &uses, steps)
    }

    /// Brings an item into scope, and gives the types of its parameters and result.
    fn declare_item(&mut self, item: &'t Item, first: VarId) -> Result<(Vec<Ty>, Expected)> {
        let (name, span) = (item.ident.name.as_str(), item.ident.span);
        if let Some(earlier) = self
            .names
            .get(name)
            .filter(|&var| var >= first && name != "_")
        {
            return Err(
                Diagnostic::scope(span, format!("{} is defined twice", quoted(name)))
                    .with_remark(self.program.variables[earlier.0].span, "first defined here"),
            );
        }
        let (params, result, ty, role) = match &item.kind {
            ItemKind::Const { ty, .. } => {
                let declared = self.declared(Some(*ty))?;
                (Vec::new(), declared, declared.ty, Role::Const(None))
            }
            ItemKind::Fn {
                generics,
                params,
                result,
                ..
            } => {
                let outer = self.stages.parameters.len();
                self.enter_parameters(self.next_var(), generics);
                let params = params.iter().map(|param| Ok(self.declared(param.ty)?.ty));
                let params = params.collect::<Result<Vec<_>>>()?;
                let result = match result {
                    Some(_) => self.declared(*result)?,
                    None => Expected::because(Ty::UNIT, super::Reason::NoResultType(span)),
                };
                self.stages.parameters.truncate(outer);
                let ty = self.types.function(&params, result.ty);
                (params, result, ty, Role::Function)
            }
        };
        let var = self.declare(name, ty, false, role, span);
        self.enter(var);
        Ok((params, result))
    }

    fn item(&mut self, item: &'t Item, var: VarId, types: &[Ty], result: Expected) -> Result<Step> {
        let first_own = self.next_var();
        if !item.captures {
            self.names.boundary.item = Some((first_own, item.span));
        }
        let (start, outer) = (self.program.nodes.len(), self.stages.parameters.len());
        let step = match &item.kind {
            ItemKind::Fn {
                generics,
                params,
                body,
                ..
            } => {
                self.enter_parameters(var, generics);
                Step::Functions(vec![(var, self.function(params, types, *body, result)?)])
            }
            ItemKind::Const { value, .. } => {
                let value = self.check(*value, result)?;
                self.program.variables[var.0].role =
                    Role::Const(Some(Definition { value, first_own }));
                let is_named = item.ident.name != "_";
                let pattern = if is_named {
                    Pattern::Name(var)
                } else {
                    Pattern::Wild(result.ty)
                };
                Step::Let(Binding::Plain(pattern), value)
            }
        };
        self.stages.parameters.truncate(outer);
        let extent = Extent {
            nodes: start..self.program.nodes.len(),
            first_own,
        };
        self.program
            .staging
            .items
            .insert(var, (extent, item.captures));
        Ok(step)
    }
}

/// Puts the step of each item after those that it uses, and joins the functions of a group.
fn in_order(items: &[Item], uses: &[Vec<usize>], steps: Vec<Step>) -> Result<Vec<Step>> {
    let groups = item_groups(items, uses).map_err(|index| {
        let ident = &items[index].ident;
        let message = format!("the constant {} depends on itself", quoted(&ident.name));
        Diagnostic::scope(ident.span, message)
    })?;
    let (mut steps, mut joined): (Vec<_>, _) = (steps.into_iter().map(Some).collect(), Vec::new());
    for step in groups
        .into_iter()
        .flatten()
        .filter_map(|index| steps[index].take())
    {
        match (joined.last_mut(), step) {
            (Some(Step::Functions(group)), Step::Functions(more)) => group.extend(more),
            (_, step) => joined.push(step),
        }
    }
    Ok(joined)
}
