//! Makes one term of a code value.
//!
//! A code value is a graph of templates with their arguments, and of substitutions that have not
//! been carried out. One pass copies it into a term, handing down what each variable has become. It
//! builds only through the constructors that check types and scope, so whatever the indices of the
//! code claimed, the result is well typed or the code has failed.
//!
//! Each piece is linked in the shortest scope that it can need, and then weakened, so that code which
//! occurs under several binders stays shared. The types of the free variables show only at their
//! uses: a pass that meets a new one carries on with a stand-in, and the next pass has them all.

use super::fragment::{NODE_BYTES, Origin, Tree, failure};
use super::images::{Image, Images, ImagesId, Table};
use super::meaning::code_of;
use super::solve::Solution;
use super::{Persisted, Replacement, Stage};
use crate::dag::SMALL;
use crate::kernel::{AnyTerm, Context, ScopedTerm, SomeCode};
use crate::op::Notation;
use crate::{
    Binder, Binders, Binding, Fault, HNil, Node, Scope, Shape, SomePrim, SomeRep, SomeTerm,
    SomeValue,
};
use std::collections::HashMap;

/// A template with its arguments.
pub(super) struct Instance<'i> {
    id: usize,
    tree: &'i Tree,
    args: &'i [SomeValue],
    pub solution: Option<&'i Solution>,
    /// The images of the template's free variables.
    outer: &'i Images,
}

/// A place in a template.
#[derive(Clone)]
pub(super) struct At<'i> {
    pub instance: &'i Instance<'i>,
    images: Images,
    /// The template's own binders around the place. Weakening can make it negative.
    binders: isize,
}

pub(super) type Linking<H> = Result<SomeTerm<H>, Fault>;

