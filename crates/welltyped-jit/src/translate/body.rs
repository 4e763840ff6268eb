//! A function's instructions, and where its locals are.

use super::faults::Cause;
use super::{Translated, Unit, signature, types_of};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{
    Block, InstBuilder, JumpTableData, MemFlagsData, StackSlot, Type, Value,
};
use cranelift_frontend::{FunctionBuilder, Variable};
use std::collections::HashMap;
use welltyped_compile::ir::{Decl, Function, Instr, Kind, Label, Local, Operand};
use welltyped_core::raw::Raw;

pub const TRUSTED: MemFlagsData = MemFlagsData::trusted();
pub const VALUE: i32 = size_of::<Raw>() as i32;
pub const OWNER: i32 = std::mem::offset_of!(Raw, owner) as i32;

/// A value's bits and its owner.
pub type Pair = [Value; 2];

#[derive(Clone, Copy)]
pub enum Place {
    Word(Variable, Type),
    Borrowed([Variable; 2]),
    /// At this offset among the owned locals.
    Owned(i32),
}

/// The locals and labels of the function being translated, or of one that is inlined into it.
pub struct Instance {
    pub places: Vec<Place>,
    pub blocks: Vec<Option<Block>>,
    /// How much deeper calls may still nest.
    pub depth: Value,
    /// If it is inlined, the block that takes the results.
    pub exit: Option<Block>,
}

/// The state of one function's translation.
pub struct Translator<'b, 'f> {
    pub code: &'b mut FunctionBuilder<'f>,
    pub unit: &'b Unit<'b>,
    pub out: &'b mut Translated,
    pub function: &'b Function,
    pub instance: Instance,
    pub ticks: Variable,
    pub inputs: Option<Value>,
    /// In an entry: where its result goes, and what the pinned register held before.
    pub entry: Option<(Value, Option<Value>)>,
    pub owned: StackSlot,
    /// Where helpers find their arguments. It grows to fit.
    pub buffer: StackSlot,
    /// The block that takes a status and a site, and ends the call.
    pub raise: Option<Block>,
    pub site: Option<usize>,
    /// How many more instructions may be inlined.
    pub inline_budget: usize,
    /// For a remainder by a power of two, a cheaper value that is zero just when it is.
    pub zero_tests: HashMap<Value, Value>,
}

impl Translator<'_, '_> {
    /// Places for the locals of `function`.
    pub fn instance_of(
        code: &mut FunctionBuilder<'_>,
        function: &Function,
        depth: Value,
        exit: Option<Block>,
    ) -> Instance {
        let mut owned = -VALUE;
        let place = |&Decl { kind, .. }: &Decl| match kind {
            Kind::Int | Kind::Float => {
                Place::Word(code.declare_var(types_of(kind)[0]), types_of(kind)[0])
            }
            Kind::Borrowed => Place::Borrowed([(); 2].map(|()| code.declare_var(I64))),
            Kind::Owned => {
                owned += VALUE;
                Place::Owned(owned)
            }
        };
        Instance {
            places: function.locals.iter().map(place).collect(),
            blocks: vec![None; function.labels],
            depth,
            exit,
        }
    }

    pub fn lines(&mut self, function: &Function) {
        let (outer_site, mut is_open) = (self.site, true);
        let backward = backward_targets(function);
        for line in &function.lines {
            self.site = line.site.or(outer_site);
            if let Instr::Label(label) = line.instr {
                let block = self.block(label);
                if is_open {
                    self.code.ins().jump(block, &[]);
                }
                self.code.switch_to_block(block);
                if !backward[label.0] {
                    self.code.seal_block(block);
                }
            } else {
                self.instr(&line.instr, function);
            }
            is_open = line.instr.falls_through();
        }
        self.site = outer_site;
    }

