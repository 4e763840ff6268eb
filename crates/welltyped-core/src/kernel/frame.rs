//! Terms that outlive the brand of their environment, for builders that cannot nest closures.
//!
//! A frame is an environment as a value: binders on top of a base. Each base is made for one
//! index, so two frames with the same base and the same binders denote the same environment.

use super::{Binder, Binders, Binding, Extends, Hidden, Mut, RawTerm, Rep, SomeTerm};
use crate::list::List;
use frunk::HCons;
use std::sync::atomic::{AtomicU64, Ordering};

/// A `Frame` without its index.
#[derive(Clone)]
pub struct SomeFrame {
    base: u64,
    binders: List<Binder>,
}

indexed! {
    /// The environment `G` as a value, of which only the innermost variables are known.
    pub struct Frame<G>(SomeFrame);
}

/// A term with the frame that it was built in.
#[derive(Clone)]
pub struct Sealed(SomeFrame, RawTerm);

impl SomeFrame {
    /// Names the environment for the length of `body`.
    pub fn open<R>(&self, body: impl for<'g> FnOnce(&Frame<Hidden<'g>>) -> R) -> R {
        body(Frame::assume_ref(self))
    }

    /// How many binders this frame adds to `outer`, if it extends that.
    fn beyond(&self, outer: &SomeFrame) -> Option<usize> {
        let added = self.binders.len().checked_sub(outer.binders.len())?;
        let mut pairs = self.binders.iter().skip(added).zip(outer.binders.iter());
        // From a link that both share, the rest is shared too.
        let parting = pairs.find(|(a, b)| std::ptr::eq(*a, *b) || !a.same_entry(b));
        let agree = parting.is_none_or(|(a, b)| std::ptr::eq(a, b));
        (self.base == outer.base && agree).then_some(added)
    }

    fn with(&self, binders: &[Binder]) -> SomeFrame {
        let push = |list: List<Binder>, binder: &Binder| list.push(binder.clone());
        SomeFrame {
            base: self.base,
            binders: binders.iter().fold(self.binders.clone(), push),
        }
    }
}

impl<G> Frame<G> {
    /// A frame that equals no earlier one.
    pub fn fresh() -> Self {
        // Counting would take centuries to wrap.
        static BASES: AtomicU64 = AtomicU64::new(0);
        Frame::assume(SomeFrame {
            base: BASES.fetch_add(1, Ordering::Relaxed),
            binders: List::EMPTY,
        })
    }

    /// The frame with one more variable.
    pub fn push<A>(&self, name: &str, rep: Rep<A>) -> Frame<HCons<A, G>> {
        Frame::assume(self.0.with(&[Binder::new(name, rep.0)]))
    }

    /// The frame with one more variable, which can be assigned.
    pub fn push_mut<A>(&self, name: &str, rep: Rep<A>) -> Frame<HCons<Mut<A>, G>> {
        let mut binder = Binder::new(name, rep.0);
        binder.mutable = true;
        Frame::assume(self.0.with(&[binder]))
    }

    /// The frame under `binders`.
    pub fn enter<H>(&self, binders: &Binders<G, H>) -> Frame<H> {
        Frame::assume(self.0.with(binders.list()))
    }

    /// The innermost known variable with this name.
    pub fn find(&self, name: &str) -> Option<Binding<G>> {
        self.find_hidden(name, 0)
    }

    /// The known variable with this name that `hidden` others of the name lie inside.
    pub fn find_hidden(&self, name: &str, hidden: usize) -> Option<Binding<G>> {
        let binders = self.0.binders.iter().enumerate();
        let (index, binder) = binders.filter(|it| &*it.1.name == name).nth(hidden)?;
        Some(binder.binding(index))
    }

    /// The frame without its index.
    pub fn as_some(&self) -> &SomeFrame {
        &self.0
    }

    /// Puts away a term of this frame.
    pub fn seal(&self, term: SomeTerm<G>) -> Sealed {
        Sealed(self.0.clone(), term.0)
    }

    /// The term in this frame, if it is closed, or this frame extends the one that it was built in.
    pub fn unseal(&self, Sealed(frame, term): &Sealed) -> Option<SomeTerm<G>> {
        let term = SomeTerm::<Hidden<'_>>::assume_ref(term);
        let added = match term.open(|term| term.reach()) {
            0 => 0,
            _ => self.0.beyond(frame)?,
        };
        Some(term.weaken_by(Extends::assume(added)))
    }
}
