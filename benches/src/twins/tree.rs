//! The tree that all twins start from. Each variable has a slot in its function's frame.

use super::values::{Op, Values};

pub enum Expr<V: Values> {
    Constant(V::Value),
    Slot(usize),
    Unary(Op, Box<Self>),
    Binary(Op, Box<[Self; 2]>),
    If(Box<[Self; 3]>),
    /// Statements, and then the result.
    Block(Vec<Statement<V>>, Box<Self>),
    Match(Box<Self>, Vec<Arm<V>>),
    Construct(u32, Vec<Self>),
    /// A function, and the slots that it captures.
    Closure(u32, Vec<usize>),
    CallItem(u32, Vec<Self>),
    CallClosure(Box<Self>, Vec<Self>),
}

pub enum Statement<V: Values> {
    StoreScalar(usize, Expr<V>),
    Store(usize, Expr<V>),
    While(Expr<V>, Vec<Self>),
    /// The counter's slot, the start, the end, whether that is included, and the body.
    For(usize, Expr<V>, Expr<V>, bool, Vec<Self>),
}

pub struct Arm<V: Values> {
    pub pattern: Pattern,
    pub guard: Option<Expr<V>>,
    pub body: Expr<V>,
}

#[derive(Clone)]
pub enum Pattern {
    Any,
    Bind(usize),
    Range(i64, i64),
    Truth(bool),
    Variant(u32, Vec<Self>),
    Or(Vec<Self>),
}

/// Its frame holds the arguments, then what it captured, then its own variables.
pub struct Function<B> {
    pub slots: usize,
    pub body: B,
}
