//! The kind of a term's node as a number, by which the evaluator finds its rule.

use super::ScalarOp;

/// An index into the evaluator's table of rules. The leaves come first, so one test finds them.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Opcode(pub u16);

/// What an operand of an operation on scalars is. Most are leaves, which need no call to evaluate.
pub(crate) mod operand {
    pub const CONSTANT: u16 = 0;
    pub const VARIABLE: u16 = 1;
    pub const OTHER: u16 = 2;
}

impl Opcode {
    /// A constant with nothing on the heap, such as `1`, `()` or `None`.
    pub const WORD: Self = Opcode(0);
    pub const LIT: Self = Opcode::variant(0);
    pub const VAR: Self = Opcode::variant(1);
    pub const READ: Self = Opcode::variant(2);
    /// `first; then`, which is a `Let` that binds nothing.
    pub const SEQUENCE: Self = Opcode::variant(13);
    /// A node that is large or weakened, and at least every [`Opcode::STRIDE`]th on any path down
    /// a term. Looking at the stack and the fuel is too slow for each node, so it is done here.
    pub const CHECKPOINT: Self = Opcode::variant(14);
    pub const SCALARS: u16 = Opcode::CHECKPOINT.0 + 1;
    pub const COUNT: usize = Opcode::SCALARS as usize + 9 * ScalarOp::ALL.len();

    pub const STRIDE: u8 = 16;
    /// Sharing can make a term without loops take very long, so a node above this size costs fuel.
    pub const LARGE: u64 = 4096;

    /// Any node of the variant of `Node` at this position.
    pub const fn variant(position: u8) -> Self {
        Opcode(position as u16 + 1)
    }

    /// An operation on scalars, with the [`operand`] kinds of its first and its last operand.
    pub const fn scalar(op: ScalarOp, first: u16, last: u16) -> Self {
        Opcode(Opcode::SCALARS + 9 * op as u16 + 3 * first + last)
    }

    /// Undoes [`Opcode::scalar`].
    #[inline]
    pub fn as_scalar(self) -> (ScalarOp, [u16; 2]) {
        let code = self.0 - Opcode::SCALARS;
        (
            ScalarOp::ALL[usize::from(code / 9)],
            [code % 9 / 3, code % 3],
        )
    }

    /// The [`operand`] kind of a node with this opcode.
    pub fn as_operand(self) -> u16 {
        match self {
            Opcode::WORD => operand::CONSTANT,
            Opcode::VAR | Opcode::READ => operand::VARIABLE,
            _ => operand::OTHER,
        }
    }
}
