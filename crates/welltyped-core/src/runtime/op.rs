//! What kind of operation a primitive is, and how text writes it.

use super::ScalarOp;
use std::cmp::Ordering;

/// Which operation a primitive is.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Op {
    /// An operation from scalars to a scalar.
    Scalar(ScalarOp),
    /// A comparison of anything but scalars.
    Compare(Comparison),
    /// Builds the variant at this index. A tuple or struct is variant 0.
    Construct(usize),
    /// Reads the field at this index.
    Field(usize),
    /// Gives its second argument: plain assignment.
    Replace,
    /// `vec![a, b, …]`.
    VecOf,
    /// `vec![x; n]`.
    Fill,
    /// The length of a string or vector.
    Len,
    /// `vector[index]`.
    Index,
    /// Appends to a vector.
    Push,
    /// Any other built-in. Its name and types tell which.
    Library,
    /// A function of the host.
    Host,
    /// A quote, or another form that makes, runs or inspects code.
    Staging,
}

/// How text writes a primitive.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Notation {
    /// `a + b`.
    Infix,
    /// `-a`.
    Prefix,
    /// `a as f64`.
    Cast,
    /// `a.name(b)`.
    Method,
    /// `place.name(b)`, which stores the result in the place.
    Mutator,
    /// `name(a, b)`.
    Function,
    /// With syntax of its own, which its [`Op`] tells.
    Special,
}

/// One of the six comparisons.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Comparison {
    /// `==`.
    Equal,
    /// `!=`.
    NotEqual,
    /// `<`.
    Less,
    /// `<=`.
    LessEqual,
    /// `>`.
    Greater,
    /// `>=`.
    GreaterEqual,
}

impl Comparison {
    #[inline]
    pub(crate) fn holds(self, order: Option<Ordering>) -> bool {
        order.map_or(
            self == Self::NotEqual,
            match self {
                Self::Equal => Ordering::is_eq,
                Self::NotEqual => Ordering::is_ne,
                Self::Less => Ordering::is_lt,
                Self::LessEqual => Ordering::is_le,
                Self::Greater => Ordering::is_gt,
                Self::GreaterEqual => Ordering::is_ge,
            },
        )
    }
}
