//! Makes one term of a code value.
//!
//! A code value is a graph of templates with their arguments, and of substitutions that have not
//! been carried out. One pass copies it into a term, handing down what each variable has become. It
//! builds only through the constructors that check types and scope, so whatever the indices of the
//! code claimed, the result is well typed or the code has failed.
//!
//! Each piece is linked in the shortest scope that it can need, and then weakened, so that code which
//! occurs under several binders stays shared. The types of the free variables show only at their
//! uses: a pass that meets a new one carries on with a dummy term, and the next pass has them all.

use super::fragment::{NODE_BYTES, Origin, SomeCode, Tree, failure};
use super::meaning::code_of;
use super::renaming::{Interner, Renaming, RenamingId, Target};
use super::solve::Solution;
use super::{Replacement, Stage};
use crate::kernel::{AnyTerm, Binders, Node, Scope, ScopedTerm, SomeTerm};
use crate::runtime::{Binder, Context, Fault, SomeRep, SomeValue};
use crate::support::SMALL;
use frunk::HNil;
use std::collections::HashMap;

/// A template with its arguments.
pub(super) struct Instance<'i> {
    id: usize,
    pub tree: &'i Tree,
    pub args: &'i [SomeValue],
    pub solution: Option<&'i Solution>,
    /// The renaming of the template's free variables.
    pub outer: &'i Renaming,
}

/// A position in a template, with where each variable in scope there has gone.
#[derive(Clone)]
pub(super) struct Cursor<'i> {
    pub instance: &'i Instance<'i>,
    pub renaming: Renaming,
    /// The template's own binders around the place. Weakening can make it negative.
    pub binders: isize,
}

/// What tells that a value in code is one of the program's items.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum ItemKey {
    /// The number of a `fn`.
    Number(u64),
    /// The address of a value.
    Value((u64, usize)),
}

pub(super) type Linking<H> = Result<SomeTerm<H>, Fault>;

pub(super) struct Linker<'c, 'l> {
    pub cx: &'c mut Context<'l>,
    /// The free variables met so far, by index.
    pub free: Vec<Option<Binder>>,
    /// How many of them the scope of this pass has.
    declared: usize,
    /// Whether this pass has met a new free variable, and so must be run again.
    pub incomplete: bool,
    pub table: Interner,
    /// Memoises what is linked already. The key is the id of the code or subterm; that of the code
    /// whose arguments fill its placeholders, if it has any; and that of the renaming.
    done: HashMap<(usize, usize, RenamingId), ScopedTerm>,
    /// The level of each binder, by the address of its name.
    pub locals: HashMap<usize, usize>,
    /// The level of the variable that takes the place of each persisted item.
    pub items: HashMap<ItemKey, usize>,
    /// How many of the outermost binders must stay in scope, so that those variables are.
    shortest: usize,
    nodes: usize,
}

/// The term, and how many nodes were made for it.
pub(super) fn link(code: &SomeCode, cx: &mut Context<'_>) -> Result<(ScopedTerm, usize), Fault> {
    let mut free: Vec<Option<Binder>> = Vec::new();
    loop {
        let unused = || Binder::new("", SomeRep::UNIT);
        let binders: Vec<_> = free
            .iter()
            .rev()
            .map(|it| it.clone().unwrap_or_else(unused))
            .collect();
        let mut linker = Linker::new(free, cx);
        let term = Binders::<HNil, _>::declare(binders, |binders| {
            let scope = Scope::EMPTY.enter(binders);
            linker
                .code(code, &Renaming::FREE, &scope)
                .map(|term| ScopedTerm::new(&scope, term))
        })?;
        if !linker.incomplete {
            return Ok((term, linker.nodes + 1));
        }
        free = std::mem::take(&mut linker.free);
    }
}

