//! What a code value holds.

use super::solve::{Solution, renumbered};
use super::{Substitution, link};
use crate::kernel::{AnyTerm, Scope, ScopedTerm, SomeTerm};
use crate::runtime::{
    Backend, Charge, Code, Context, Dyn, Fault, FaultKind, Limits, Obj, SomeProgram, SomeRep,
    SomeValue,
};
use crate::support::{List, with_stack};
use frunk::HNil;
use std::marker::PhantomData;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// About what one node of a term takes, and what its compiled form does.
pub(crate) const NODE_BYTES: usize = 192;

/// A term of any environment, with the names of its free variables.
#[derive(Clone)]
pub(crate) struct Tree {
    pub term: AnyTerm,
    pub names: List<Arc<str>>,
}

impl Tree {
    /// `names` are innermost first.
    pub fn new(term: AnyTerm, names: impl IntoIterator<Item = Arc<str>>) -> Self {
        let names: Vec<_> = names.into_iter().collect();
        let names = names
            .into_iter()
            .rev()
            .fold(List::EMPTY, |list, name| list.push(name));
        Tree { term, names }
    }

    pub fn rep(&self) -> SomeRep {
        self.term.open(|term| term.as_some().rep().clone())
    }

    /// Whether linking would change nothing. It makes a free variable `mut` only if that is assigned.
    fn is_final(&self) -> bool {
        !self.has_placeholders()
            && self
                .term
                .open(|term| term.reach() == 0 || !term.effects().reads_mutable())
    }

    pub fn has_placeholders(&self) -> bool {
        self.term.open(|term| term.effects().has_placeholders())
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        with_stack(|| {
            crate::passes::equality::equal(
                self.term.open(|it| it.into()),
                other.term.open(|it| it.into()),
            )
        })
    }
}

/// How the code was made. Each way takes time that does not depend on the size of the parts.
pub(super) enum Origin {
    /// A term, with what fills its placeholders and with its unknown types.
    Filled(Tree, Box<[SomeValue]>, Option<Box<Solution>>),
    /// The first argument, under a substitution.
    Substituted(Substitution, Box<[SomeValue]>),
    Failed(Fault),
}

/// The code as one term.
pub(crate) struct Linked {
    pub term: ScopedTerm,
    tree: Tree,
    nodes: usize,
    _charge: Charge,
}

/// A piece of code, which may be made of others.
pub(crate) struct Fragment {
    /// The type that it gives, unless it has failed.
    pub(super) rep: SomeRep,
    pub(super) origin: Origin,
    pub(super) linked: OnceLock<Result<Linked, Fault>>,
    /// If it is a witness: the types that were found along with it.
    pub(super) decided: OnceLock<Arc<Solution>>,
    compiled: Mutex<Vec<(Backend, SomeProgram, Charge)>>,
}

/// A counted handle to a [`Fragment`], which is the object behind every code value.
#[derive(Clone)]
pub(crate) struct SomeCode(Obj);

impl std::ops::Deref for SomeCode {
    type Target = Fragment;

    fn deref(&self) -> &Fragment {
        self.0.downcast().expect("only staging makes code")
    }
}

impl SomeValue {
    pub(crate) fn as_code(&self) -> Option<SomeCode> {
        let object = self
            .raw()
            .owner
            .as_ref()
            .filter(|_| self.rep().is_code() || self.rep().is_unknown());
        object.cloned().map(SomeCode)
    }
}

macro_rules! handles {
    ($($name:ident<$($index:ident),+>)*) => {$(
        impl<$($index),+> $name<$($index),+> {
            pub(super) fn of(code: SomeCode) -> Self {
                $name(code.0, PhantomData)
            }

            pub(crate) fn code(&self) -> SomeCode {
                SomeCode(self.0.clone())
            }
        }

        /// As for terms, the names of binders do not matter. Failed code equals failed code.
        impl<$($index),+> PartialEq for $name<$($index),+> {
            fn eq(&self, other: &Self) -> bool {
                unmetered(|cx| self.code().equals(&other.code(), cx)).unwrap_or(false)
            }
        }
    )*};
}
handles!(Code<G, T> Dyn<G>);

/// The reason for failed code.
pub(super) fn failure(reason: impl Into<String>) -> Fault {
    Fault::new(FaultKind::Stage, reason)
}

/// Sets failed code apart from a run that must stop.
pub(crate) fn or_failed<T>(outcome: Result<T, Fault>) -> Result<Result<T, Fault>, Fault> {
    match outcome {
        Err(fault) if fault.kind() != FaultKind::Stage => Err(fault),
        outcome => Ok(outcome),
    }
}

