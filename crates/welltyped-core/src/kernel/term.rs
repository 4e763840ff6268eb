//! The shared handle to a node, and weakening in constant time.

use super::proof::add_depths;
use super::{Extends, Hidden, Is, Node, Rep, SomeRep, Var};
use crate::op::{Op, ScalarOp};
use crate::stack::with_stack;
use crate::{Effects, Location};
use frunk::{HCons, HNil};
use std::sync::{Arc, OnceLock};

pub(super) type Erased = Node<'static, 'static, (), ()>;

pub(super) struct Stored {
    body: Body,
    rep: SomeRep,
    size: u64,
    /// One more than the largest free index.
    reach: usize,
    /// One more than the largest free index that is assigned.
    assigned_reach: usize,
    effects: Effects,
    /// The outermost node's operation, if that is one on scalars.
    pub(super) scalar_op: Option<ScalarOp>,
    location: Option<Location>,
}

#[derive(Clone)]
enum Body {
    Node(Erased),
    /// `inner` under `by` more binders. The indices are adjusted once, when it is first opened.
    Weakened {
        by: usize,
        inner: RawTerm,
        adjusted: OnceLock<RawTerm>,
    },
}

pub(super) type RawTerm = Arc<Stored>;

impl Drop for Stored {
    fn drop(&mut self) {
        if self.size > 16 {
            with_stack(|| self.body = Body::Node(Node::Var(Var::assume(0))));
        }
    }
}

impl Stored {
    #[inline(always)]
    pub(super) fn node(&self) -> &Erased {
        match &self.body {
            Body::Node(node) => node,
            Body::Weakened { .. } => self.adjusted_node(),
        }
    }

    #[cold]
    fn adjusted_node(&self) -> &Erased {
        let Body::Weakened {
            by,
            inner,
            adjusted,
        } = &self.body
        else {
            return self.node();
        };
        let adjust = || {
            let inner = Term::<Hidden<'_>, Hidden<'_>>::assume_ref(inner);
            crate::rename::shift_now::<_, Hidden<'_>, _>(inner, Extends::assume(*by)).0
        };
        adjusted.get_or_init(adjust).node()
    }
}

indexed! {
    /// A term of type `T`, whose variables are those of the environment `G`.
    ///
    /// `G` is a frunk list with the innermost variable first. A term is a shared, immutable
    /// handle: cloning one is cheap, and it is `Send + Sync`.
    #[must_use]
    pub struct Term<G, T>(RawTerm);
}

impl<G, T> Term<G, T> {
    /// The term of one node. The functions in [`build`](crate::build) are the easier way.
    pub fn new(rep: Rep<T>, node: Node<'_, '_, G, T>) -> Self {
        const { assert!(size_of::<Node<'_, '_, G, T>>() == size_of::<Erased>()) };
        let node = std::mem::ManuallyDrop::new(node);
        // SAFETY: every instance of `Node` has the same layout, and the original is forgotten.
        let node: Erased = unsafe { std::mem::transmute_copy(&node) };
        Term::assume(store(rep.0, node))
    }

    /// Hands `body` the outermost node, with fresh names for what that node hides.
    #[inline(always)]
    pub fn open<R>(&self, body: impl for<'a, 'b> FnOnce(&Node<'a, 'b, G, T>) -> R) -> R {
        // SAFETY: layout as in `new`; the brands are fresh, so they equal nothing else.
        body(unsafe { &*std::ptr::from_ref(self.0.node()).cast::<Node<'_, '_, G, T>>() })
    }

    /// The term's type.
    #[inline(always)]
    pub fn rep(&self) -> &Rep<T> {
        Rep::assume_ref(&self.0.rep)
    }

    /// The same term under another name for its type.
    #[inline(always)]
    pub fn cast<U>(&self, _: Is<T, U>) -> &Term<G, U> {
        Term::assume_ref(&self.0)
    }

    /// The same term under another name for its environment.
    #[inline(always)]
    pub fn cast_env<H>(&self, _: Is<G, H>) -> &Term<H, T> {
        Term::assume_ref(&self.0)
    }

    /// The term with its type known only at run time.
    #[inline(always)]
    pub fn as_some(&self) -> &SomeTerm<G> {
        SomeTerm::assume_ref(&self.0)
    }

    /// The same term under one more binder, in constant time.
    pub fn weaken<A>(&self) -> Term<HCons<A, G>, T> {
        self.weaken_by(Extends::ONE)
    }

    /// The same term in a longer environment, in constant time.
    pub fn weaken_by<H>(&self, longer: Extends<G, H>) -> Term<H, T> {
        Term::assume(weaken(&self.0, longer.0))
    }

    /// The term in any environment, if it has no free variable.
    pub fn closed<H>(&self) -> Option<&Term<H, T>> {
        (self.0.reach == 0).then(|| Term::assume_ref(&self.0))
    }

    /// If the term is a pending weakening, hands `body` its parts without adjusting any index.
    pub(crate) fn as_weakened<R>(
        &self,
        body: impl for<'h> FnOnce(&Term<Hidden<'h>, T>, Extends<Hidden<'h>, G>) -> R,
    ) -> Option<R> {
        let Body::Weakened { by, inner, .. } = &self.0.body else {
            return None;
        };
        Some(body(Term::assume_ref(inner), Extends::assume(*by)))
    }

