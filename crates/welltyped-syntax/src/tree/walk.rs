//! The children of any node.

use super::{
    Block, Condition, ExprId, ExprKind, Ident, Item, ItemKind, Iterable, Param, PatId, PatKind,
    Path, StmtKind, Tree, TypeId, TypeKind,
};

/// A node of any sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Child {
    /// An expression.
    Expr(ExprId),
    /// A pattern.
    Pat(PatId),
    /// A type.
    Type(TypeId),
}

impl Tree {
    /// The nodes directly below `node`, in source order, except that a block's items come first.
    pub fn children(&self, node: Child) -> Vec<Child> {
        let mut children = Children(Vec::new());
        match node {
            Child::Expr(id) => children.of_expr(&self[id].kind),
            Child::Pat(id) => children.of_pattern(&self[id].kind),
            Child::Type(id) => children.of_type(&self[id].kind),
        };
        children.0
    }

    /// The parts of `name = value`, as in the second argument of `subst`.
    pub fn named_argument(&self, id: ExprId) -> Option<(&Ident, ExprId)> {
        match self[id].kind {
            ExprKind::Assign {
                op: None,
                place,
                value,
                ..
            } if let ExprKind::Name(name) = &self[place].kind => Some((name, value)),
            _ => None,
        }
    }

    /// The patterns directly below a pattern.
    pub fn subpatterns(&self, id: PatId) -> impl Iterator<Item = PatId> + use<> {
        let children = self.children(Child::Pat(id)).into_iter();
        children.filter_map(|child| match child {
            Child::Pat(part) => Some(part),
            _ => None,
        })
    }

    /// `node` and every node below it, parents first. The walk does not recurse.
    pub fn descendants(&self, node: Child) -> impl Iterator<Item = Child> {
        let mut pending = vec![node];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(self.children(node).into_iter().rev());
            Some(node)
        })
    }
}

struct Children(Vec<Child>);

impl Children {
    fn exprs<'a>(&mut self, ids: impl IntoIterator<Item = &'a ExprId>) -> &mut Self {
        self.0.extend(ids.into_iter().copied().map(Child::Expr));
        self
    }

    fn pats<'a>(&mut self, ids: impl IntoIterator<Item = &'a PatId>) -> &mut Self {
        self.0.extend(ids.into_iter().copied().map(Child::Pat));
        self
    }

    fn types<'a>(&mut self, ids: impl IntoIterator<Item = &'a TypeId>) -> &mut Self {
        self.0.extend(ids.into_iter().copied().map(Child::Type));
        self
    }

    fn path(&mut self, path: &Path) -> &mut Self {
        self.types(path.segments.iter().flat_map(|segment| &segment.arguments))
    }

    fn params(&mut self, params: &[Param]) -> &mut Self {
        params.iter().fold(self, |all, param| {
            all.pats([&param.pattern]).types(&param.ty)
        })
    }

    fn condition(&mut self, condition: &Condition) -> &mut Self {
        self.pats(&condition.pattern).exprs([&condition.value])
    }

    fn item(&mut self, item: &Item) -> &mut Self {
        match &item.kind {
            ItemKind::Fn {
                params,
                result,
                body,
                ..
            } => self.params(params).types(result).exprs([body]),
            ItemKind::Const { ty, value } => self.types([ty]).exprs([value]),
        }
    }

    fn block(&mut self, block: &Block) -> &mut Self {
        block.items.iter().fold(&mut *self, Self::item);
        for stmt in &block.stmts {
            match &stmt.kind {
                StmtKind::Let { pattern, ty, value } => {
                    self.pats([pattern]).types(ty).exprs([value])
                }
                StmtKind::Expr { expr, .. } => self.exprs([expr]),
            };
        }
        self.exprs(&block.result)
    }

    fn of_expr(&mut self, kind: &ExprKind) -> &mut Self {
        match kind {
            ExprKind::Literal(_) | ExprKind::Name(_) | ExprKind::Antiquote(_) => self,
            ExprKind::Path(path) => self.path(path),
            ExprKind::Tuple(elements) | ExprKind::Vec(elements) => self.exprs(elements),
            ExprKind::VecRepeat { value, count } => self.exprs([value, count]),
            ExprKind::Struct { path, fields, base } => self
                .path(path)
                .exprs(fields.iter().map(|field| &field.value))
                .exprs(base),
            ExprKind::Unary { operand, .. } => self.exprs([operand]),
            ExprKind::Binary { left, right, .. } => self.exprs([left, right]),
            ExprKind::Assign { place, value, .. } => self.exprs([place, value]),
            ExprKind::Cast { value, ty, .. } => self.exprs([value]).types([ty]),
            ExprKind::Call { callee, arguments } => self.exprs([callee]).exprs(arguments),
            ExprKind::MethodCall {
                receiver,
                method,
                arguments,
            } => self
                .exprs([receiver])
                .types(&method.arguments)
                .exprs(arguments),
            ExprKind::Field { base, .. } => self.exprs([base]),
            ExprKind::Index { base, index } => self.exprs([base, index]),
            ExprKind::Closure {
                params,
                result,
                body,
            } => self.params(params).types(result).exprs([body]),
            ExprKind::Block(block) => self.block(block),
            ExprKind::If {
                condition,
                then,
                otherwise,
            } => self.condition(condition).exprs([then]).exprs(otherwise),
            ExprKind::Match {
                scrutinee, arms, ..
            } => arms.iter().fold(self.exprs([scrutinee]), |all, arm| {
                all.pats([&arm.pattern])
                    .exprs(&arm.guard)
                    .exprs([&arm.body])
            }),
            ExprKind::While { condition, body } => self.condition(condition).exprs([body]),
            ExprKind::For {
                pattern,
                iterable,
                body,
            } => match iterable {
                Iterable::Range { start, end, .. } => {
                    self.pats([pattern]).exprs([start, end, body])
                }
                Iterable::Value(value) => self.pats([pattern]).exprs([value, body]),
            },
            ExprKind::Quote { body, .. } => self.exprs([body]),
            ExprKind::Splice { code, .. } => self.exprs([code]),
            ExprKind::Hole(hole) => self.types(&hole.ty),
        }
    }

    fn of_pattern(&mut self, kind: &PatKind) -> &mut Self {
        match kind {
            PatKind::Wildcard | PatKind::Literal(_) => self,
            PatKind::Name { subpattern, .. } => self.pats(subpattern),
            PatKind::Range { start, end, .. } => self.pats(start).pats(end),
            PatKind::Path(path) => self.path(path),
            PatKind::Tuple(elements) => self.pats(&elements.patterns),
            PatKind::TupleStruct { path, elements } => self.path(path).pats(&elements.patterns),
            PatKind::Struct { path, fields, .. } => self
                .path(path)
                .pats(fields.iter().map(|field| &field.pattern)),
            PatKind::Or(alternatives) => self.pats(alternatives),
            PatKind::Quote { body, .. } => self.exprs([body]),
        }
    }

    fn of_type(&mut self, kind: &TypeKind) -> &mut Self {
        match kind {
            TypeKind::Infer | TypeKind::Antiquote(_) => self,
            TypeKind::Path(path) => self.path(path),
            TypeKind::Tuple(elements) => self.types(elements),
            TypeKind::Function { params, result } => self.types(params).types(result),
            TypeKind::Scope(scope) => self
                .types(scope.variables.iter().map(|(_, ty)| ty))
                .types(scope.rest.iter().flat_map(|rest| &rest.ty)),
        }
    }
}