/// Runs `body` for a caller that has no run of its own.
pub(super) fn unmetered<R>(body: impl FnOnce(&mut Context<'_>) -> R) -> R {
    Context::run(&Limits::DEFAULT, Backend::EVALUATOR, |cx| body(cx))
}

impl SomeCode {
    pub(super) fn made(rep: SomeRep, origin: Origin) -> Self {
        let extra = match &origin {
            Origin::Filled(_, args, _) => size_of_val(&**args),
            Origin::Substituted(it, args) => size_of_val(&**args) + size_of_val(&*it.first),
            Origin::Failed(reason) => reason.message().len(),
        };
        Self::holding(rep, origin, extra)
    }

    pub(super) fn holding(rep: SomeRep, origin: Origin, extra: usize) -> Self {
        let (linked, decided, compiled) = Default::default();
        SomeCode(Obj::boxed(
            Fragment {
                rep,
                origin,
                linked,
                decided,
                compiled,
            },
            extra,
        ))
    }

    /// A number that no other live code has.
    pub(super) fn id(&self) -> usize {
        self.0.as_ptr().addr()
    }

    /// The value of type `rep`, if that is a type of code.
    pub(super) fn into_value(self, rep: &SomeRep) -> Option<SomeValue> {
        SomeValue::of_code_object(self.0, rep)
    }

    /// The code of a term, of which `new_nodes` belong to nothing else.
    pub(super) fn of_tree(tree: Tree, new_nodes: usize) -> Self {
        Self::holding(
            tree.rep(),
            Origin::Filled(tree, Box::new([]), None),
            new_nodes * NODE_BYTES,
        )
    }

    /// The code of a subterm of `whole`. It holds `whole`, which has paid for the memory.
    pub(super) fn part_of(whole: &SomeCode, tree: Tree) -> Self {
        let owner = match &whole.origin {
            Origin::Filled(own, owner, None) if !own.has_placeholders() && !owner.is_empty() => {
                owner.clone()
            }
            _ => whole
                .clone()
                .into_value(&SomeRep::DYN)
                .into_iter()
                .collect(),
        };
        Self::made(tree.rep(), Origin::Filled(tree, owner, None))
    }

    pub(super) fn of_value(value: &SomeValue) -> Self {
        Self::of_tree(Tree::new((&SomeTerm::<HNil>::lit(value)).into(), []), 1)
    }

    pub(super) fn failed(reason: Fault) -> Self {
        Self::made(SomeRep::UNIT, Origin::Failed(reason))
    }

    /// The code as one term, with a scope for the variables that it uses.
    pub fn linked(&self, cx: &mut Context<'_>) -> Result<&Linked, Fault> {
        if self.linked.get().is_none() {
            let linked = match or_failed(link::link(self, cx))? {
                Ok((term, nodes)) => {
                    let tree = term.open(|scope, term| {
                        Tree::new(term.into(), scope.binders().map(|it| it.name.clone()))
                    });
                    Ok(Linked {
                        term,
                        tree,
                        nodes,
                        _charge: Charge::new(nodes * NODE_BYTES, cx)?,
                    })
                }
                Err(reason) => Err(reason),
            };
            // Another thread may have been first, with an equal result.
            let _ = self.linked.set(linked);
        }
        self.linked
            .get()
            .expect("it has been set")
            .as_ref()
            .map_err(Fault::clone)
    }

    /// The code as one term.
    pub fn tree(&self, cx: &mut Context<'_>) -> Result<&Tree, Fault> {
        match &self.origin {
            Origin::Filled(tree, _, None) if tree.is_final() => Ok(tree),
            _ => Ok(&self.linked(cx)?.tree),
        }
    }

    /// [`SomeCode::tree`], outside any run.
    pub fn to_tree(&self) -> Result<&Tree, Fault> {
        unmetered(|cx| self.tree(cx))
    }

    /// Failed code equals failed code.
    pub fn equals(&self, other: &SomeCode, cx: &mut Context<'_>) -> Result<bool, Fault> {
        let (a, b) = (
            or_failed(self.tree(cx))?.ok(),
            or_failed(other.tree(cx))?.ok(),
        );
        // Comparing follows distinct nodes, of which linking has paid for most.
        let size = a.map_or(0, |tree| tree.term.open(|term| term.size().min(1 << 16)));
        cx.spend_on_bytes(size as usize * 8)?;
        let Some((a, b)) = a.zip(b) else {
            return Ok(a.is_none() && b.is_none());
        };
        // Indices alone do not tell `quote { quote { x } }` from `quote { quote { y } }`.
        if !self.rep.fits(&other.rep) && !other.rep.fits(&self.rep) {
            return Ok(false);
        }
        // Two texts of `quote { dyn { ~d } }` have their own numbers for the type that `d` decides.
        Ok(a == b
            || matches!(renumbered(a, cx)?, Some(a) if renumbered(b, cx)?.as_ref() == Some(&a)))
    }

    /// The code, compiled by the back end of this run.
    pub(super) fn compiled(&self, cx: &mut Context<'_>) -> Result<SomeProgram, Fault> {
        let backend = cx.backend();
        let known = || self.compiled.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, program, _)) = known().iter().find(|it| it.0.is(backend)) {
            return Ok(program.clone());
        }
        let linked = self.linked(cx)?;
        let Some(term) = linked.term.under(&Scope::EMPTY) else {
            let used = linked.term.used();
            let name = used.first().map_or("", |(_, binder)| &binder.name);
            return Err(failure(format!(
                "code with the free variable `{name}` cannot run"
            )));
        };
        let charge = Charge::new(linked.nodes * NODE_BYTES, cx)?;
        let term = super::witness::supply(&term, &Scope::EMPTY, cx)?;
        let program = SomeProgram::new(&Scope::EMPTY, &term, backend)?;
        known().push((backend, program.clone(), charge));
        Ok(program)
    }
}
