//! A generic view of terms, patterns and constants: each is a label, a type and a list of children.
//!
//! Equality, hashing and code patterns are written once against it. For example, `x + 1` is the
//! label `Prim(+)` over `Var(0)` and `Int(1)`. The view leaves out what equality ignores: the names
//! of binders, locations, and whether data is a constant or is built by constructors from constants.

use crate::kernel::{AnyTerm, Node, Over, PatNode, SomePat, SomeTerm, Term};
use crate::language::CodeValue;
use crate::runtime::{Atom, Op, Shape, SomePrim, SomeRep, SomeValue};
use crate::support::{Dag, SMALL};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A term, a constant or a pattern.
#[derive(Clone)]
pub(crate) enum Subtree {
    /// Anything but a constant.
    Term(AnyTerm),
    Value(SomeValue),
    Pat(SomePat),
}

/// All that tells two nodes apart, if their types and their parts agree.
#[derive(PartialEq, Hash)]
pub(crate) enum Label<'p> {
    Int(i64),
    Float(u64),
    Bool(bool),
    Text(&'p str),
    /// A function or a cell, by its address.
    Handle((u64, usize)),
    Opaque(Opaque<'p>),
    /// A code value. Its part is its term, unless it has failed.
    Code,
    Construct(usize),
    VecOf,
    Prim(SomePrim),
    Var(usize),
    Read(usize),
    If,
    Let,
    Match,
    Lambda,
    Call,
    Rec,
    /// The variable, the steps from it with `None` for an index, and the operation.
    Assign(usize, Vec<Option<usize>>, SomePrim),
    While,
    ForRange,
    ForRangeInclusive,
    ForElements,
    Pat(PatLabel),
}

#[derive(PartialEq, Hash)]
pub(crate) enum PatLabel {
    Wild,
    Bind,
    BindMut,
    Int(i64, i64),
    Float(u64),
    Bool(bool),
    Text(Arc<str>),
    Variant(usize),
    Or,
    Both,
    View(SomePrim),
}

/// A value of an opaque type. It equals itself, and whatever its type says it equals.
pub(crate) struct Opaque<'p>(&'p SomeValue);

impl PartialEq for Opaque<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.address() == other.0.address() || self.0.equals_opaque(other.0)
    }
}

impl Hash for Opaque<'_> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// No program can tell one NaN from another, but it can tell the zeros apart.
fn float_bits(float: f64) -> u64 {
    if float.is_nan() { f64::NAN } else { float }.to_bits()
}

impl<G, T> From<&Term<G, T>> for Subtree {
    fn from(term: &Term<G, T>) -> Self {
        term.as_value()
            .map_or_else(|| Subtree::Term(term.into()), Subtree::Value)
    }
}

impl<G, T> Term<G, T> {
    /// The value, if this term is a constant.
    pub(crate) fn as_value(&self) -> Option<SomeValue> {
        // Opening a larger term would carry out its pending weakening for nothing.
        if self.size() > 1 {
            return None;
        }
        self.open(|node| match node {
            Node::Lit(value) => Some(value.clone().with_rep(self.rep())),
            _ => None,
        })
    }
}

impl Subtree {
    pub fn rep(&self) -> SomeRep {
        match self {
            Subtree::Term(term) => term.open(|term| term.as_some().rep().clone()),
            Subtree::Value(value) => value.rep().clone(),
            Subtree::Pat(pat) => pat.rep().clone(),
        }
    }

    pub fn label(&self) -> Label<'_> {
        match self {
            Subtree::Term(term) => term.open(|term| term.open(node_label)),
            Subtree::Value(value) => value_label(value),
            Subtree::Pat(pat) => Label::Pat(pat_label(pat)),
        }
    }
}

fn node_label<G, T>(node: &Node<'_, '_, G, T>) -> Label<'static> {
    match node {
        Node::Lit(_) => unreachable!("a constant is seen as its value"),
        Node::Var(var) => Label::Var(var.index()),
        Node::Read(var) => Label::Read(var.index()),
        Node::Prim(prim, _) if SomeValue::constant_quote(prim).is_some() => Label::Code,
        Node::Prim(prim, _) => match prim.op() {
            Op::Construct(variant) => Label::Construct(variant),
            Op::VecOf => Label::VecOf,
            _ => Label::Prim(prim.clone().into()),
        },
        Node::If(..) => Label::If,
        Node::Let(..) => Label::Let,
        Node::Match(..) => Label::Match,
        Node::Lambda(_) => Label::Lambda,
        Node::Call(..) => Label::Call,
        Node::Rec(..) => Label::Rec,
        Node::Assign(_, place, prim, _) => {
            let root = place.with_root(|var, _| var.index());
            Label::Assign(root, place.path(), prim.clone().into())
        }
        Node::While(..) => Label::While,
        Node::For(_, _, Over::Range(..), _) => Label::ForRange,
        Node::For(_, _, Over::RangeInclusive(..), _) => Label::ForRangeInclusive,
        Node::For(_, _, Over::Elements(_), _) => Label::ForElements,
    }
}