    /// The number of nodes, counting a shared one each time it occurs. It saturates.
    #[inline(always)]
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// How many of the innermost variables the term needs: one more than its largest free index.
    pub fn reach(&self) -> usize {
        self.0.reach
    }

    /// One more than the largest free index that the term assigns, or zero if it assigns none.
    pub fn assigned_reach(&self) -> usize {
        self.0.assigned_reach
    }

    /// What evaluating the term may do besides giving a value.
    pub fn effects(&self) -> Effects {
        self.0.effects
    }

    /// A number that no other live node has. With [`Term::is_shared`], it lets a pass visit a
    /// shared subterm once.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Whether another handle to this node exists.
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// Where the term was written, if that is known.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The same term, whose outermost node reports its faults at `location`.
    pub fn at(mut self, location: impl Into<Option<Location>>) -> Self {
        let location = location.into();
        if let Some(stored) = Arc::get_mut(&mut self.0) {
            stored.location = location;
            return self;
        }
        let Stored {
            size,
            reach,
            assigned_reach,
            effects,
            scalar_op,
            ..
        } = *self.0;
        let (body, rep) = (self.0.body.clone(), self.0.rep.clone());
        Term::assume(Arc::new(Stored {
            body,
            rep,
            size,
            reach,
            assigned_reach,
            effects,
            scalar_op,
            location,
        }))
    }
}

impl<T> Term<HNil, T> {
    /// A closed term, in any environment.
    pub fn anywhere<G>(&self) -> Term<G, T> {
        Term::assume(self.0.clone())
    }
}

fn store(rep: SomeRep, node: Erased) -> RawTerm {
    let (mut size, mut reach) = (1_u64, node.variable().map_or(0, |index| index + 1));
    let mut assigned_reach = if matches!(node, Node::Assign(..)) {
        reach
    } else {
        0
    };
    let (mut all, mut last) = (Effects::NONE, Effects::NONE);
    node.children(|child, binders| {
        size = size.saturating_add(child.size);
        reach = reach.max(child.reach.saturating_sub(binders));
        assigned_reach = assigned_reach.max(child.assigned_reach.saturating_sub(binders));
        (all, last) = (all | child.effects, child.effects);
    });
    let effects = Effects::of_node(&node, &rep, all, last);
    let scalar_op = match &node {
        Node::Prim(prim, _) if let Op::Scalar(op) = prim.op() => Some(op),
        _ => None,
    };
    Arc::new(Stored {
        body: Body::Node(node),
        rep,
        size,
        reach,
        assigned_reach,
        effects,
        scalar_op,
        location: None,
    })
}

fn weaken(term: &RawTerm, by: usize) -> RawTerm {
    if by == 0 || term.reach == 0 {
        return term.clone();
    }
    let pending = |by: usize, inner: &RawTerm| Body::Weakened {
        by,
        inner: inner.clone(),
        adjusted: OnceLock::new(),
    };
    let reach = add_depths(term.reach, by);
    let body = match &term.body {
        Body::Node(Node::Var(_)) => Body::Node(Node::Var(Var::assume(reach - 1))),
        Body::Node(Node::Read(_)) => Body::Node(Node::Read(Var::assume(reach - 1))),
        Body::Node(_) => pending(by, term),
        Body::Weakened {
            by: earlier, inner, ..
        } => pending(earlier + by, inner),
    };
    let (rep, location) = (term.rep.clone(), term.location.clone());
    let assigned_reach = if term.assigned_reach == 0 {
        0
    } else {
        term.assigned_reach + by
    };
    Arc::new(Stored {
        body,
        rep,
        size: term.size,
        reach,
        assigned_reach,
        effects: term.effects,
        scalar_op: term.scalar_op,
        location,
    })
}

indexed! {
    /// A term in the environment `G`, whose type is known only at run time.
    #[must_use]
    pub struct SomeTerm<G>(RawTerm);
}

impl<G, T> From<Term<G, T>> for SomeTerm<G> {
    fn from(term: Term<G, T>) -> Self {
        SomeTerm::assume(term.0)
    }
}

impl<G> SomeTerm<G> {
    /// The term's type.
    pub fn rep(&self) -> &SomeRep {
        &self.0.rep
    }

    /// Names the term's type for the length of `body`.
    #[inline(always)]
    pub fn open<R>(&self, body: impl for<'t> FnOnce(&Term<G, Hidden<'t>>) -> R) -> R {
        body(Term::assume_ref(&self.0))
    }

    /// The term at the type `rep`, if it has that type.
    pub fn expect<T>(&self, rep: &Rep<T>) -> Option<&Term<G, T>> {
        (self.0.rep == rep.0).then(|| Term::assume_ref(&self.0))
    }

    /// The same term under another name for its environment.
    pub fn cast_env<H>(self, _: Is<G, H>) -> SomeTerm<H> {
        SomeTerm::assume(self.0)
    }

    /// The same term in a longer environment, in constant time.
    pub fn weaken_by<H>(&self, longer: Extends<G, H>) -> SomeTerm<H> {
        SomeTerm::assume(weaken(&self.0, longer.0))
    }

    /// The same term, whose outermost node reports its faults at `location`.
    pub fn at(self, location: impl Into<Option<Location>>) -> Self {
        Term::<G, ()>::assume(self.0).at(location).into()
    }
}
