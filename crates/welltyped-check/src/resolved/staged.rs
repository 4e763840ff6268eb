//! What inference finds out about quotes, splices and code patterns.
//!
//! Text names the variables of code, and a term numbers them. So each environment gets a layout,
//! which is a list of slots, and code is renumbered wherever it moves from one to another.

use std::collections::HashMap;
use std::ops::Range;

use welltyped_core::staging::{Stage, Substitution};
use welltyped_core::{Binder, SomeValue};
use welltyped_syntax::{ExprId, QuoteKind, Span};

use super::{NodeId, VarId};
use crate::diagnostic::Diagnostic;
use crate::types::Ty;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct QuoteId(pub usize);

/// The forms that staging adds to [`Form`](crate::resolved::Form).
pub(crate) enum Staged {
    Quote(QuoteId),
    /// The splice with this index.
    Splice(usize),
    /// The variable's value, which is this argument of the quote.
    Persist(usize, VarId),
    /// A [`Stage::Hole`], and the pattern's binders around it, innermost first.
    Hole(Stage, Vec<VarId>),
    /// In a pattern: the value of a constant, or a function by its name.
    Item(VarId),
    Apply(Stage, Vec<NodeId>),
    RunOr(NodeId, NodeId),
    ToDyn(NodeId),
    /// A value whose code may be offered more variables than it needs.
    Coerced(NodeId, Coercion),
    /// A top-level splice that has not run yet.
    Pending,
    /// The code of a top-level splice, with the node of the variable for each slot that it uses.
    Expanded(ExprId, Vec<(usize, NodeId)>),
}

/// How to convert a value whose code moves to a larger environment. It has the shape of the type.
pub(crate) enum Coercion {
    Same,
    /// Code, renumbered by this entry of [`Staging::moves`].
    Code(usize),
    Parts(Vec<Coercion>),
}

/// A quote or a code pattern.
pub(crate) struct Quote {
    pub kind: QuoteKind,
    pub env: Ty,
    pub body: NodeId,
    /// What it splices and persists, in the order written.
    pub arguments: Vec<NodeId>,
    /// The variables of its own stage that it does not bind, with their slots. A pattern can name
    /// one that its subject lacks.
    pub uses: Vec<(VarId, Option<usize>)>,
    pub layout: Vec<Slot>,
    /// What the named holes of a pattern bind.
    pub holes: Vec<VarId>,
}

/// A variable of an environment.
#[derive(Clone)]
pub(crate) struct Slot {
    pub name: String,
    pub ty: Ty,
    /// Its binder. A free name, such as the `x` of `quote { x + 1 }`, has none.
    pub binder: Option<VarId>,
}

pub(crate) struct Splice {
    pub argument: usize,
    /// What each variable of the spliced code becomes in the quote.
    pub variables: Vec<SplicedVar>,
    /// If the code and the quote end in the same environment parameter, the number of the quote's
    /// slots before it.
    pub skip: usize,
}

pub(crate) enum SplicedVar {
    Binder(VarId),
    /// A slot of the quote's own environment.
    Slot(usize),
}

/// The nodes of an item or splice, and the first variable that it declares.
#[derive(Clone)]
pub(crate) struct Extent {
    pub nodes: Range<usize>,
    pub first_own: VarId,
}

/// A splice outside any quote.
pub(crate) struct TopLevelSplice {
    pub id: ExprId,
    pub code: NodeId,
    pub extent: Extent,
    /// The type that its place calls for.
    pub ty: Ty,
    pub env: Ty,
    pub layout: Vec<Slot>,
}

/// What a top-level splice gave.
pub(crate) struct Expansion {
    pub code: SomeValue,
    pub rep: welltyped_core::SomeRep,
    /// The slots that the code uses, each with the place of its binder unless it is a free name.
    pub variables: Vec<(usize, Binder, Option<Span>)>,
    /// Where each item is declared that the code may hold the value of.
    pub items: Vec<Span>,
    /// The values that the splice got for items, where the program's own can take their place.
    pub constants: Vec<(Span, SomeValue)>,
    /// Whether the splice used a `const` that holds a cell or a closure.
    pub has_state: bool,
    /// One more than the number of any unknown type in it.
    pub unknowns: u32,
}

pub(crate) type Expansions = HashMap<ExprId, Expansion>;

#[derive(Default)]
pub(crate) struct Staging {
    pub quotes: Vec<Quote>,
    pub splices: Vec<Splice>,
    /// `None` for a move that changes no index.
    pub moves: Vec<Option<Substitution>>,
    pub top_level: Vec<TopLevelSplice>,
    /// Each item, and whether it may capture variables.
    pub items: HashMap<VarId, (Extent, bool)>,
    /// A type that could not be inferred, and that may be once the top-level splices have run.
    pub undecided: Option<Diagnostic>,
    /// One more than the number of any type that is left to run time.
    pub unknowns: u32,
}
