//! Patterns, indexed by how they extend the environment.

use super::*;

/// The outermost construct of a [`Pat<T, In, Out>`]. Get one from [`Pat::open`].
// The layout is the same at all indices, as `Node`'s is.
#[repr(u8)]
#[non_exhaustive]
pub enum PatNode<'a, T, In, Out> {
    /// `_`.
    Wild(Is<In, Out>),
    /// `name`.
    Bind(Is<HCons<T, In>, Out>, Arc<str>),
    /// `mut name`.
    BindMut(Is<HCons<Mut<T>, In>, Out>, Arc<str>),
    /// `low..=high`, or one integer when the two are equal.
    Int(Is<In, Out>, Is<T, i64>, i64, i64),
    /// A float, compared as `==` does.
    Float(Is<In, Out>, Is<T, f64>, f64),
    /// `true` or `false`.
    Bool(Is<In, Out>, Is<T, bool>, bool),
    /// A string.
    Text(Is<In, Out>, Is<T, String>, Arc<str>),
    /// A tuple, a struct or a variant, with a pattern for each field.
    Variant(Variant<Hidden<'a>, T>, Pats<Hidden<'a>, In, Out>),
    /// `first | second`.
    Or(Pat<T, In, Out>, Pat<T, In, Out>),
    /// `first @ second`: both must match.
    Both(Pat<T, In, Hidden<'a>>, Pat<T, Hidden<'a>, Out>),
    /// A code pattern, such as `quote { ~a + ~b }`, with a pattern for the tuple of its holes.
    View(View<T, Hidden<'a>>, Pat<Hidden<'a>, In, Out>),
}

type Erased = PatNode<'static, (), (), ()>;

struct Stored {
    node: Erased,
    rep: SomeRep,
    binds: usize,
    refutable: bool,
}

impl Drop for Stored {
    fn drop(&mut self) {
        use PatNode::{Both, Or, Variant, View};
        if matches!(self.node, Variant(..) | Or(..) | Both(..) | View(..)) {
            with_stack(|| self.node = PatNode::Wild(Is::REFL));
        }
    }
}

/// A pattern whose type and binders are known only at run time.
#[derive(Clone)]
pub struct SomePat(Arc<Stored>);

indexed! {
    /// A pattern for a `T` that extends the environment `In` to `Out`, binding from left to right.
    pub struct Pat<T, In, Out>(SomePat);
}

