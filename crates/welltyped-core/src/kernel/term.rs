//! The shared handle to a node, and weakening in constant time.

use super::*;

pub(super) type Erased = Node<'static, 'static, (), ()>;
pub(super) type RawTerm = Arc<Stored>;

/// Moves every variable of a term outwards at once. It is a typed pass, so a later layer has it.
pub(crate) type Shift = for<'g, 'h, 't> fn(
    &Term<Hidden<'g>, Hidden<'t>>,
    Extends<Hidden<'g>, Hidden<'h>>,
) -> Term<Hidden<'h>, Hidden<'t>>;

#[derive(Clone)]
pub(crate) struct Stored {
    pub(super) body: Body,
    pub(super) summary: Summary,
    pub(super) rep: SomeRep,
    pub(super) free: OnceLock<Arc<Vec<usize>>>,
    pub location: Option<Location>,
}

#[derive(Clone)]
pub(super) enum Body {
    Node(Erased),
    /// A term under so many more binders. It is shifted once, when it is first opened.
    Weakened(RawTerm, usize, Shift, OnceLock<RawTerm>),
}

impl Drop for Stored {
    fn drop(&mut self) {
        if self.summary.size > 16 {
            with_stack(|| self.body = Body::Node(Node::Var(Var::assume(0))));
        }
    }
}

impl Stored {
    fn new(body: Body, summary: Summary, rep: SomeRep, location: Option<Location>) -> RawTerm {
        let free = OnceLock::new();
        Arc::new(Stored {
            body,
            summary,
            rep,
            free,
            location,
        })
    }

    #[inline(always)]
    pub(super) fn node(&self) -> &Erased {
        match &self.body {
            Body::Node(node) => node,
            Body::Weakened(..) => outlined(|| self.shifted().expect("it is weakened").node()),
        }
    }

    fn shifted(&self) -> Option<&RawTerm> {
        let Body::Weakened(inner, by, shift, shifted) = &self.body else {
            return None;
        };
        Some(shifted.get_or_init(|| shift(Term::assume_ref(inner), Extends::assume(*by)).0))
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
        let summary = Summary::of(&node, &rep);
        Term::assume(Stored::new(Body::Node(node), summary, rep.0, None))
    }

    /// Hands `body` the outermost node, with fresh names for what that node hides.
    #[inline(always)]
    pub fn open<R>(&self, body: impl for<'a, 'b> FnOnce(&Node<'a, 'b, G, T>) -> R) -> R {
        // SAFETY: layout as in `new`; the brands are fresh, so they equal nothing else.
        body(unsafe { &*std::ptr::from_ref(self.0.node()).cast::<Node<'_, '_, G, T>>() })
    }

    /// The same term in a longer environment. `shift` is put off until the result is opened.
    pub(crate) fn weaken_lazily<H>(&self, longer: Extends<G, H>, shift: Shift) -> Term<H, T> {
        let by = longer.0;
        if by == 0 || self.0.summary.reach == 0 {
            return Term::assume(self.0.clone());
        }
        let index = add_depths(self.0.summary.reach, by) - 1;
        let pending =
            |inner: &RawTerm, by| Body::Weakened(inner.clone(), by, shift, OnceLock::new());
        let body = match &self.0.body {
            Body::Node(Node::Var(_)) => Body::Node(Node::Var(Var::assume(index))),
            Body::Node(Node::Read(_)) => Body::Node(Node::Read(Var::assume(index))),
            Body::Node(_) => pending(&self.0, by),
            Body::Weakened(inner, earlier, ..) => pending(inner, earlier + by),
        };
        let (rep, location) = (self.0.rep.clone(), self.0.location.clone());
        let summary = self.0.summary.weakened(by);
        Term::assume(Stored::new(body, summary, rep, location))
    }

    /// The term in any environment, if it has no free variable.
    pub fn closed<H>(&self) -> Option<&Term<H, T>> {
        (self.0.summary.reach == 0).then(|| Term::assume_ref(&self.0))
    }

    /// If the term is a pending weakening, hands `body` its parts without adjusting any index.
    #[inline]
    pub(crate) fn as_weakened<R>(
        &self,
        body: impl for<'h> FnOnce(&Term<Hidden<'h>, T>, Extends<Hidden<'h>, G>) -> R,
    ) -> Option<R> {
        let Body::Weakened(inner, by, ..) = &self.0.body else {
            return None;
        };
        Some(body(Term::assume_ref(inner), Extends::assume(*by)))
    }

    /// If the term is a pending weakening, what that comes to.
    pub(crate) fn shifted(&self) -> Option<&Self> {
        self.0.shifted().map(Term::assume_ref)
    }

    #[inline(always)]
    pub(crate) fn summary(&self) -> &Summary {
        &self.0.summary
    }

    /// The same term, whose outermost node reports its faults at `location`.
    pub fn at(mut self, location: impl Into<Option<Location>>) -> Self {
        Arc::make_mut(&mut self.0).location = location.into();
        self
    }
}

impl<G> SomeTerm<G> {
    /// The term's type.
    pub fn rep(&self) -> &SomeRep {
        &self.0.rep
    }

    /// The term at the type `rep`, if it has that type.
    pub fn expect<T>(&self, rep: &Rep<T>) -> Option<&Term<G, T>> {
        (self.0.rep == rep.0).then(|| Term::assume_ref(&self.0))
    }

    /// The same term, whose outermost node reports its faults at `location`.
    pub fn at(self, location: impl Into<Option<Location>>) -> Self {
        Term::<G, ()>::assume(self.0).at(location).into()
    }
}

/// A term whose environment and type are both unknown, for a pass that keeps a work list.
#[derive(Clone)]
pub(crate) struct AnyTerm(pub(super) RawTerm);

impl<G> From<&SomeTerm<G>> for AnyTerm {
    fn from(term: &SomeTerm<G>) -> Self {
        AnyTerm(term.0.clone())
    }
}
