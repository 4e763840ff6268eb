//! Assembling the instructions that copy, make and change values.

use super::{Assembler, VALUE};
use crate::closures::heap::{self, Work};
use crate::closures::scalar;
use crate::closures::step::{CONSTANT, Frame, Run, Step, ValueArg};
use crate::ir::{Instr, Kind, Local, Operand};
use crate::runtime::{self, BorrowedArgs, as_values};
use welltyped_core::Fault;
use welltyped_core::raw::{Context, Raw, Storage};

impl Assembler<'_> {
    pub(super) fn on_values(&mut self, instr: Instr) {
        let code_owner = self.links.code_owner;
        match instr {
            Instr::Copy(to, operand) => match self.kinds[to.0] {
                Kind::Owned => self.copy_value(self.offset(to), operand, heap::share),
                Kind::Borrowed => self.copy_value(self.offset(to), operand, heap::lend),
                _ => self.copy_word(to, self.arg(operand)),
            },
            Instr::Move(to, from) => self.write(heap::take, self.offset(from).into(), 0, to),
            Instr::Clear(local) => self.write(heap::clear, self.offset(local).into(), 0, local),
            Instr::Constant(to, value) => {
                let [bits, owner] = runtime::constant_words(&value);
                self.write(heap::constant, bits, owner, to);
                self.keep(value);
            }
            Instr::Input(to, index) => {
                let offset = index as u64 * u64::from(VALUE);
                match self.kinds[to.0].is_word() {
                    true => self.compute(to, |is_float, to| scalar::input(offset, is_float, to)),
                    false => self.write(heap::lend_input, offset, 0, to),
                }
            }
            Instr::Enclosing(to) => self.write(heap::lend_enclosing, 0, 0, to),
            Instr::Close(to, function, captures) => {
                let (code, captures) = (self.links.address(function), self.sources(&captures));
                // SAFETY: the contract, and running code keeps its code owner.
                self.produce(to, move |frame, cx| unsafe {
                    let capture = |index: usize| Raw::clone(&captures[index].lend(frame));
                    runtime::close(code_owner, code, captures.len(), capture, cx)
                });
            }
            Instr::Share(to, function, closure) => {
                let code = self.links.address(function);
                let Some(closure) = closure else {
                    return self.write(heap::constant, code, code_owner as u64, to);
                };
                self.copy_value(self.offset(to), closure.into(), heap::share);
                self.push(scalar::pass((CONSTANT, code), self.offset(to) as i32));
            }
            Instr::Field(to, whole, field) => {
                let whole = self.offset(whole).into();
                self.produce(to, move |frame, _| {
                    // SAFETY: the contract.
                    Ok(unsafe { (*frame.at::<Raw>(whole)).field(field.index) })
                });
            }
            Instr::Len(to, sequence) => {
                let sequence = self.offset(sequence).into();
                self.compute(to, |_, to| Step::new(heap::len, sequence, 0, to));
            }
            Instr::Element(to, vector, index, Storage::Values) => {
                let (vector, index) = (self.offset(vector).into(), self.source(index));
                // SAFETY: the contract.
                self.produce(to, move |frame, cx| unsafe {
                    runtime::element(&*frame.at(vector), index.lend(frame).bits, cx)
                });
            }
            Instr::Element(to, vector, index, storage) => {
                let (vector, index) = (self.offset(vector), self.arg(index));
                self.may_fault();
                self.compute(to, |is_float, to| {
                    heap::element(vector, index, storage, is_float, to)
                });
            }
            Instr::SetElement(vector, operands, storage) => {
                let args = operands.map(|it| self.arg(it));
                self.push_slow(heap::set_element(self.offset(vector), args, storage));
            }
            Instr::Push(vector, item, storage) => {
                self.push_slow(heap::push(self.offset(vector), self.arg(item), storage))
            }
            Instr::Apply(to, intrinsic, args) => {
                let args = self.sources(&args);
                // SAFETY: the contract.
                self.produce(to, move |frame, cx| unsafe {
                    intrinsic.run(as_values(&lend(&args, frame)), cx)
                });
            }
            Instr::Change(root, change, args) => {
                let (root, args) = (self.offset(root).into(), self.sources(&args));
                // SAFETY: the contract; no argument is the root.
                self.perform(move |frame: Frame, cx: &mut Context<'_>| unsafe {
                    change.run(&mut *frame.at(root), as_values(&lend(&args, frame)), cx)
                });
            }
            _ => unreachable!("`line` handles the rest"),
        }
    }

    /// Writes `operand` as a value. `run` is the step for one that is a value already.
    pub(super) fn copy_value(&mut self, to: u32, operand: Operand, run: Run) {
        let (run, field): (Run, u64) = match self.source(operand) {
            ValueArg::Word(offset) => (heap::wrap_word, offset),
            ValueArg::Value(offset) => (run, offset),
            ValueArg::Constant(bits) => (heap::constant, bits),
        };
        self.push(Step::new(run, field, 0, to as i32));
    }

    pub(super) fn write(&mut self, run: Run, a: u64, b: u64, to: Local) {
        self.push(Step::new(run, a, b, self.offset(to) as i32));
    }

    pub(super) fn sources(&self, operands: &[Operand]) -> Box<[ValueArg]> {
        operands.iter().map(|&it| self.source(it)).collect()
    }

    /// Adds a step that may fault, and may not keep the registers.
    fn push_slow(&mut self, step: Step) {
        self.may_fault();
        self.push(step);
        self.last = [None; 2];
    }

    fn perform<F: Work>(&mut self, work: F) {
        let address = self.keep(work);
        self.push_slow(Step::new(heap::perform::<F>, address, 0, 0));
    }

    fn produce(
        &mut self,
        to: Local,
        make: impl Fn(Frame, &mut Context<'_>) -> Result<Raw, Fault> + Send + Sync + 'static,
    ) {
        let (offset, is_word) = (self.offset(to).into(), self.kinds[to.0].is_word());
        self.perform(move |frame: Frame, cx: &mut Context<'_>| {
            let value = std::mem::ManuallyDrop::new(make(frame, cx)?);
            // SAFETY: the contract. A value that a word can hold has nothing to drop.
            unsafe {
                match is_word {
                    true => frame.at::<u64>(offset).write(value.bits),
                    false => frame.at::<std::mem::ManuallyDrop<Raw>>(offset).write(value),
                }
            }
            Ok(())
        });
    }
}

/// # Safety
/// The contract.
#[inline(always)]
unsafe fn lend(sources: &[ValueArg], frame: Frame) -> BorrowedArgs {
    // SAFETY: the contract.
    sources.iter().map(|it| unsafe { it.lend(frame) }).collect()
}