#[derive(Default)]
pub(super) struct Linker {
    /// The free variables met so far, by index.
    free: Vec<Option<Binder>>,
    /// How many of them the scope of this pass has.
    declared: usize,
    /// This pass has used a stand-in.
    incomplete: bool,
    table: Table,
    /// By the code or the subterm, the instance if that matters, and the images.
    done: HashMap<(usize, usize, ImagesId), ScopedTerm>,
    /// The level of each binder, by the address of its name.
    locals: HashMap<usize, usize>,
    /// The level of the variable that takes the place of each persisted item.
    items: HashMap<u64, usize>,
    /// How many binders any piece may need for those.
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
        let mut linker = Linker {
            declared: free.len(),
            free,
            ..Linker::default()
        };
        let term = Binders::<HNil, _>::declare(binders, |binders| {
            let scope = Scope::EMPTY.enter(binders);
            linker
                .code(code, &Images::FREE, &scope, cx)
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
    items: HashMap<u64, usize>,
    cx: &mut Context<'_>,
) -> Linking<G> {
    let level = |index: usize| scope.len().saturating_sub(index + 1);
    let items = items
        .into_iter()
        .map(|(item, index)| (item, level(index)))
        .collect();
    let (mut linker, mut images) = (
        Linker {
            items,
            ..Linker::default()
        },
        Images::FREE,
    );
    let indices: HashMap<usize, usize> = indices.iter().copied().collect();
    for own in (0..indices.keys().max().map_or(0, |last| last + 1)).rev() {
        let image = indices
            .get(&own)
            .map_or(Image::Free(0), |&index| Image::Bound(level(index)));
        images = linker.table.push(&images, image);
    }
    linker.shortest = linker.items.values().max().map_or(0, |level| level + 1);
    let term = linker.code(code, &images, scope, cx)?;
    match linker.incomplete {
        true => Err(failure("the code uses a variable that is not in scope")),
        false => Ok(term),
    }
}

pub(super) fn stand_in<H>(rep: &SomeRep) -> SomeTerm<H> {
    Stage::Named
        .apply(Vec::new(), rep)
        .expect("a name can have any type")
}

impl Linker {
    fn depth<H>(&self, scope: &Scope<H>) -> usize {
        scope.len() - self.declared
    }

    /// How many of the innermost binders nothing under `images` can use.
    fn spare<H>(&self, images: &Images, scope: &Scope<H>) -> usize {
        self.depth(scope)
            .saturating_sub(images.depth().max(self.shortest))
    }

    pub fn count_node(&mut self, cx: &mut Context<'_>) -> Result<(), Fault> {
        self.nodes += 1;
        cx.reserve((self.nodes + self.table.len() + self.done.len()) * NODE_BYTES)?;
        cx.tick()
    }

    fn code<H>(
        &mut self,
        code: &SomeCode,
        images: &Images,
        scope: &Scope<H>,
        cx: &mut Context<'_>,
    ) -> Linking<H> {
        let key = (code.id(), 0, images.id());
        if let Some(term) = self.done.get(&key).and_then(|done| done.under(scope)) {
            return Ok(term);
        }
        self.count_node(cx)?;
        scope.without(self.spare(images, scope), |scope, longer| {
            let term = cx.with_stack(|cx| self.new_code(code, images, scope, cx))?;
            self.done.insert(key, ScopedTerm::new(scope, term.clone()));
            Ok(term.weaken_by(longer))
        })
    }

    fn new_code<H>(
        &mut self,
        code: &SomeCode,
        images: &Images,
        scope: &Scope<H>,
        cx: &mut Context<'_>,
    ) -> Linking<H> {
        if let Some(Ok(linked)) = code.linked.get()
            && self.items.is_empty()
            && let Some(term) = self.reuse(&linked.term, &code.rep, images, scope, cx)?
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
                    solution: solution.as_ref(),
                    outer: images,
                };
                let at = At {
                    instance: &instance,
                    images: images.clone(),
                    binders: 0,
                };
                self.term(&tree.term, &at, scope, cx)
            }
            Origin::Substituted(substitution, args) => {
                let mut inner = images.skip(substitution.rest);
                for replacement in substitution.first.iter().rev() {
                    let image = match *replacement {
                        Replacement::Var(index) => images.get(index),
                        Replacement::Code { argument, shift } => {
                            Image::Code(code_of(args.get(argument))?, images.skip(shift))
                        }
                    };
                    inner = self.table.push(&inner, image);
                }
                self.code(&code_of(args.first())?, &inner, scope, cx)
            }
        }
    }

    /// The term that an earlier link made, if all its variables move by one distance.
    fn reuse<H>(
        &mut self,
        term: &ScopedTerm,
        rep: &SomeRep,
        images: &Images,
        scope: &Scope<H>,
        cx: &Context<'_>,
    ) -> Result<Option<SomeTerm<H>>, Fault> {
        let (depth, mut distance, mut missing) = (self.depth(scope), None, false);
        for (index, binder) in term.used() {
            let target = match images.get(index) {
                Image::Bound(level) => depth.checked_sub(level + 1),
                Image::Free(free) => {
                    missing |= !self.meet_free(free, binder.clone(), cx)?;
                    Some(depth + free)
                }
                Image::Code(..) => None,
            };
            match target.and_then(|target| target.checked_sub(index)) {
                Some(by) if *distance.get_or_insert(by) == by => {}
                _ => return Ok(None),
            }
        }
        Ok(match missing {
            true => Some(stand_in(rep)),
            false => term.shifted(scope, distance.unwrap_or(0)),
        })
    }

    /// Notes a use of a free variable, and tells whether the scope of this pass allows it.
    fn meet_free(&mut self, index: usize, wanted: Binder, cx: &Context<'_>) -> Result<bool, Fault> {
        if index >= self.free.len() {
            cx.reserve(index.saturating_mul(NODE_BYTES))?;
            self.free.resize(index + 1, None);
        }
        match &mut self.free[index] {
            Some(known) if known.rep != wanted.rep => return Err(used_as(known, &wanted.rep)),
            Some(known) if known.mutable || !wanted.mutable => return Ok(!self.incomplete),
            slot => *slot = Some(wanted),
        }
        self.incomplete = true;
        Ok(false)
    }

    /// The binder of the output for a variable, unless it must wait for the next pass.
    pub fn binding<H>(
        &mut self,
        index: usize,
        rep: SomeRep,
        assigned: bool,
        at: &At<'_>,
        scope: &Scope<H>,
        cx: &Context<'_>,
    ) -> Result<Option<Binding<H>>, Fault> {
        let name = || {
            let outer = index.checked_add_signed(-at.binders);
            outer
                .and_then(|outer| at.instance.tree.names.get(outer))
                .cloned()
                .unwrap_or_default()
        };
        let target = match at.images.get(index) {
            Image::Bound(level) => self.depth(scope).checked_sub(level + 1),
            Image::Free(free) => {
                let mut wanted = Binder::new(name(), rep.clone());
                wanted.mutable = assigned;
                if !self.meet_free(free, wanted, cx)? {
                    return Ok(None);
                }
                Some(self.depth(scope) + free)
            }
            Image::Code(..) => None,
        };
        match target.and_then(|target| scope.lookup(target)) {
            Some(found) if found.binder().rep != rep => Err(used_as(found.binder(), &rep)),
            Some(found) if found.binder().mutable || !assigned => Ok(Some(found)),
            _ => Err(failure(format!(
                "the code assigns `{}`, which is not a `let mut` variable here",
                name()
            ))),
        }
    }

    pub fn variable<H>(
        &mut self,
        index: usize,
        rep: SomeRep,
        at: &At<'_>,
        scope: &Scope<H>,
        cx: &mut Context<'_>,
    ) -> Linking<H> {
        if let Image::Code(code, images) = at.images.get(index) {
            return self.spliced(&code, &rep, &images, scope, cx);
        }
        let binding = self.binding(index, rep.clone(), false, at, scope, cx)?;
        Ok(binding.map_or_else(|| stand_in(&rep), |binding| binding.term()))
    }

    fn spliced<H>(
        &mut self,
        code: &SomeCode,
        rep: &SomeRep,
        images: &Images,
        scope: &Scope<H>,
        cx: &mut Context<'_>,
    ) -> Linking<H> {
        let term = self.code(code, images, scope, cx)?;
        match term.rep() == rep {
            true => Ok(term),
            false => Err(super::solve::wrong_splice(rep, term.rep())),
        }
    }

    /// The place and the scope under `binders`.
    pub fn enter<'i, H, K>(
        &mut self,
        binders: &Binders<H, K>,
        at: &At<'i>,
        scope: &Scope<H>,
    ) -> (At<'i>, Scope<K>) {
        let mut at = at.clone();
        for (level, binder) in (self.depth(scope)..).zip(binders.list()) {
            self.locals.insert(binder.name.as_ptr().addr(), level);
            at.images = self.table.push(&at.images, Image::Bound(level));
            at.binders += 1;
        }
        (at, scope.enter(binders))
    }

    pub fn term<H>(
        &mut self,
        source: &AnyTerm,
        at: &At<'_>,
        scope: &Scope<H>,
        cx: &mut Context<'_>,
    ) -> Linking<H> {
        source.open(|term| {
            let is_constant = term.as_value().is_some();
            let varies =
                term.effects().has_gaps() || (at.instance.solution.is_some() && !is_constant);
            let may_hold_item = !self.items.is_empty() && !is_constant && term.effects().retains();
            if let Some(closed) = term.closed().filter(|_| !varies && !may_hold_item) {
                return Ok(closed.clone().into());
            }
            let key = (
                term.id(),
                if varies { at.instance.id } else { 1 },
                at.images.id(),
            );
            if let Some(done) = self.done.get(&key).and_then(|done| done.under(scope)) {
                return Ok(done);
            }
            let inside = term.as_weakened(|inner, by| {
                let images = at.images.skip(by.binders());
                let binders = at.binders - by.binders() as isize;
                let at = At {
                    instance: at.instance,
                    images,
                    binders,
                };
                let spare = if varies {
                    0
                } else {
                    self.spare(&at.images, scope)
                };
                scope.without(spare, |scope, longer| {
                    Ok(self.term(&inner.into(), &at, scope, cx)?.weaken_by(longer))
                })
            });
            if let Some(linked) = inside {
                return linked;
            }
            self.count_node(cx)?;
            let linked =
                cx.with_stack(|cx| term.open(|node| self.node(term.rep(), node, at, scope, cx)))?;
            // A gap's filling has a position of its own.
            let linked = match term.location() {
                Some(location) if term.open(|node| !is_splice(node)) => linked.at(location.clone()),
                _ => linked,
            };
            if term.size() > SMALL {
                self.done
                    .insert(key, ScopedTerm::new(scope, linked.clone()));
            }
            Ok(linked)
        })
    }

    fn item<H>(&self, item: Option<u64>, rep: &SomeRep, scope: &Scope<H>) -> Option<SomeTerm<H>> {
        let index = self.depth(scope).checked_sub(self.items.get(&item?)? + 1)?;
        Some(scope.lookup(index)?.term()).filter(|variable| variable.rep() == rep)
    }

    /// What fills a gap, if `prim` is one. `rep` is its type.
    pub fn gap<G, H>(
        &mut self,
        prim: &SomePrim,
        args: &[SomeTerm<G>],
        rep: &SomeRep,
        at: &At<'_>,
        scope: &Scope<H>,
        cx: &mut Context<'_>,
    ) -> Result<Option<SomeTerm<H>>, Fault> {
        Ok(Some(match prim.stage() {
            Some(Stage::Splice { argument, skip }) => {
                let mut images = at.instance.outer.skip(*skip);
                for arg in args.iter().rev() {
                    let index = variable_of(arg)
                        .ok_or_else(|| failure("a splice's variable has been replaced"))?;
                    images = self.table.push(&images, at.images.get(index));
                }
                self.spliced(
                    &code_of(at.instance.args.get(*argument))?,
                    rep,
                    &images,
                    scope,
                    cx,
                )?
            }
            Some(Stage::Persist { item, .. })
                if let Some(variable) = self.item(*item, rep, scope) =>
            {
                variable
            }
            Some(Stage::Persist { argument, item }) => {
                let value = at
                    .instance
                    .args
                    .get(*argument)
                    .filter(|value| value.rep() == rep);
                persisted(
                    value.ok_or_else(|| failure("a quote lacks a value that it uses"))?,
                    prim,
                    *item,
                )
            }
            Some(Stage::Persisted(function))
                if let Some(variable) = self.item(function.item, rep, scope) =>
            {
                variable
            }
            Some(Stage::Local) => {
                let address = prim.name().as_ptr();
                let level = self.locals.get(&address.addr());
                let index = level.and_then(|level| self.depth(scope).checked_sub(level + 1));
                let found = index.and_then(|index| scope.lookup(index));
                let found = found.filter(|it| it.binder().name.as_ptr() == address);
                found
                    .ok_or_else(|| {
                        failure(format!(
                            "`{}` is used outside the block that binds it",
                            prim.name()
                        ))
                    })?
                    .term()
            }
            Some(Stage::Hole { .. } | Stage::Named) => {
                return Err(failure("a hole is outside its pattern"));
            }
            _ => return Ok(None),
        }))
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

/// A function has no literal, so it keeps the name that it persisted under.
fn persisted<H>(value: &SomeValue, gap: &SomePrim, item: Option<u64>) -> SomeTerm<H> {
    if gap.name().is_empty() || !matches!(value.rep().shape(), Shape::Fun(..)) {
        return SomeTerm::lit(value);
    }
    let stage = Stage::Persisted(Persisted::new(value.clone(), item));
    let prim = stage.named(gap.name().into(), Notation::Special, &[], value.rep());
    prim.and_then(|prim| SomeTerm::apply(&prim, []))
        .expect("the primitive has the value's type")
}

fn used_as(binder: &Binder, rep: &SomeRep) -> Fault {
    failure(format!(
        "the code uses `{}` as `{rep:.200}`, but it is `{:.200}`",
        binder.name, binder.rep
    ))
}

fn is_splice<G, T>(node: &Node<'_, '_, G, T>) -> bool {
    match node {
        Node::Prim(prim, _) => matches!(prim.stage(), Some(Stage::Splice { .. })),
        _ => matches!(node, Node::Var(_) | Node::Read(_)),
    }
}