/// The code as a term of `scope`. `indices` has the index there of each variable that it uses, and
/// `items` that of the variable to put for a persisted item.
pub(super) fn link_into<G>(
    code: &SomeCode,
    scope: &Scope<G>,
    indices: &[(usize, usize)],
    items: HashMap<ItemKey, usize>,
    cx: &mut Context<'_>,
) -> Linking<G> {
    let level = |index: usize| scope.len().saturating_sub(index + 1);
    let (mut linker, mut renaming) = (Linker::new(Vec::new(), cx), Renaming::FREE);
    linker
        .items
        .extend(items.into_iter().map(|(item, index)| (item, level(index))));
    let indices: HashMap<usize, usize> = indices.iter().copied().collect();
    for own in (0..indices.keys().max().map_or(0, |last| last + 1)).rev() {
        let target = indices
            .get(&own)
            .map_or(Target::Free(0), |&index| Target::Bound(level(index)));
        renaming = linker.table.push(&renaming, target);
    }
    linker.shortest = linker.items.values().max().map_or(0, |level| level + 1);
    let term = linker.code(code, &renaming, scope)?;
    match linker.incomplete {
        true => Err(failure("the code uses a variable that is not in scope")),
        false => Ok(term),
    }
}

pub(super) fn dummy<H>(rep: &SomeRep) -> SomeTerm<H> {
    Stage::Named
        .apply(Vec::new(), rep)
        .expect("a name can have any type")
}

impl<'c, 'l> Linker<'c, 'l> {
    fn new(free: Vec<Option<Binder>>, cx: &'c mut Context<'l>) -> Self {
        let (table, done, locals, items) = Default::default();
        let (declared, incomplete, shortest, nodes) = (free.len(), false, 0, 0);
        Linker {
            cx,
            free,
            declared,
            incomplete,
            table,
            done,
            locals,
            items,
            shortest,
            nodes,
        }
    }

