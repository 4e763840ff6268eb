//! Terms, patterns and constants seen as one kind of tree: a label, a type and a list of parts.
//!
//! The outline leaves out what equality ignores: the names of binders, locations, and whether
//! data is a constant or is built by constructors from constants.
#![forbid(unsafe_code)]

use crate::dag::{Dag, SMALL};
use crate::kernel::AnyTerm;
use crate::op::Op;
use crate::staging::{Stage, Template};
use crate::{
    Atom, Node, Over, PatNode, PlaceStep, Shape, SomePat, SomePrim, SomeRep, SomeTerm, SomeValue,
    Term,
};
use frunk::HNil;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A node of an outline.
#[derive(Clone)]
pub(crate) enum Part {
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
        let by_type = || {
            let Shape::Data(data) = self.0.rep().shape() else {
                return None;
            };
            self.0
                .open(|value, rep| data.opaque_equal(value, other.0.expect(rep)?))
        };
        self.0.address() == other.0.address() || by_type() == Some(true)
    }
}

impl Hash for Opaque<'_> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// No program can tell one NaN from another, but it can tell the zeros apart.
fn float_bits(float: f64) -> u64 {
    if float.is_nan() { f64::NAN } else { float }.to_bits()
}

impl<G, T> From<&Term<G, T>> for Part {
    fn from(term: &Term<G, T>) -> Self {
        term.as_value()
            .map_or_else(|| Part::Term(term.into()), Part::Value)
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

impl Part {
    pub fn rep(&self) -> SomeRep {
        match self {
            Part::Term(term) => term.open(|term| term.as_some().rep().clone()),
            Part::Value(value) => value.rep().clone(),
            Part::Pat(pat) => pat.rep().clone(),
        }
    }

    pub fn label(&self) -> Label<'_> {
        match self {
            Part::Term(term) => term.open(|term| term.open(node_label)),
            Part::Value(value) => value_label(value),
            Part::Pat(pat) => Label::Pat(pat_label(pat)),
        }
    }
}

fn node_label<G, T>(node: &Node<'_, '_, G, T>) -> Label<'static> {
    match node {
        Node::Lit(_) => unreachable!("a constant is outlined as its value"),
        Node::Var(var) => Label::Var(var.index()),
        Node::Read(var) => Label::Read(var.index()),
        Node::Prim(prim, _) if constant_quote(prim).is_some() => Label::Code,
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
            let steps = place.steps().iter().map(|step| match step {
                PlaceStep::Field(index) => Some(*index),
                PlaceStep::Index(_) => None,
            });
            let root = place.with_root(|var, _| var.index());
            Label::Assign(root, steps.collect(), prim.clone().into())
        }
        Node::While(..) => Label::While,
        Node::For(_, _, Over::Range(..), _) => Label::ForRange,
        Node::For(_, _, Over::RangeInclusive(..), _) => Label::ForRangeInclusive,
        Node::For(_, _, Over::Elements(_), _) => Label::ForElements,
    }
}

/// The text of a quote that has no gaps to fill, and so equals the code that it gives.
fn constant_quote(prim: &SomePrim) -> Option<&Template> {
    match prim.stage()? {
        Stage::Quote(template) if prim.params().is_empty() => Some(template),
        _ => None,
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
    pat.open::<HNil, _>(|pat| {
        pat.open(|node| match node {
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
    })
}

impl SomeValue {
    /// Whether it is a vector, or is made by a constructor.
    pub(crate) fn is_data(&self) -> bool {
        self.rep().variant_count() > 0 || matches!(self.rep().shape(), Shape::Vec(_))
    }

    /// Its fields or elements. A cell's content is not a part of it.
    pub(crate) fn data_parts(&self) -> impl Iterator<Item = SomeValue> {
        let count = if self.is_data() { self.part_count() } else { 0 };
        (0..count).filter_map(|index| self.part(index))
    }
}

impl Dag for SomePat {
    type Key = usize;

    fn key(&self) -> Option<usize> {
        Some(self.id())
    }

    fn parts(&self) -> Vec<Self> {
        self.open::<HNil, _>(|pat| {
            pat.open(|node| match node {
                PatNode::Variant(_, fields) => fields.parts().to_vec(),
                PatNode::Or(a, b) => vec![a.as_some().clone(), b.as_some().clone()],
                PatNode::Both(a, b) => vec![a.as_some().clone(), b.as_some().clone()],
                PatNode::View(_, holes) => vec![holes.as_some().clone()],
                _ => Vec::new(),
            })
        })
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Node(usize),
    Value((u64, usize), SomeRep),
}

impl Dag for Part {
    type Key = Key;

    fn key(&self) -> Option<Key> {
        match self {
            Part::Term(term) => term.open(|it| (it.size() > SMALL).then(|| Key::Node(it.id()))),
            Part::Value(value) if value.rep().is_scalar() => None,
            Part::Value(value) => Some(Key::Value(value.address(), value.rep().clone())),
            Part::Pat(pat) => Some(Key::Node(pat.id())),
        }
    }

    fn parts(&self) -> Vec<Part> {
        match self {
            Part::Term(term) => term.open(|term| term.open(node_parts)),
            Part::Value(value) => match value.as_code() {
                Some(code) => Vec::from_iter(
                    code.to_tree()
                        .map(|tree| tree.term.open(|term| term.into())),
                ),
                None => value.data_parts().map(Part::Value).collect(),
            },
            Part::Pat(pat) => pat.parts().into_iter().map(Part::Pat).collect(),
        }
    }
}

/// The node's patterns and then its subterms, except that each arm keeps its own together.
fn node_parts<G, T>(node: &Node<'_, '_, G, T>) -> Vec<Part> {
    let pattern = |pat: &SomePat| Part::Pat(pat.clone());
    let mut parts = Vec::new();
    match node {
        Node::Match(subject, arms) => {
            parts.push(subject.into());
            for arm in arms {
                arm.open(|pat, guard, body| {
                    parts.push(pattern(pat.as_some()));
                    parts.extend(guard.map(Part::from));
                    parts.push(body.into());
                });
            }
            return parts;
        }
        Node::Rec(functions, body) => {
            let lambdas = functions.lambdas().iter().cloned().map(SomeTerm::from);
            parts.extend(lambdas.map(|lambda| lambda.open(|lambda| Part::from(lambda))));
            parts.push(body.into());
            return parts;
        }
        Node::Prim(prim, _) => {
            parts.extend(constant_quote(prim).map(|it| it.open(|text| Part::from(text))))
        }
        Node::Let(pat, ..) | Node::For(_, pat, ..) => parts.push(pattern(pat.as_some())),
        Node::Lambda(lambda) => {
            lambda.open(|_, params, _| parts.extend(params.parts().iter().map(pattern)));
        }
        _ => {}
    }
    node.for_each_child(|child, _| child.open(|child| parts.push(child.into())));
    parts
}