fn value_label(value: &SomeValue) -> Label<'_> {
    match (value.as_atom(), value.rep().shape()) {
        (Some(Atom::Int(int)), _) => Label::Int(int),
        (Some(Atom::Float(float)), _) => Label::Float(float_bits(float)),
        (Some(Atom::Bool(truth)), _) => Label::Bool(truth),
        (Some(Atom::Text(text)), _) => Label::Text(text),
        (_, Shape::Vec(_)) => Label::VecOf,
        (_, Shape::Code(_) | Shape::Dyn) => Label::Code,
        (_, Shape::Data(data)) if data.is_opaque() => Label::Opaque(Opaque(value)),
        _ if value.is_data() => Label::Construct(value.variant()),
        _ => Label::Handle(value.address()),
    }
}

pub(crate) fn pat_label(pat: &SomePat) -> PatLabel {
    pat.with_node(|node| match node {
        PatNode::Wild(_) => PatLabel::Wild,
        PatNode::Bind(..) => PatLabel::Bind,
        PatNode::BindMut(..) => PatLabel::BindMut,
        PatNode::Int(_, _, low, high) => PatLabel::Int(*low, *high),
        PatNode::Float(_, _, float) => PatLabel::Float(float_bits(*float)),
        PatNode::Bool(_, _, truth) => PatLabel::Bool(*truth),
        PatNode::Text(_, _, text) => PatLabel::Text(text.clone()),
        PatNode::Variant(variant, _) => PatLabel::Variant(variant.index()),
        PatNode::Or(..) => PatLabel::Or,
        PatNode::Both(..) => PatLabel::Both,
        PatNode::View(view, _) => PatLabel::View(view.prim().clone().into()),
    })
}

impl Dag for SomePat {
    type Key = usize;

    fn key(&self) -> Option<usize> {
        Some(self.id())
    }

    fn parts(&self) -> Vec<Self> {
        self.with_node(|node| match node {
            PatNode::Variant(_, fields) => fields.parts().to_vec(),
            PatNode::Or(a, b) => vec![a.as_some().clone(), b.as_some().clone()],
            PatNode::Both(a, b) => vec![a.as_some().clone(), b.as_some().clone()],
            PatNode::View(_, holes) => vec![holes.as_some().clone()],
            _ => Vec::new(),
        })
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Node(usize),
    Value((u64, usize), SomeRep),
}

impl Dag for Subtree {
    type Key = Key;

    fn key(&self) -> Option<Key> {
        match self {
            Subtree::Term(term) => term.open(|it| (it.size() > SMALL).then(|| Key::Node(it.id()))),
            Subtree::Value(value) if value.rep().is_scalar() => None,
            Subtree::Value(value) => Some(Key::Value(value.address(), value.rep().clone())),
            Subtree::Pat(pat) => Some(Key::Node(pat.id())),
        }
    }

    fn parts(&self) -> Vec<Subtree> {
        match self {
            Subtree::Term(term) => term.open(|term| term.open(node_parts)),
            Subtree::Value(code) if code.rep().is_code() => {
                Vec::from_iter(code.code_term().map(|term| term.open(|term| term.into())))
            }
            Subtree::Value(value) => value.data_parts().map(Subtree::Value).collect(),
            Subtree::Pat(pat) => pat.parts().into_iter().map(Subtree::Pat).collect(),
        }
    }
}

/// The node's patterns and then its subterms, except that each arm keeps its own together.
fn node_parts<G, T>(node: &Node<'_, '_, G, T>) -> Vec<Subtree> {
    let pattern = |pat: &SomePat| Subtree::Pat(pat.clone());
    let mut parts = Vec::new();
    match node {
        Node::Match(subject, arms) => {
            parts.push(subject.into());
            for arm in arms {
                arm.open(|pat, guard, body| {
                    parts.push(pattern(pat.as_some()));
                    parts.extend(guard.map(Subtree::from));
                    parts.push(body.into());
                });
            }
            return parts;
        }
        Node::Rec(functions, body) => {
            let lambdas = functions.lambdas().iter().cloned().map(SomeTerm::from);
            parts.extend(lambdas.map(|lambda| lambda.open(|lambda| Subtree::from(lambda))));
            parts.push(body.into());
            return parts;
        }
        Node::Prim(prim, _) => parts
            .extend(SomeValue::constant_quote(prim).map(|it| it.open(|text| Subtree::from(text)))),
        Node::Let(pat, ..) | Node::For(_, pat, ..) => parts.push(pattern(pat.as_some())),
        Node::Lambda(lambda) => {
            lambda.open(|_, params, _| parts.extend(params.parts().iter().map(pattern)));
        }
        _ => {}
    }
    node.for_each_child(|child, _| child.open(|child| parts.push(child.into())));
    parts
}