    /// Runs `body` with enough stack, which the run pays for.
    fn with_stack<R>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        Context::with_stack_in(self, |linker| linker.cx, body)
    }

    pub fn depth<H>(&self, scope: &Scope<H>) -> usize {
        scope.len() - self.declared
    }

    /// How many of the innermost binders nothing under `renaming` can use.
    fn spare<H>(&self, renaming: &Renaming, scope: &Scope<H>) -> usize {
        self.depth(scope)
            .saturating_sub(renaming.depth().max(self.shortest))
    }

    pub fn count_node(&mut self) -> Result<(), Fault> {
        self.nodes += 1;
        self.cx
            .reserve((self.nodes + self.table.len() + self.done.len()) * NODE_BYTES)?;
        self.cx.tick()
    }

    fn code<H>(&mut self, code: &SomeCode, renaming: &Renaming, scope: &Scope<H>) -> Linking<H> {
        let key = (code.id(), 0, renaming.id());
        if let Some(term) = self.done.get(&key).and_then(|done| done.under(scope)) {
            return Ok(term);
        }
        self.count_node()?;
        scope.without(self.spare(renaming, scope), |scope, longer| {
            let term = self.with_stack(|this| this.new_code(code, renaming, scope))?;
            self.done.insert(key, ScopedTerm::new(scope, term.clone()));
            Ok(term.weaken_by(longer))
        })
    }

    fn new_code<H>(
        &mut self,
        code: &SomeCode,
        renaming: &Renaming,
        scope: &Scope<H>,
    ) -> Linking<H> {
        if let Some(Ok(linked)) = code.linked.get()
            && self.items.is_empty()
            && let Some(term) = self.reuse(&linked.term, &code.rep, renaming, scope)?
        {
            return Ok(term);
        }
        match &code.origin {
            Origin::Failed(reason) => Err(reason.clone()),
            Origin::Filled(tree, args, solution) => {
                let instance = Instance {
                    id: code.id(),
                    tree,
                    args,
                    solution: solution.as_deref(),
                    outer: renaming,
                };
                let at = Cursor {
                    instance: &instance,
                    renaming: renaming.clone(),
                    binders: 0,
                };
                self.term(&tree.term, &at, scope)
            }
            Origin::Substituted(substitution, args) => {
                let mut inner = renaming.skip(substitution.rest);
                for replacement in substitution.first.iter().rev() {
                    let target = match *replacement {
                        Replacement::Var(index) => renaming.get(index),
                        Replacement::Code { argument, shift } => {
                            Target::Code(code_of(args.get(argument))?, renaming.skip(shift))
                        }
                    };
                    inner = self.table.push(&inner, target);
                }
                self.code(&code_of(args.first())?, &inner, scope)
            }
        }
    }

    pub fn spliced<H>(
        &mut self,
        code: &SomeCode,
        rep: &SomeRep,
        renaming: &Renaming,
        scope: &Scope<H>,
    ) -> Linking<H> {
        let term = self.code(code, renaming, scope)?;
        match term.rep() == rep && term.rep().fits(rep) {
            true => Ok(term),
            false => Err(Fault::wrong_splice(rep, term.rep())),
        }
    }

    /// The cursor and the scope under `binders`.
    pub fn enter<'i, H, K>(
        &mut self,
        binders: &Binders<H, K>,
        at: &Cursor<'i>,
        scope: &Scope<H>,
    ) -> (Cursor<'i>, Scope<K>) {
        let mut at = at.clone();
        for (level, binder) in (self.depth(scope)..).zip(binders.list()) {
            self.locals.insert(binder.name.as_ptr().addr(), level);
            at.renaming = self.table.push(&at.renaming, Target::Bound(level));
            at.binders += 1;
        }
        (at, scope.enter(binders))
    }

    pub fn term<H>(&mut self, source: &AnyTerm, at: &Cursor<'_>, scope: &Scope<H>) -> Linking<H> {
        source.open(|term| {
            let is_constant = term.as_value().is_some();
            let varies = term.effects().has_placeholders()
                || (at.instance.solution.is_some() && !is_constant);
            let may_hold_item = !self.items.is_empty() && term.effects().retains();
            if may_hold_item && let Some(value) = term.as_value() {
                return Ok(self
                    .item(None, &value, scope)
                    .unwrap_or_else(|| SomeTerm::lit(&value)));
            }
            if let Some(closed) = term.closed().filter(|_| !varies && !may_hold_item) {
                return Ok(closed.clone().into());
            }
            let key = (
                term.id(),
                if varies { at.instance.id } else { 1 },
                at.renaming.id(),
            );
            if let Some(done) = self.done.get(&key).and_then(|done| done.under(scope)) {
                return Ok(done);
            }
            let inside = term.as_weakened(|inner, by| {
                let renaming = at.renaming.skip(by.binders());
                let binders = at.binders - by.binders() as isize;
                let at = Cursor {
                    instance: at.instance,
                    renaming,
                    binders,
                };
                let spare = if varies {
                    0
                } else {
                    self.spare(&at.renaming, scope)
                };
                scope.without(spare, |scope, longer| {
                    Ok(self.term(&inner.into(), &at, scope)?.weaken_by(longer))
                })
            });
            if let Some(linked) = inside {
                return linked;
            }
            self.count_node()?;
            let linked =
                self.with_stack(|this| term.open(|node| this.node(term.rep(), node, at, scope)))?;
            // Spliced code may know more of an environment than the generator that spliced it.
            let keeps_own = term.rep().has_open_environment()
                && linked.rep().has_environments()
                && !linked.rep().has_open_environment();
            let linked = if keeps_own {
                linked
            } else {
                linked.annotated(&at.rep(term.rep()))
            };
            // What takes the place of a splice or a variable has a position of its own.
            let linked = match term.location() {
                Some(location) if term.open(|node| !is_replaced(node)) => {
                    linked.at(location.clone())
                }
                _ => linked,
            };
            if term.size() > SMALL {
                self.done
                    .insert(key, ScopedTerm::new(scope, linked.clone()));
            }
            Ok(linked)
        })
    }
}

/// The index of the variable that `term` is.
pub(crate) fn variable_of<G>(term: &SomeTerm<G>) -> Option<usize> {
    term.open(|term| {
        term.open(|node| {
            node.variable()
                .filter(|_| !matches!(node, Node::Assign(..)))
        })
    })
}

fn is_replaced<G, T>(node: &Node<'_, '_, G, T>) -> bool {
    match node {
        Node::Prim(prim, _) => matches!(prim.stage(), Some(Stage::Splice { .. })),
        _ => matches!(node, Node::Var(_) | Node::Read(_)),
    }
}
