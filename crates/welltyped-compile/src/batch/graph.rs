//! A formula without branches: nodes that each give a word for every row of a block.
//!
//! A row is called a *lane* here. A test or a mask is true in a lane if its lowest bit is set.

use std::ops::Range;
use welltyped_core::op::ScalarOp;

/// An operand.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Word {
    Const(u64),
    /// The column at this position.
    Input(usize),
    /// A position in [`Graph::nodes`].
    Node(usize),
}

pub const FALSE: Word = Word::Const(0);
pub const TRUE: Word = Word::Const(1);

/// An operation that takes a few vector instructions on every processor, and cannot fault.
/// All but the last four are on floats.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Binary {
    Add,
    Sub,
    /// The second minus the first.
    SubFrom,
    Mul,
    Div,
    /// The second divided by the first.
    DivInto,
    Min,
    Max,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Xor,
    /// The bits of the first that the second lacks.
    Without,
}

impl Binary {
    /// The operation that gives the same with its operands exchanged.
    pub fn flipped(self) -> Option<Binary> {
        use Binary::*;
        Some(match self {
            Add | Mul | Equal | NotEqual | And | Or | Xor => self,
            Sub => SubFrom,
            SubFrom => Sub,
            Div => DivInto,
            DivInto => Div,
            Less => Greater,
            Greater => Less,
            LessEqual => GreaterEqual,
            GreaterEqual => LessEqual,
            Min | Max | Without => return None,
        })
    }
}

#[derive(Clone, Copy)]
pub enum Node {
    Binary(Binary, [Word; 2]),
    Sqrt(Word),
    /// The second where the first is true, and the third elsewhere.
    Select([Word; 3]),
    /// Any other operation, on the first two. It matters only in the lanes of the third.
    Kernel(ScalarOp, [Word; 3], OnFault),
    /// Whether the operation would fault.
    Fails(ScalarOp, [Word; 2]),
    /// Stops the block if the mask has a lane.
    Fault(Word),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnFault {
    Stop,
    CarryOn,
}

impl Node {
    pub fn operands(&self) -> &[Word] {
        match self {
            Node::Binary(_, words) | Node::Fails(_, words) => words,
            Node::Select(words) | Node::Kernel(_, words, _) => words,
            Node::Sqrt(word) | Node::Fault(word) => std::slice::from_ref(word),
        }
    }

    /// Whether it must run even if nothing uses it.
    pub fn may_stop(&self) -> bool {
        matches!(self, Node::Kernel(.., OnFault::Stop) | Node::Fault(_))
    }
}

/// Nodes that matter only in the lanes of `mask`, which comes before them.
pub struct Branch {
    pub mask: Word,
    pub nodes: Range<usize>,
}

#[derive(Default)]
pub struct Graph {
    /// Each comes after its operands.
    pub nodes: Vec<Node>,
    /// In order, and without overlap.
    pub branches: Vec<Branch>,
}

impl Graph {
    pub fn push(&mut self, node: Node) -> Word {
        self.nodes.push(node);
        Word::Node(self.nodes.len() - 1)
    }

    fn binary(&mut self, op: Binary, a: Word, b: Word) -> Word {
        self.push(Node::Binary(op, [a, b]))
    }

    /// The operation, if it can be said with [`Binary`] ones and square roots.
    pub fn simple(&mut self, op: ScalarOp, [a, b]: [Word; 2]) -> Option<Word> {
        use ScalarOp::*;
        const SIGN: u64 = 1 << 63;
        let (op, b) = match (op, b) {
            (IntToInt | FloatToFloat | BoolToInt, _) => return Some(a),
            (Sqrt, _) => return Some(self.push(Node::Sqrt(a))),
            (Powi, Word::Const(exponent)) => return Some(self.power(a, exponent.cast_signed())),
            (FloatAdd, _) => (Binary::Add, b),
            (FloatSub, _) => (Binary::Sub, b),
            (FloatMul, _) => (Binary::Mul, b),
            (FloatDiv, _) => (Binary::Div, b),
            (FloatMin, _) => (Binary::Min, b),
            (FloatMax, _) => (Binary::Max, b),
            (FloatLt, _) => (Binary::Less, b),
            (FloatLe, _) => (Binary::LessEqual, b),
            (FloatGt, _) => (Binary::Greater, b),
            (FloatGe, _) => (Binary::GreaterEqual, b),
            (FloatEq, _) => (Binary::Equal, b),
            (FloatNe, _) => (Binary::NotEqual, b),
            (IntAnd | BoolAnd, _) => (Binary::And, b),
            (IntOr | BoolOr, _) => (Binary::Or, b),
            (IntXor | BoolXor | BoolNe, _) => (Binary::Xor, b),
            (IsNan, _) => (Binary::NotEqual, a),
            (Recip, _) => (Binary::DivInto, ONE),
            (FloatNeg, _) => (Binary::Xor, Word::Const(SIGN)),
            (FloatAbs, _) => (Binary::And, Word::Const(!SIGN)),
            (IntNot, _) => (Binary::Xor, Word::Const(!0)),
            (BoolNot, _) => (Binary::Xor, TRUE),
            _ => return None,
        };
        Some(self.binary(op, a, b))
    }

    /// The multiplications that `powi` makes, in its order.
    fn power(&mut self, mut base: Word, exponent: i64) -> Word {
        let (mut power, mut left) = (None, exponent.unsigned_abs());
        while left > 0 {
            if left & 1 == 1 {
                power = Some(power.map_or(base, |it| self.binary(Binary::Mul, it, base)));
            }
            (base, left) = (self.binary(Binary::Mul, base, base), left >> 1);
        }
        match power.unwrap_or(ONE) {
            power if exponent < 0 => self.binary(Binary::DivInto, power, ONE),
            power => power,
        }
    }
}

const ONE: Word = Word::Const(1_f64.to_bits());