impl<T, In, Out> Pat<T, In, Out> {
    /// The pattern of one node. The functions in [`pat`](crate::pat) are the easier way.
    pub fn new(rep: Rep<T>, node: PatNode<'_, T, In, Out>) -> Self {
        const { assert!(size_of::<PatNode<'_, T, In, Out>>() == size_of::<Erased>()) };
        let node = std::mem::ManuallyDrop::new(node);
        // SAFETY: every instance of `PatNode` has the same layout, and the original is forgotten.
        let node: Erased = unsafe { std::mem::transmute_copy(&node) };
        let (binds, refutable) = match &node {
            PatNode::Wild(_) => (0, false),
            PatNode::Bind(..) | PatNode::BindMut(..) => (1, false),
            PatNode::Variant(_, fields) => {
                let refutable = fields.0.iter().any(SomePat::is_refutable);
                (fields.extension().0, refutable || rep.variant_count() > 1)
            }
            PatNode::View(_, holes) => (holes.0.binder_count(), true),
            PatNode::Or(a, b) => (a.0.binder_count(), a.0.is_refutable() && b.0.is_refutable()),
            PatNode::Both(a, b) => {
                let refutable = a.0.is_refutable() || b.0.is_refutable();
                (
                    add_depths(a.0.binder_count(), b.0.binder_count()),
                    refutable,
                )
            }
            PatNode::Int(..) | PatNode::Float(..) => (0, true),
            PatNode::Bool(..) | PatNode::Text(..) => (0, true),
        };
        let rep = rep.0;
        Pat::assume(SomePat(Arc::new(Stored {
            node,
            rep,
            binds,
            refutable,
        })))
    }

    /// Hands `body` the outermost node, with a fresh name for what that node hides.
    #[inline(always)]
    pub fn open<R>(&self, body: impl for<'a> FnOnce(&PatNode<'a, T, In, Out>) -> R) -> R {
        // SAFETY: layout as in `new`; the brand is fresh, so it equals nothing else.
        body(unsafe { &*std::ptr::from_ref(&self.0.0.node).cast::<PatNode<'_, T, In, Out>>() })
    }

    /// Proof that `Out` extends `In`.
    pub fn extension(&self) -> Extends<In, Out> {
        Extends::assume(self.0.binder_count())
    }

    /// The variables that it binds.
    pub fn binders(&self) -> Binders<In, Out> {
        Binders::assume(binders_of(std::slice::from_ref(&self.0)))
    }
}

impl SomePat {
    /// The type that the pattern matches.
    pub fn rep(&self) -> &SomeRep {
        &self.0.rep
    }

    /// A number that no other live pattern or term has.
    pub(crate) fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn is_refutable(&self) -> bool {
        self.0.refutable
    }

    pub(super) fn is_name(&self) -> bool {
        matches!(self.0.node, PatNode::Bind(..) | PatNode::BindMut(..))
    }

    #[inline(always)]
    pub(crate) fn binder_count(&self) -> usize {
        self.0.binds
    }

    /// Hands `body` the pattern as one that extends `G`. A pattern fits any environment.
    pub fn open<G, R>(
        &self,
        body: impl for<'t, 'h> FnOnce(&Pat<Hidden<'t>, G, Hidden<'h>>) -> R,
    ) -> R {
        body(Pat::assume_ref(self))
    }
}

fn binders_of(pats: &[SomePat]) -> Arc<[Binder]> {
    let mut binders = Vec::new();
    let mut pending: Vec<&SomePat> = pats.iter().rev().collect();
    while let Some(SomePat(stored)) = pending.pop() {
        let rep = || stored.rep.clone();
        match &stored.node {
            _ if stored.binds == 0 => {}
            PatNode::Bind(_, name) => binders.push(Binder::new(name.clone(), rep())),
            PatNode::BindMut(_, name) => {
                binders.push(Binder::new(name.clone(), rep()).assignable(true))
            }
            PatNode::Variant(_, fields) => pending.extend(fields.0.iter().rev()),
            PatNode::Or(first, _) => pending.push(&first.0),
            PatNode::View(_, holes) => pending.push(&holes.0),
            PatNode::Both(first, second) => pending.extend([&second.0, &first.0]),
            _ => {}
        }
    }
    binders.into()
}

indexed! {
    /// One pattern for each part of the tuple `P`. A tuple of patterns converts to it.
    pub struct Pats<P, In, Out>(Box<[SomePat]>);
}

impl<In> Pats<(), In, In> {
    /// Hands `body` the list of `pats`, as one that extends `In`.
    pub fn gather<R>(
        pats: impl IntoIterator<Item = SomePat>,
        body: impl for<'p, 'h> FnOnce(Pats<Hidden<'p>, In, Hidden<'h>>) -> R,
    ) -> R {
        body(Pats::assume(pats.into_iter().collect()))
    }
}

impl<P, In, Out> Pats<P, In, Out> {
    /// The tuple of the types that they match.
    pub fn rep(&self) -> Rep<P> {
        Rep::assume(SomeRep::tuple(self.0.iter().map(|pat| pat.rep().clone())))
    }

    /// Proof that `Out` extends `In`.
    pub fn extension(&self) -> Extends<In, Out> {
        Extends::assume(self.0.iter().map(SomePat::binder_count).fold(0, add_depths))
    }

    /// The variables that they bind.
    pub fn binders(&self) -> Binders<In, Out> {
        Binders::assume(binders_of(&self.0))
    }
}

macro_rules! pattern_lists {
    ($($last:ident: $($part:ident $index:tt $before:ident $after:ident),*;)*) => {$(
        #[allow(unused_variables)]
        impl<G0, $($part, $after),*> From<($(Pat<$part, $before, $after>,)*)>
            for Pats<($($part,)*), G0, $last>
        {
            fn from(pats: ($(Pat<$part, $before, $after>,)*)) -> Self {
                Pats::assume(Box::new([$(pats.$index.0),*]))
            }
        }
    )*};
}

/// Calls `pattern_lists!` for each prefix of a list.
macro_rules! each_prefix {
    ($last:ident [$($done:tt)*]) => { pattern_lists! { $last: $($done)*; } };
    ($last:ident [$($($done:tt)+)?] $part:ident $index:tt $after:ident $($rest:tt)*) => {
        each_prefix!($last [$($($done)+)?]);
        each_prefix!($after [$($($done)+,)? $part $index $last $after] $($rest)*);
    };
}

each_prefix!(G0 [] A 0 G1 B 1 G2 C 2 G3 D 3 G4 E 4 G5 F 5 G6 H 6 G7 I 7 G8 J 8 G9 K 9 G10 L 10 G11 M 11 G12);
