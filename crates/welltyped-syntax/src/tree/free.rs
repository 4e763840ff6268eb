//! The value names that an expression or item takes from its surroundings.

use std::collections::{HashMap, HashSet};

use super::{
    Block, Child, Condition, ExprId, ExprKind, Ident, Item, ItemKind, Iterable, Param, PatId,
    PatKind, Path, StmtKind, Tree,
};

impl Tree {
    /// The first mention of each name that `expr` uses and does not bind. Constructors such as
    /// `Some` and built-in functions such as `run` are names too; paths such as `i64::MAX` are not.
    ///
    /// Only name resolution can tell a constant in a pattern from a binder. Here a bare name in a
    /// pattern counts as a mention if it starts with a capital, and otherwise as a binder.
    pub fn free_names(&self, expr: ExprId) -> Vec<&Ident> {
        let mut names = FreeNames::new(self);
        names.expr(expr);
        names.free
    }

    /// As [`Self::free_names`], for an item's body. A recursive function mentions itself.
    pub fn free_names_of_item(&self, item: &Item) -> Vec<&Ident> {
        let mut names = FreeNames::new(self);
        names.item(item);
        names.free
    }
}

struct FreeNames<'t> {
    tree: &'t Tree,
    /// The binders in scope, innermost last.
    binders: Vec<&'t str>,
    /// How often each name occurs in `binders`.
    bound: HashMap<&'t str, usize>,
    /// The names of the holes met in the pattern being walked.
    holes: Vec<&'t Ident>,
    seen: HashSet<&'t str>,
    free: Vec<&'t Ident>,
}

impl<'t> FreeNames<'t> {
    fn new(tree: &'t Tree) -> Self {
        Self {
            tree,
            binders: Vec::new(),
            bound: HashMap::new(),
            holes: Vec::new(),
            seen: HashSet::new(),
            free: Vec::new(),
        }
    }

    fn mention(&mut self, ident: &'t Ident) {
        let name = ident.name.as_str();
        if self.bound.get(name).is_none_or(|&count| count == 0) && self.seen.insert(name) {
            self.free.push(ident);
        }
    }

    fn mention_path(&mut self, path: &'t Path) {
        if let [only] = &path.segments[..] {
            self.mention(&only.ident);
        }
    }

    fn bind(&mut self, ident: &'t Ident) {
        self.binders.push(&ident.name);
        *self.bound.entry(&ident.name).or_default() += 1;
    }

    /// Runs `walk`, then forgets what it bound.
    fn scoped(&mut self, walk: impl FnOnce(&mut Self)) {
        let outer = self.binders.len();
        walk(self);
        for name in self.binders.drain(outer..) {
            *self.bound.entry(name).or_default() -= 1;
        }
    }

    fn children(&mut self, node: Child) {
        for child in self.tree.children(node) {
            match child {
                Child::Expr(id) => self.expr(id),
                Child::Pat(id) => self.pattern(id),
                Child::Type(_) => {}
            }
        }
    }

    fn expr(&mut self, id: ExprId) {
        let tree = self.tree;
        crate::with_stack(|| match &tree[id].kind {
            ExprKind::Name(ident) => self.mention(ident),
            ExprKind::Path(path) => self.mention_path(path),
            ExprKind::Hole(hole) => self.holes.extend(&hole.name),
            ExprKind::Closure { params, body, .. } => self.function(params, *body),
            ExprKind::Block(block) => self.scoped(|names| names.block(block)),
            ExprKind::If {
                condition,
                then,
                otherwise,
            } => {
                self.conditional(condition, *then);
                otherwise.iter().for_each(|&branch| self.expr(branch));
            }
            ExprKind::While { condition, body } => self.conditional(condition, *body),
            ExprKind::Match {
                scrutinee, arms, ..
            } => {
                self.expr(*scrutinee);
                for arm in arms {
                    self.under([arm.pattern], arm.guard.into_iter().chain([arm.body]));
                }
            }
            ExprKind::For {
                pattern,
                iterable,
                body,
            } => {
                match *iterable {
                    Iterable::Range { start, end, .. } => self.under([], [start, end]),
                    Iterable::Value(value) => self.expr(value),
                }
                self.under([*pattern], [*body]);
            }
            _ => self.children(Child::Expr(id)),
        });
    }

    /// Walks `exprs` in the scope of what `patterns` bind.
    fn under(
        &mut self,
        patterns: impl IntoIterator<Item = PatId>,
        exprs: impl IntoIterator<Item = ExprId>,
    ) {
        self.scoped(|names| {
            patterns
                .into_iter()
                .for_each(|pattern| names.pattern(pattern));
            exprs.into_iter().for_each(|expr| names.expr(expr));
        });
    }

    fn conditional(&mut self, condition: &Condition, body: ExprId) {
        self.expr(condition.value);
        self.under(condition.pattern, [body]);
    }

    fn function(&mut self, params: &[Param], body: ExprId) {
        self.under(params.iter().map(|param| param.pattern), [body]);
    }

    fn item(&mut self, item: &Item) {
        match &item.kind {
            ItemKind::Fn { params, body, .. } => self.function(params, *body),
            ItemKind::Const { value, .. } => self.expr(*value),
        }
    }

    fn block(&mut self, block: &'t Block) {
        block.items.iter().for_each(|item| self.bind(&item.ident));
        block.items.iter().for_each(|item| self.item(item));
        for stmt in &block.stmts {
            match stmt.kind {
                StmtKind::Let { pattern, value, .. } => {
                    self.expr(value);
                    self.pattern(pattern);
                }
                StmtKind::Expr { expr, .. } => self.expr(expr),
            }
        }
        block.result.iter().for_each(|&result| self.expr(result));
    }

    fn pattern(&mut self, id: PatId) {
        let outer_holes = self.holes.len();
        match &self.tree[id].kind {
            PatKind::Name {
                ident,
                mutable: false,
                subpattern: None,
            } if ident.name.starts_with(char::is_uppercase) => {
                self.mention(ident);
            }
            PatKind::Name { ident, .. } => self.bind(ident),
            PatKind::Path(path) | PatKind::TupleStruct { path, .. } => self.mention_path(path),
            _ => {}
        }
        crate::with_stack(|| self.children(Child::Pat(id)));
        for hole in self.holes.split_off(outer_holes) {
            self.bind(hole);
        }
    }
}
