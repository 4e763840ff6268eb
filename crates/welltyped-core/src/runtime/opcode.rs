//! The kind of a term's node as a number, by which the evaluator finds its rule.

use super::ScalarOp;

/// An index into the evaluator's table of rules. Each rule checks its node, so soundness does not
/// rest on this. The numbers below [`Opcode::CHECKPOINT`] are the variants of `Node`, in order.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Opcode(pub u16);

/// What an operand of an operation on scalars is. Most are leaves, which need no call to evaluate.
pub(crate) mod operand {
    pub const CONSTANT: u16 = 0;
    pub const VARIABLE: u16 = 1;
    pub const OTHER: u16 = 2;
}

impl Opcode {
    /// A node that is large or weakened, and at least every [`Opcode::STRIDE`]th on any path down
    /// a term. Looking at the stack and the fuel is too slow for each node, so it is done here.
    pub const CHECKPOINT: Self = Opcode(13);
    pub const STRIDE: u8 = 16;
    /// Sharing can make a term without loops take very long, so a node above this size costs fuel.
    pub const LARGE: u64 = 4096;
    pub const COUNT: usize = 14 + 9 * ScalarOp::ALL.len();

    /// An operation on scalars, with the [`operand`] kinds of its first and its last operand.
    pub const fn scalar(op: ScalarOp, first: u16, last: u16) -> Self {
        Opcode(14 + 9 * op as u16 + 3 * first + last)
    }

    /// The [`operand`] kind of a node with this opcode.
    pub fn as_operand(self) -> u16 {
        match self.0 {
            0 => operand::CONSTANT,
            1 | 2 => operand::VARIABLE,
            _ => operand::OTHER,
        }
    }
}
