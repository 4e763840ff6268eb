//! Taking a plan's steps on one block of rows.
#![allow(unsafe_code)]

use super::BLOCK;
use super::columns::Scalars;
use super::graph::OnFault;
use super::instructions::{Compiled, InstructionSet};
use super::kernels::{Lanes, failures, kernel};
use super::plan::{Block, Plan, RESULTS, Step};
use std::mem::MaybeUninit;

/// How many rows ahead the columns and results are fetched, so that memory works while the steps do.
const AHEAD: usize = 2 * BLOCK;
const CACHE_LINE: usize = 64;

/// Where the results of up to a block of rows go.
pub enum Results<'r> {
    Words(&'r mut [MaybeUninit<u64>]),
    Bools(&'r mut [MaybeUninit<bool>]),
}

#[derive(Clone)]
#[repr(align(64))]
struct Aligned(Lanes);

/// One thread's memory for a plan.
pub struct Machine<'p> {
    plan: &'p Plan,
    /// One for each of the plan's inputs.
    columns: &'p [Scalars<'p>],
    instructions: InstructionSet,
    /// A place for each block, reached only through [`Machine::own`].
    scratch: Vec<Aligned>,
    /// Where each block is now: in its own place, or in a column or the results.
    blocks: Vec<*mut u64>,
}

impl<'p> Machine<'p> {
    pub fn new(plan: &'p Plan, columns: &'p [Scalars<'p>], instructions: InstructionSet) -> Self {
        let mut scratch = vec![Aligned([0; BLOCK]); plan.blocks];
        for (input, column) in plan.inputs.iter().zip(columns) {
            if let Scalars::Repeated(word) = column {
                scratch[input.block as usize].0.fill(*word);
            }
        }
        for &(block, word) in &plan.constants {
            scratch[block as usize].0.fill(word);
        }
        let mut machine = Machine {
            plan,
            columns,
            instructions,
            scratch,
            blocks: Vec::new(),
        };
        let own = |block| machine.own(block as Block).cast();
        machine.blocks = (0..plan.blocks).map(own).collect();
        machine
    }

    /// Computes the rows from `first` on, unless one of them may fault. Then it writes nothing.
    pub fn run(&mut self, first: usize, results: Results<'_>) -> bool {
        // SAFETY: an instruction set is one that the processor has.
        unsafe { (self.instructions.run)(self, first, results) }
    }

    /// Makes no reference to the memory, so that the pointers in `blocks` stay good.
    fn own(&mut self, block: Block) -> *mut Lanes {
        let first = self.scratch.as_mut_ptr();
        first.wrapping_add(block as usize).cast()
    }

    /// # Safety
    /// The processor must have the instructions of `C`.
    #[inline(always)]
    pub unsafe fn run_with<C: Compiled>(&mut self, first: usize, results: Results<'_>) -> bool {
        let own = self.own(RESULTS);
        let len = match &results {
            Results::Words(words) => words.len(),
            Results::Bools(bools) => bools.len(),
        };
        self.read_columns(first, len);
        self.blocks[RESULTS as usize] = own.cast();
        // SAFETY: the caller's promise. Every block has been pointed at a whole block of memory.
        unsafe {
            match results {
                Results::Words(words) if len == BLOCK => {
                    prefetch(words.as_ptr());
                    self.blocks[RESULTS as usize] = words.as_mut_ptr().cast();
                    return self.take_steps::<C>();
                }
                _ if !self.take_steps::<C>() => return false,
                Results::Words(words) => {
                    words.write_copy_of_slice(&(&*own)[..len]);
                }
                Results::Bools(bools) => {
                    for (place, word) in bools.iter_mut().zip(&*own) {
                        place.write(word & 1 == 1);
                    }
                }
            }
        }
        true
    }

    /// Points each input at its rows. A short block is filled up with copies of its first row,
    /// which fault only if that does.
    #[inline(always)]
    fn read_columns(&mut self, first: usize, len: usize) {
        for (input, column) in self.plan.inputs.iter().zip(self.columns) {
            let own = self.own(input.block);
            self.blocks[input.block as usize] = own.cast();
            // SAFETY: the block is in `scratch`, and no step is running.
            let own = unsafe { &mut *own };
            match *column {
                Scalars::Repeated(_) => continue,
                Scalars::Words(words) => {
                    let words = &words[first..first + len];
                    prefetch(words.as_ptr());
                    match <&Lanes>::try_from(words) {
                        Ok(whole) if input.is_copied => *own = *whole,
                        Ok(whole) => self.blocks[input.block as usize] = whole.as_ptr().cast_mut(),
                        Err(_) => own[..len].copy_from_slice(words),
                    }
                }
                Scalars::Bools(bools) => {
                    for (word, &flag) in own.iter_mut().zip(&bools[first..first + len]) {
                        *word = flag.into();
                    }
                }
            }
            if len < BLOCK {
                let filler = own[0];
                own[len..].fill(filler);
            }
        }
    }

    /// # Safety
    /// As for [`Machine::run_with`], and `blocks` must be up to date.
    #[inline(always)]
    unsafe fn take_steps<C: Compiled>(&self) -> bool {
        let at = |block: Block| self.blocks[block as usize].cast::<Lanes>();
        let mut position = 0;
        while let Some(step) = self.plan.steps.get(position) {
            position += 1;
            // SAFETY: the caller's promise. No step writes a column, and no kernel its own operand.
            unsafe {
                match *step {
                    Step::Chain(ref links) => C::chain(links, &self.blocks),
                    Step::Kernel(target, op, operands, on_fault) => {
                        let may_fault =
                            kernel::<C>(op)(&mut *at(target), operands.map(|it| &*at(it)));
                        if may_fault && on_fault == OnFault::Stop {
                            return false;
                        }
                    }
                    Step::Fails(target, op, operands) => {
                        failures(op, &mut *at(target), operands.map(|it| &*at(it)));
                    }
                    Step::Fault(mask) if has_lane(&*at(mask)) => return false,
                    Step::Skip(mask, end) if !has_lane(&*at(mask)) => position = end,
                    Step::Fault(_) | Step::Skip(..) => {}
                }
            }
        }
        true
    }
}

#[inline(always)]
fn has_lane(mask: &Lanes) -> bool {
    mask.iter().fold(0, |any, word| any | word) & 1 == 1
}

/// Starts to fetch the block that is [`AHEAD`] of the one at `start`.
#[inline(always)]
fn prefetch<T>(start: *const T) {
    for offset in (0..BLOCK * size_of::<T>()).step_by(CACHE_LINE) {
        let _line = start.wrapping_add(AHEAD).wrapping_byte_add(offset);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every such processor has the instruction, and it is harmless at any address.
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(_line.cast());
        }
    }
}
