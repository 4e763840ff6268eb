//! Name resolution and type inference.
//!
//! One walk over the tree checks each expression against the type that its context expects, which
//! may be unknown, so that a mismatch is reported at the innermost expression that causes it.
//! Nothing is generalised. An operator, method or field whose meaning depends on types that are
//! not known yet becomes a goal, which is tried again whenever one of those types is found.

mod annotation;
mod assign;
mod binding;
mod block;
mod call;
mod code_calls;
mod code_types;
mod control;
mod dynamic;
mod entry;
mod expr;
mod field;
mod flow;
mod goal;
mod layout;
mod mismatch;
mod names;
mod no_candidate;
mod not_found;
mod overload;
mod path;
mod pattern;
mod quote;
mod record;
mod stages;
mod top_level;
mod warnings;

use std::collections::HashMap;

use welltyped_core::{Binder, Library, SomePrim, SomeRep, SomeValue};
use welltyped_syntax::{Expr, ExprId, ExprKind, Parsed, Span, Tree};

use crate::diagnostic::Result;
use crate::resolved::{
    Expansions, Exports, Form, NodeId, Operation, OperationId, PatternForm, Program, SessionScope,
    Staging, VarId,
};
use crate::types::{Former, Ty, Types};

/// What inference is given.
pub(crate) struct Input<'t> {
    pub parsed: &'t Parsed,
    pub library: &'t Library,
    /// Innermost first, as a scope lists them.
    pub variables: &'t [&'t Binder],
    pub wanted: Option<&'t SomeRep>,
    pub earlier: Option<SessionScope<'t>>,
    pub make_parser: &'t dyn Fn() -> SomePrim,
}

/// Items are ordered by the names in their text. In `quote { const A: i64 = ~c; const B: i64 = 2; … }`
/// it shows only at the end whether `c` uses `B`, and then the program is inferred once more.
pub(crate) fn infer<'t>(
    input: &Input<'t>,
    expansions: &'t Expansions,
) -> Result<(Program<'t>, Types)> {
    let attempt = |opens_holes| {
        let checker = infer_once(input, expansions, HashMap::new(), opens_holes)?;
        match checker.spliced_items() {
            items if items.is_empty() => Ok(checker),
            items => infer_once(input, expansions, items, opens_holes),
        }
    };
    let is_hole = |(_, it): (_, &Expr)| matches!(it.kind, ExprKind::Hole(_));
    // A program that needs such a hole to give closed code keeps it so, and matches only that.
    let checker = attempt(true).or_else(|error| match input.parsed.tree.exprs().any(is_hole) {
        true => attempt(false).map_err(|_| error),
        false => Err(error),
    })?;
    Ok((checker.program, checker.types))
}

fn infer_once<'t>(
    input: &Input<'t>,
    expansions: &'t Expansions,
    spliced_items: HashMap<usize, Vec<VarId>>,
    opens_holes: bool,
) -> Result<Checker<'t>> {
    let Input {
        parsed,
        wanted,
        earlier,
        ..
    } = *input;
    let tree = &parsed.tree;
    let mut checker = Checker {
        tree,
        library: input.library,
        spliced_items,
        opens_holes,
        result_types: wanted.map_or_else(Library::new, |rep| Library::new().with_rep(rep)),
        types: Types::new(),
        names: names::Names::default(),
        goals: Vec::new(),
        skipped_fields: 0,
        stages: stages::Stages::default(),
        expansions,
        make_parser: input.make_parser,
        program: Program {
            tree,
            root: NodeId(0),
            nodes: Vec::with_capacity(tree.exprs().len()),
            variables: Vec::new(),
            operations: Vec::new(),
            earlier,
            exports: Exports::default(),
            patterns: vec![(Ty::UNIT, PatternForm::Wild); tree.pats().len()],
            staging: Staging::default(),
            warnings: Vec::new(),
        },
    };
    for variable in input.variables.iter().rev() {
        checker.declare_input(variable);
    }
    let expected = match wanted {
        Some(rep) => Expected::because(checker.types.import(rep), Reason::Requested),
        None => checker.types.unknown().into(),
    };
    if let Some(earlier) = earlier {
        checker.entry(parsed.root, expected, earlier)?;
    } else {
        checker.program.root = checker.check(parsed.root, expected)?;
        let flow = checker.finish()?;
        checker.program.exports = checker.exports(&[], expected.ty, &flow);
    }
    Ok(checker)
}

