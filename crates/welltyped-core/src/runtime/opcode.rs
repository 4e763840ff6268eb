//! The kind of a term's node as a number, by which the evaluator finds its rule.

use super::ScalarOp;

/// An index into the evaluator's table of rules.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Opcode(u16);

/// What an operand of an operation on scalars is. Most are leaves, which need no call to evaluate.
pub(crate) mod operand {
    pub const CONSTANT: u16 = 0;
    pub const VARIABLE: u16 = 1;
    pub const OTHER: u16 = 2;
}

impl Opcode {
    /// A constant with nothing on the heap, such as `1`, `()` or `None`.
    pub const WORD: Self = Opcode(0);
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
        assert!(position < 15);
        Opcode(position as u16 + 1)
    }

    /// An operation on scalars, with the [`operand`] kinds of its first and its last operand.
    #[inline]
    pub const fn scalar(op: ScalarOp, [first, last]: [u16; 2]) -> Self {
        assert!(first < 3 && last < 3);
        Opcode(Opcode::SCALARS + 9 * op as u16 + 3 * first + last)
    }

    /// Whether this is `op` on such operands. Any operand can be taken for an [`operand::OTHER`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_scalar(self, op: ScalarOp, kinds: [u16; 2]) -> bool {
        let exact = Opcode::scalar(op, kinds);
        match kinds {
            [operand::OTHER, operand::OTHER] => exact.0.wrapping_sub(self.0) < 9,
            _ => exact == self,
        }
    }

    /// Its position in a table of [`Opcode::COUNT`] rules, which needs no bounds check.
    #[inline]
    pub const fn index(self) -> usize {
        // SAFETY: each way to make an opcode keeps it in range.
        unsafe { std::hint::assert_unchecked((self.0 as usize) < Opcode::COUNT) };
        self.0 as usize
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
