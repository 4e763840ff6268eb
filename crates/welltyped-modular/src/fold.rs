//! Running a semantics over a tree.
//!
//! A fold is plain recursion, specialised to its semantics. To keep that cheap at any depth, a node
//! does not ask how much stack is left. It only compares its own frame's address with a mark, and
//! goes through `with_stack` once the stack has grown by a whole stride since then.

use crate::{Analysis, CoveredBy, Language, Outcome, Semantics, Sum, Tree};
use std::mem::replace;
use std::ops::{Deref, DerefMut};
use welltyped_core::with_stack;

/// A quarter of what `with_stack` keeps free, which leaves the rest for the algebras' own frames.
const STRIDE: usize = 64 << 10;

pub trait Sealed {}

/// A fold in progress, at one node. It dereferences to the context, the analysis `A`.
pub trait Fold<L: Language, A: Analysis>: DerefMut<Target = A> + Sealed {
    /// The result for `child`, which may be any tree: a function's body, say, or a new one.
    fn run(&mut self, child: &Tree<L>) -> Outcome<A>;

    /// Runs `child` with one part of the context set to `value`, and then puts that part back,
    /// after an error too.
    #[inline]
    fn run_in<T>(
        &mut self,
        part: impl Fn(&mut A) -> &mut T,
        value: T,
        child: &Tree<L>,
    ) -> Outcome<A> {
        let outer = replace(part(self), value);
        let outcome = self.run(child);
        *part(self) = outer;
        outcome
    }

    /// The tree whose root is being visited. Its [`note`](Tree::note) is an earlier pass's result.
    fn tree(&self) -> &Tree<L>;

    /// Roughly how many bytes of stack the fold holds. An algebra that runs more than its own
    /// children can recurse for ever, and should fail when this gets large.
    fn stack_used(&self) -> usize;
}

impl<L: Language> Tree<L> {
    /// Runs `analysis` on the tree, with its algebra for each fragment.
    ///
    /// # Errors
    /// Whatever the algebras give.
    pub fn fold<A: Analysis>(&self, analysis: &mut A) -> Outcome<A>
    where
        L: CoveredBy<A>,
    {
        self.fold_with(&Sum, analysis)
    }

    /// Runs `analysis` on the tree under `semantics`, which combinators make from [`Sum`].
    ///
    /// # Errors
    /// Whatever the algebras give.
    pub fn fold_with<A: Analysis>(
        &self,
        semantics: &impl Semantics<L, A>,
        analysis: &mut A,
    ) -> Outcome<A> {
        Runner::stride(semantics, analysis, 0, self)
    }
}

/// The part of a fold that lies within one stride of the stack.
struct Runner<'r, S, A> {
    semantics: &'r S,
    analysis: &'r mut A,
    mark: usize,
    stack_used: usize,
}

#[inline(always)]
fn stack_position() -> usize {
    let here = std::mem::MaybeUninit::<u8>::uninit();
    here.as_ptr().addr()
}

impl<S, A: Analysis> Runner<'_, S, A> {
    #[cold]
    #[inline(never)]
    fn stride<L: Language>(
        semantics: &S,
        analysis: &mut A,
        stack_used: usize,
        tree: &Tree<L>,
    ) -> Outcome<A>
    where
        S: Semantics<L, A>,
    {
        with_stack(|| {
            let runner = &mut Runner {
                semantics,
                analysis,
                mark: stack_position(),
                stack_used,
            };
            semantics.step(tree, &mut Visit { runner, tree })
        })
    }

    fn run<L: Language>(&mut self, tree: &Tree<L>) -> Outcome<A>
    where
        S: Semantics<L, A>,
    {
        // Wrapping makes a position on another segment count as far away, whichever side it is on.
        if self.mark.wrapping_sub(stack_position()) > STRIDE {
            let used = self.stack_used + STRIDE;
            return Self::stride(self.semantics, self.analysis, used, tree);
        }
        let semantics = self.semantics;
        semantics.step(tree, &mut Visit { runner: self, tree })
    }
}

struct Visit<'v, 'r, L: Language, S, A> {
    runner: &'v mut Runner<'r, S, A>,
    tree: &'v Tree<L>,
}

impl<L: Language, S, A> Sealed for Visit<'_, '_, L, S, A> {}

impl<L: Language, S: Semantics<L, A>, A: Analysis> Fold<L, A> for Visit<'_, '_, L, S, A> {
    #[inline(always)]
    fn run(&mut self, child: &Tree<L>) -> Outcome<A> {
        self.runner.run(child)
    }

    #[inline(always)]
    fn tree(&self) -> &Tree<L> {
        self.tree
    }

    #[inline(always)]
    fn stack_used(&self) -> usize {
        self.runner.stack_used
    }
}

impl<L: Language, S, A> Deref for Visit<'_, '_, L, S, A> {
    type Target = A;

    #[inline(always)]
    fn deref(&self) -> &A {
        self.runner.analysis
    }
}

impl<L: Language, S, A> DerefMut for Visit<'_, '_, L, S, A> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut A {
        self.runner.analysis
    }
}
