//! Cells, and doing one thing after another.

use super::Piece::{Child, Text};
use super::Precedence::{Loosest, Tightest};
use super::{Bridge, Check, Eval, Print};
use crate::analyses::check::cell_content;
use crate::{Algebra, Fold, Fragment, Holds, Language, Outcome, Tree};
use std::cell::RefCell;
use std::fmt::{self, Debug, Formatter};
use std::rc::Rc;
use welltyped_core::{SomeRep, SomeTerm, with_stack};

/// Shared, mutable cells, of the type `Ref<T>`.
#[derive(Fragment, Clone, PartialEq, Debug)]
pub enum State<X = ()> {
    /// `()`.
    Unit,
    /// `Ref::new(content)`.
    Cell(X),
    /// `cell.get()`.
    Get(X),
    /// `cell.set(content)`, which gives `()`.
    Set(X, X),
    /// `first; then`.
    Seq(X, X),
}

/// The value of a cell that holds a `V`. Clones are one cell.
///
/// It counts references, so a cell that comes to hold itself, through a closure, is never freed.
pub struct Cell<V>(Rc<Content<V>>);

/// `None` only while it is being dropped.
struct Content<V>(RefCell<Option<V>>);

/// The content can be a cell in turn, to any depth.
impl<V> Drop for Content<V> {
    fn drop(&mut self) {
        with_stack(|| *self.0.get_mut() = None);
    }
}

impl<V: Clone> Cell<V> {
    /// A new cell.
    pub fn new(content: V) -> Self {
        Cell(Rc::new(Content(RefCell::new(Some(content)))))
    }

    /// What the cell holds now.
    pub fn get(&self) -> V {
        let content = self.0.0.borrow().clone();
        content.expect("a live cell has content")
    }

    /// Replaces what the cell holds.
    pub fn set(&self, content: V) {
        self.0.0.replace(Some(content));
    }
}

impl<V> Clone for Cell<V> {
    fn clone(&self) -> Self {
        Cell(self.0.clone())
    }
}

/// The content is left out, as it may be this very cell.
impl<V> Debug for Cell<V> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("Ref(..)")
    }
}

impl<L: Language, C> Algebra<State, L> for Check<C> {
    fn apply(node: &State<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            State::Unit => Ok(SomeRep::UNIT),
            State::Cell(content) => fold.run(content).map(SomeRep::cell),
            State::Get(cell) => cell_content(&fold.run(cell)?).cloned(),
            State::Set(cell, content) => {
                let cell = fold.run(cell)?;
                Check::expect(fold, content, cell_content(&cell)?)?;
                Ok(SomeRep::UNIT)
            }
            State::Seq(first, then) => fold.run(first).and_then(|_| fold.run(then)),
        }
    }
}

impl<L: Language, V: Holds<()> + Holds<Cell<V>>, C> Algebra<State, L> for Eval<V, C> {
    #[inline]
    fn apply(node: &State<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            State::Unit => Ok(().into()),
            State::Cell(content) => Ok(Cell::new(fold.run(content)?).into()),
            State::Get(cell) => Ok(fold.run(cell)?.expect::<Cell<V>>()?.get()),
            State::Set(cell, content) => {
                let cell: Cell<V> = fold.run(cell)?.expect()?;
                cell.set(fold.run(content)?);
                Ok(().into())
            }
            State::Seq(first, then) => {
                fold.run(first)?;
                fold.run(then)
            }
        }
    }
}

impl<L: Language> Algebra<State, L> for Print {
    fn apply(node: &State<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            State::Unit => fold.atom("()"),
            State::Cell(content) => Print::call(fold, "Ref::new", [content]),
            State::Get(cell) => {
                Print::form(fold, Tightest, &[Child(cell, Tightest), Text(&".get()")])
            }
            State::Set(cell, content) => {
                let pieces = [
                    Child(cell, Tightest),
                    Text(&".set("),
                    Child(content, Loosest),
                    Text(&")"),
                ];
                Print::form(fold, Tightest, &pieces)
            }
            State::Seq(first, then) => {
                let pieces = [
                    Text(&"{ "),
                    Child(first, Loosest),
                    Text(&"; "),
                    Child(then, Loosest),
                    Text(&" }"),
                ];
                Print::form(fold, Loosest, &pieces)
            }
        }
    }
}

impl<L: Language, C> Algebra<State, L> for Bridge<C> {
    fn apply(node: &State<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            State::Unit => Ok(fold.lit(())),
            State::Cell(content) => {
                let content = fold.run(content)?;
                fold.builtin("Ref::new", &[content])
            }
            State::Get(cell) => {
                let cell = fold.run(cell)?;
                cell_content(cell.rep())?;
                fold.builtin("get", &[cell])
            }
            State::Set(cell, content) => {
                let cell = fold.run(cell)?;
                let content = Bridge::expect(fold, content, cell_content(cell.rep())?)?;
                fold.builtin("set", &[cell, content])
            }
            State::Seq(first, then) => {
                let parts = [fold.run(first)?, fold.run(then)?];
                fold.build(";", &parts, |[first, then]| {
                    Some(SomeTerm::seq(first, then))
                })
            }
        }
    }
}
