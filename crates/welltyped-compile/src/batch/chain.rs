//! Runs of simple operations whose intermediate values stay in registers.
//!
//! The accumulator is as many vectors as the registers allow, so choosing what to do next costs
//! little beside doing it, and the vectors hide each other's latency.
#![allow(unsafe_code)]

use super::BLOCK;
use super::graph::Binary;
use super::plan::Block;
use super::vector::Vector;

/// What a link does with the accumulator and its operand.
#[derive(Clone, Copy)]
pub enum Opcode {
    Load,
    Store,
    Binary(Binary),
    Square,
    Sqrt,
    /// Takes the operand in the lanes where the other block is true.
    ReplaceIf,
    ReplaceUnless,
    /// Adds the operand times the other block, rounding twice as two links would.
    AddProduct,
    SubProduct,
    /// Adds the square of the operand.
    AddSquare,
    SubSquare,
}

pub struct Link {
    opcode: Opcode,
    is_constant: bool,
    /// The constant's bits, or the number of a block.
    operand: u64,
    /// For an opcode that reads a second block.
    pub other: Block,
}

impl Link {
    pub fn on_block(opcode: Opcode, block: Block) -> Self {
        Link {
            opcode,
            is_constant: false,
            operand: block.into(),
            other: 0,
        }
    }

    pub fn on_constant(opcode: Opcode, bits: u64) -> Self {
        Link {
            opcode,
            is_constant: true,
            operand: bits,
            other: 0,
        }
    }
}

/// Runs `links` on a block, `N` vectors at a time.
///
/// # Safety
/// The processor must have `V`. Each of `blocks` must be readable, and writable if a link stores it.
#[inline(always)]
pub unsafe fn run<V: Vector, const N: usize>(links: &[Link], blocks: &[*mut u64]) {
    const { assert!(BLOCK.is_multiple_of(N * V::LANES)) };
    for part in 0..BLOCK / (N * V::LANES) {
        // SAFETY: the caller's promise, and no lane is past the end of a block.
        unsafe {
            let start = |block: usize| blocks[block].add(part * N * V::LANES).cast::<V>();
            let mut values = [V::splat(0); N];
            // These are macros because a closure would not get the caller's instruction set.
            macro_rules! each {
                ($link:ident, $index:ident, |$a:ident, $b:ident, $c:ident| $result:expr) => {{
                    let other = start($link.other as usize);
                    each!($link, $index, |$a, $b| {
                        let $c = other.add($index).read_unaligned();
                        $result
                    })
                }};
                ($link:ident, $index:ident, |$a:ident, $b:ident| $result:expr) => {
                    if $link.is_constant {
                        let $b = V::splat($link.operand);
                        each!($index, |$a| $result);
                    } else {
                        let operand = start($link.operand as usize);
                        each!($index, |$a| {
                            let $b = operand.add($index).read_unaligned();
                            $result
                        });
                    }
                };
                ($index:ident, |$a:ident| $result:expr) => {{
                    let mut $index = 0;
                    while $index < N {
                        let $a = values[$index];
                        values[$index] = $result;
                        $index += 1;
                    }
                }};
            }
            for link in links {
                match link.opcode {
                    Opcode::Load => each!(link, i, |_a, b| b),
                    Opcode::Store => {
                        let target = start(link.operand as usize);
                        each!(i, |a| {
                            target.add(i).write_unaligned(a);
                            a
                        });
                    }
                    Opcode::Square => each!(i, |a| a.mul(a)),
                    Opcode::Sqrt => each!(i, |a| a.sqrt()),
                    Opcode::ReplaceIf => each!(link, i, |a, b, c| c.select(b, a)),
                    Opcode::ReplaceUnless => each!(link, i, |a, b, c| c.select(a, b)),
                    Opcode::AddProduct => each!(link, i, |a, b, c| a.add(c.mul(b))),
                    Opcode::SubProduct => each!(link, i, |a, b, c| a.sub(c.mul(b))),
                    Opcode::AddSquare => each!(link, i, |a, b| a.add(b.mul(b))),
                    Opcode::SubSquare => each!(link, i, |a, b| a.sub(b.mul(b))),
                    Opcode::Binary(op) => match op {
                        Binary::Add => each!(link, i, |a, b| a.add(b)),
                        Binary::Sub => each!(link, i, |a, b| a.sub(b)),
                        Binary::SubFrom => each!(link, i, |a, b| b.sub(a)),
                        Binary::Mul => each!(link, i, |a, b| a.mul(b)),
                        Binary::Div => each!(link, i, |a, b| a.div(b)),
                        Binary::DivInto => each!(link, i, |a, b| b.div(a)),
                        Binary::Min => each!(link, i, |a, b| a.min(b)),
                        Binary::Max => each!(link, i, |a, b| a.max(b)),
                        Binary::Less => each!(link, i, |a, b| a.less(b)),
                        Binary::LessEqual => each!(link, i, |a, b| a.less_equal(b)),
                        Binary::Greater => each!(link, i, |a, b| b.less(a)),
                        Binary::GreaterEqual => each!(link, i, |a, b| b.less_equal(a)),
                        Binary::Equal => each!(link, i, |a, b| a.equal(b)),
                        Binary::NotEqual => each!(link, i, |a, b| a.not_equal(b)),
                        Binary::And => each!(link, i, |a, b| a.and(b)),
                        Binary::Or => each!(link, i, |a, b| a.or(b)),
                        Binary::Xor => each!(link, i, |a, b| a.xor(b)),
                        Binary::Without => each!(link, i, |a, b| a.without(b)),
                    },
                }
            }
        }
    }
}