    fn instr(&mut self, instr: &Instr, function: &Function) {
        match instr {
            &Instr::Jump(label) => {
                let block = self.block(label);
                self.code.ins().jump(block, &[]);
            }
            &Instr::Loop(label) => self.repeat(label),
            &Instr::Branch(op, operands, yes, no) => {
                let holds = self.scalar(op, operands, None);
                let yes = self.block(yes);
                let no = self.block(no);
                self.code.ins().brif(holds, yes, &[], no, &[]);
            }
            Instr::Switch(on, low, cases, other) => self.switch(*on, *low, cases, *other),
            Instr::Return(operands, sweeps) => {
                self.emit_return(operands, *sweeps, &function.results)
            }
            Instr::NoMatch => self.raise(Cause::NoMatch),
            &Instr::Scalar(to, op, operands) => {
                let result = self.scalar(op, operands, None);
                self.set_word(to, result);
            }
            &Instr::Attempt(to, op, operands, failed) => {
                let failed = self.block(failed);
                let result = self.scalar(op, operands, Some(failed));
                self.set_word(to, result);
            }
            Instr::Call(results, callee, args) => self.call(results, *callee, args),
            _ => self.on_values(instr),
        }
    }

    pub fn block(&mut self, label: Label) -> Block {
        *self.instance.blocks[label.0].get_or_insert_with(|| self.code.create_block())
    }

    fn repeat(&mut self, label: Label) {
        let head = self.block(label);
        let low = self.cold_block();
        let ticks = self.code.use_var(self.ticks);
        let ticks = self.add(ticks, -1);
        self.code.def_var(self.ticks, ticks);
        let is_low = self.compare(IntCC::SignedLessThan, ticks, 0);
        self.code.ins().brif(is_low, low, &[], head, &[]);
        self.resume(low);
        self.call_helper(crate::helpers::refill, 0, &[]);
        self.code.ins().jump(head, &[]);
    }

    fn switch(&mut self, on: Operand, low: i64, cases: &[Label], other: Label) {
        let (on, other) = (self.int(on), self.block(other));
        let case = self.add(on, low.wrapping_neg());
        let is_outside = self.compare(IntCC::UnsignedGreaterThanOrEqual, case, cases.len() as i64);
        self.branch_if(is_outside, other);
        let blocks: Vec<Block> = cases.iter().map(|&label| self.block(label)).collect();
        let mut call = |block: Block| self.code.func.dfg.block_call(block, &[]);
        let (other, cases) = (call(other), Vec::from_iter(blocks.into_iter().map(call)));
        let table = self
            .code
            .create_jump_table(JumpTableData::new(other, &cases));
        let case = self.code.ins().ireduce(I32, case);
        self.code.ins().br_table(case, table);
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.code.create_block();
        self.code.set_cold_block(block);
        block
    }

    /// Seals `block`, so nothing more may jump to it, and goes on in it.
    pub fn resume(&mut self, block: Block) {
        self.code.seal_block(block);
        self.code.switch_to_block(block);
    }

    /// Jumps to `block` if the condition holds, and otherwise goes on.
    pub fn branch_if(&mut self, condition: Value, block: Block) {
        let next = self.code.create_block();
        self.code.ins().brif(condition, block, &[], next, &[]);
        self.resume(next);
    }

    pub fn constant(&mut self, bits: i64) -> Value {
        self.code.ins().iconst(I64, bits)
    }

    pub fn address(&mut self, address: usize) -> Value {
        self.constant(address as i64)
    }

    pub fn add(&mut self, value: Value, constant: i64) -> Value {
        let constant = self.constant(constant);
        self.code.ins().iadd(value, constant)
    }

    pub fn compare(&mut self, condition: IntCC, value: Value, constant: i64) -> Value {
        let constant = self.constant(constant);
        self.code.ins().icmp(condition, value, constant)
    }

    pub fn load(&mut self, address: Value, offset: usize) -> Value {
        self.code.ins().load(I64, TRUSTED, address, offset as i32)
    }

    pub fn context(&mut self) -> Value {
        self.code.ins().get_pinned_reg(I64)
    }

    /// Calls a Rust function whose parameters are all words, and gives its result if it has one.
    pub fn call_host(&mut self, code: *const (), args: &[Value], result: Option<Type>) -> &[Value] {
        let signature = signature(self.unit.host_convention, args.iter().map(|_| I64), result);
        let signature = self.code.import_signature(signature);
        let address = self.address(code as usize);
        let call = self.code.ins().call_indirect(signature, address, args);
        self.code.inst_results(call)
    }