struct Checker<'t> {
    tree: &'t Tree,
    library: &'t Library,
    /// The host types in the requested result, which text may name too.
    result_types: Library,
    types: Types,
    names: names::Names<'t>,
    /// The goals that had to wait. Those since met are `None`.
    goals: Vec<Option<goal::Goal<'t>>>,
    /// How many fields of tuples `..` has stood for.
    skipped_fields: usize,
    stages: stages::Stages<'t>,
    /// The top-level splices that have run.
    expansions: &'t Expansions,
    /// For a splice in a quote, the items that its code turned out to use.
    spliced_items: HashMap<usize, Vec<VarId>>,
    /// Whether a hole that gives code in turn, as in `quote { |z| ~~a }`, lets that use the variables
    /// that its place offers.
    opens_holes: bool,
    /// Makes the function `parse`.
    make_parser: &'t dyn Fn() -> SomePrim,
    program: Program<'t>,
}

/// The type that an expression must have.
#[derive(Clone, Copy)]
struct Expected {
    ty: Ty,
    reason: Option<Reason>,
}

#[derive(Clone, Copy)]
enum Reason {
    /// The host asked for it.
    Requested,
    /// A type that the text writes.
    Declared(Span),
    /// An earlier branch, arm or element.
    Earlier(Span),
    /// The value that a pattern is matched against.
    Matched(Span),
    /// It is the block of an `if` without `else`.
    NoElse,
    /// It is the body of this `fn`, which declares no result.
    NoResultType(Span),
}

impl Expected {
    fn because(ty: Ty, reason: Reason) -> Self {
        let reason = Some(reason);
        Expected { ty, reason }
    }

    /// A part of the type, expected for the same reason.
    fn part(self, ty: Ty) -> Self {
        let reason = self.reason.filter(|it| {
            matches!(
                it,
                Reason::Declared(_) | Reason::Earlier(_) | Reason::Matched(_)
            )
        });
        Expected { ty, reason }
    }
}

impl From<Ty> for Expected {
    fn from(ty: Ty) -> Self {
        Expected { ty, reason: None }
    }
}

impl Checker<'_> {
    /// Checks an expression of which nothing is expected.
    fn infer(&mut self, id: ExprId) -> Result<NodeId> {
        let unknown = self.types.unknown();
        self.check(id, unknown.into())
    }

    fn type_of(&self, node: NodeId) -> Ty {
        self.program.nodes[node.0].ty
    }

    fn span_of(&self, node: NodeId) -> Span {
        self.program.nodes[node.0].span
    }

    fn node(&mut self, form: Form, ty: Ty, span: Span) -> NodeId {
        let owner = self.stages.owner(&self.program.staging.quotes);
        self.stages.owners.push(owner);
        self.program.add(form, ty, span)
    }

    fn operation(&mut self, operation: Operation) -> OperationId {
        self.program.operations.push(operation);
        OperationId(self.program.operations.len() - 1)
    }

    fn apply(&mut self, operation: Operation, operands: Vec<NodeId>, ty: Ty, span: Span) -> NodeId {
        let operation = self.operation(operation);
        self.node(Form::Apply(operation, operands), ty, span)
    }

    fn constant(&mut self, value: SomeValue, span: Span) -> NodeId {
        let ty = self.types.import(value.rep());
        self.node(Form::Constant(value), ty, span)
    }

    fn tuple_of(&mut self, vars: &[VarId], span: Span) -> NodeId {
        let parts: Vec<_> = vars.iter().map(|&var| self.read(var, span)).collect();
        let types: Vec<_> = parts.iter().map(|&part| self.type_of(part)).collect();
        let ty = self.types.compound(Former::Tuple, types);
        self.apply(Operation::Construct(0), parts, ty, span)
    }

    /// The value of `node`, which is no longer a place: changing it leaves the original alone.
    fn copy(&mut self, node: NodeId) -> NodeId {
        self.apply(
            Operation::Copy,
            vec![node],
            self.type_of(node),
            self.span_of(node),
        )
    }

    fn unit(&mut self, span: Span) -> NodeId {
        self.apply(Operation::Construct(0), Vec::new(), Ty::UNIT, span)
    }
}
