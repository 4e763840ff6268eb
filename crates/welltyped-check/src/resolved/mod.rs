//! A program after inference: names are resolved, and only the forms of a term remain.
//!
//! Nodes live in arenas, so a program of any depth is dropped without recursion.

mod session;
mod staged;

pub use session::DefinitionKind;
pub(crate) use session::{Declaration, Exports, SessionScope};
pub(crate) use staged::*;

use welltyped_core::op::{Notation, Op};
use welltyped_core::{SomePrim, SomeValue};
use welltyped_syntax::{Choice, PatId, Span, Tree};

use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::types::Ty;

/// How many nodes a term may have beyond a few for each in the text. Only patterns can add so
/// many: by `..`, by naming a constant, or by having their arm built several times.
pub(crate) const SPARE_NODES: usize = 1 << 20;

pub(crate) fn too_much_code(span: Span) -> Diagnostic {
    let message = "the program's patterns expand to too much code";
    Diagnostic::new(DiagnosticKind::Limit, span, message)
}

#[derive(Clone, Copy)]
pub(crate) struct NodeId(pub usize);

/// Variables are numbered as they are declared, the loader's inputs first and outermost first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub(crate) struct VarId(pub usize);

#[derive(Clone, Copy)]
pub(crate) struct OperationId(pub usize);

pub(crate) struct Program<'t> {
    pub tree: &'t Tree,
    pub root: NodeId,
    pub nodes: Vec<Node>,
    pub variables: Vec<Variable<'t>>,
    pub operations: Vec<Operation>,
    /// For each pattern of the tree, the type that it matches and what it means.
    pub patterns: Vec<(Ty, PatternForm)>,
    pub staging: Staging,
    /// For an entry of a session: what was defined before it.
    pub earlier: Option<SessionScope<'t>>,
    pub exports: Exports,
    /// What only a run can check.
    pub warnings: Vec<Diagnostic>,
}

impl Program<'_> {
    pub fn add(&mut self, form: Form, ty: Ty, span: Span) -> NodeId {
        self.nodes.push(Node {
            form,
            ty,
            span,
            blamed: span,
        });
        NodeId(self.nodes.len() - 1)
    }

    /// The operation, the place and the operand, if the node is an assignment or a call like `push`.
    pub fn assignment(&self, id: NodeId) -> Option<(OperationId, NodeId, NodeId)> {
        match &self.nodes[id.0].form {
            &Form::Assign(operation, place, operand) => Some((operation, place, operand)),
            Form::Apply(operation, operands)
                if let Operation::Prim(prim) | Operation::Generic(prim) =
                    &self.operations[operation.0]
                    && let (Notation::Mutator, &[place, operand]) =
                        (prim.notation(), &operands[..]) =>
            {
                Some((*operation, place, operand))
            }
            _ => None,
        }
    }

    /// What the node is a field or an element of, at any depth, and the steps from there.
    pub fn root_of(&self, mut id: NodeId) -> (NodeId, Vec<PlaceStep>) {
        let mut steps = Vec::new();
        while let Form::Apply(operation, operands) = &self.nodes[id.0].form {
            steps.push(match &self.operations[operation.0] {
                Operation::Field(index) => PlaceStep::Field(*index),
                Operation::Generic(prim) if prim.op() == Op::Index => {
                    PlaceStep::Element(operands[1])
                }
                _ => break,
            });
            id = operands[0];
        }
        steps.reverse();
        (id, steps)
    }

    /// The operand, if the node is an [`Operation::Copy`].
    pub fn copied(&self, id: NodeId) -> Option<NodeId> {
        match &self.nodes[id.0].form {
            Form::Apply(operation, operands)
                if let Operation::Copy = self.operations[operation.0] =>
            {
                Some(operands[0])
            }
            _ => None,
        }
    }
}

/// A step from a place to a part of it.
pub(crate) enum PlaceStep {
    Field(usize),
    Element(NodeId),
}

pub(crate) struct Node {
    pub form: Form,
    pub ty: Ty,
    pub span: Span,
    /// What a fault points at.
    pub blamed: Span,
}

pub(crate) enum Form {
    Constant(SomeValue),
    Variable {
        var: VarId,
        captured: bool,
    },
    Apply(OperationId, Vec<NodeId>),
    /// `place = operation(place, operand)`.
    Assign(OperationId, NodeId, NodeId),
    If(NodeId, NodeId, NodeId),
    Let(Pattern, NodeId, NodeId),
    /// The flag says that the arms are allowed to miss.
    Match(NodeId, Vec<Arm>, bool),
    Lambda(Function),
    Call(NodeId, Vec<NodeId>),
    Rec(Vec<(VarId, Function)>, NodeId),
    While(NodeId, NodeId),
    For(Pattern, Items, NodeId),
    Staged(Staged),
}

#[derive(Clone)]
pub(crate) enum Operation {
    /// It waits for the types of its operands.
    Undecided,
    Prim(SomePrim),
    /// A generic built-in, to be found again at the types of its operands.
    Generic(SomePrim),
    Construct(usize),
    Field(usize),
    VecOf,
    /// `String::new()`.
    EmptyString,
    /// The value of its operand, as `clone` or a block gives it. It is not the operand's place.
    Copy,
    /// Resolved at run time, when spliced code tells the operands' types: the name, the host's
    /// candidates, and the result type.
    Overloaded(String, Notation, Vec<SomePrim>, Ty),
}

#[derive(Clone)]
pub(crate) struct Function {
    pub params: Vec<Pattern>,
    pub body: NodeId,
}

pub(crate) struct Arm {
    pub pattern: Pattern,
    /// The ways to pick among the pattern's alternatives. The arm is built once for each.
    pub choices: Vec<Choice>,
    pub guard: Option<NodeId>,
    pub body: NodeId,
}

impl Arm {
    pub fn unguarded(pattern: Pattern, choices: Vec<Choice>, body: NodeId) -> Self {
        Arm {
            pattern,
            choices,
            guard: None,
            body,
        }
    }
}

/// What a `for` loop runs over.
pub(crate) enum Items {
    /// The start, the end, and whether the end is included.
    Range(NodeId, NodeId, bool),
    Elements(NodeId),
}

#[derive(Clone)]
pub(crate) enum Pattern {
    Written(PatId),
    Wild(Ty),
    Name(VarId),
    /// A tuple of names.
    Names(Vec<VarId>),
}

/// What a written pattern does.
#[derive(Clone)]
pub(crate) enum PatternForm {
    Wild,
    Bind(VarId, Option<PatId>),
    Value(SomeValue),
    /// The value of a `const` item.
    Const(VarId),
    /// The start, the end, and whether the end is included.
    Range(Option<PatId>, Option<PatId>, bool),
    /// A pattern for each field, in the order declared.
    Variant(usize, Vec<Option<PatId>>),
    Or(Vec<PatId>),
    Code(QuoteId),
    Failed,
}

pub(crate) struct Variable<'t> {
    pub name: &'t str,
    pub ty: Ty,
    pub mutable: bool,
    pub role: Role,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum Role {
    Input,
    /// Bound by a pattern.
    Local,
    Function,
    /// With its definition, once that is checked.
    Const(Option<Definition>),
}

#[derive(Clone, Copy)]
pub(crate) struct Definition {
    pub value: NodeId,
    /// The first variable that the value itself declares.
    pub first_own: VarId,
}