    /// `value` as the type `to`: a condition as a word, or the same bits.
    pub fn convert(&mut self, value: Value, to: Type) -> Value {
        match self.code.func.dfg.value_type(value) {
            from if from == to => value,
            I64 | F64 => self.code.ins().bitcast(to, MemFlagsData::new(), value),
            _ => self.code.ins().uextend(I64, value),
        }
    }

    pub fn word(&mut self, operand: Operand, wanted: Type) -> Value {
        let value = match operand {
            Operand::Const(bits) if wanted == F64 => self.code.ins().f64const(f64::from_bits(bits)),
            Operand::Const(bits) => self.constant(bits.cast_signed()),
            Operand::Local(local) => match self.instance.places[local.0] {
                Place::Word(variable, _) | Place::Borrowed([variable, _]) => {
                    self.code.use_var(variable)
                }
                Place::Owned(_) => self.pair(operand)[0],
            },
        };
        self.convert(value, wanted)
    }

    pub fn int(&mut self, operand: Operand) -> Value {
        self.word(operand, I64)
    }

    pub fn pair(&mut self, operand: Operand) -> Pair {
        let Operand::Local(local) = operand else {
            return [self.int(operand), self.constant(0)];
        };
        match self.instance.places[local.0] {
            Place::Borrowed(variables) => variables.map(|it| self.code.use_var(it)),
            Place::Owned(_) => {
                let address = self.address_of(local);
                self.load_pair(address, 0)
            }
            Place::Word(..) => [self.int(operand), self.constant(0)],
        }
    }

    pub fn load_pair(&mut self, address: Value, offset: i32) -> Pair {
        [offset, offset + OWNER].map(|offset| self.code.ins().load(I64, TRUSTED, address, offset))
    }

    pub fn store_pair(&mut self, address: Value, offset: i32, pair: Pair) {
        for (word, offset) in [(pair[0], offset), (pair[1], offset + OWNER)] {
            self.code.ins().store(TRUSTED, word, address, offset);
        }
    }

    /// The address of an owned local.
    pub fn address_of(&mut self, local: Local) -> Value {
        let Place::Owned(offset) = self.instance.places[local.0] else {
            unreachable!("only an owned local is changed in place");
        };
        self.code.ins().stack_addr(I64, self.owned, offset)
    }

    pub fn set_word(&mut self, local: Local, value: Value) {
        self.set(local, [value; 2]);
    }

    /// Writes a local, and leaves the reference count alone. A word takes only the bits.
    pub fn set(&mut self, local: Local, pair: Pair) {
        match self.instance.places[local.0] {
            Place::Word(variable, wanted) => {
                let value = self.convert(pair[0], wanted);
                self.code.def_var(variable, value);
            }
            Place::Borrowed([bits, owner]) => {
                self.code.def_var(bits, pair[0]);
                self.code.def_var(owner, pair[1]);
            }
            Place::Owned(_) => {
                let address = self.address_of(local);
                self.store_pair(address, 0, pair);
            }
        }
    }

    /// The words in which `operands` are passed or returned.
    pub fn flatten(&mut self, operands: impl Iterator<Item = (Operand, Kind)>) -> Vec<Value> {
        let mut words = Vec::new();
        for (operand, kind) in operands {
            match types_of(kind) {
                &[only] => words.push(self.word(operand, only)),
                _ => words.extend(self.pair(operand)),
            }
        }
        words
    }

    /// Writes `locals` from the words in which they were passed or returned.
    pub fn unflatten(&mut self, locals: impl Iterator<Item = Local>, mut words: &[Value]) {
        for local in locals {
            let width = types_of(self.kind(local)).len();
            self.set(local, [words[0], words[width - 1]]);
            words = &words[width..];
        }
    }
}

/// Which labels are jumped to from a later line.
fn backward_targets(function: &Function) -> Vec<bool> {
    let (mut placed, mut backward) = (vec![false; function.labels], vec![false; function.labels]);
    for line in &function.lines {
        match line.instr {
            Instr::Label(label) => placed[label.0] = true,
            Instr::Jump(label) | Instr::Loop(label) => backward[label.0] |= placed[label.0],
            _ => {}
        }
    }
    backward
}
