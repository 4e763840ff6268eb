//! Instructions on values. The common cases are inline, and helpers do the rest.

use super::body::{Pair, Place, TRUSTED, Translator, VALUE};
use crate::helpers::{self, Helper};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{AtomicRmwOp, Block, InstBuilder, Value};
use std::mem::offset_of;
use std::ptr;
use welltyped_compile::ir::{Instr, Kind, Local, Operand};
use welltyped_compile::runtime::{Intrinsic, constant_words};
use welltyped_core::op::Op;
use welltyped_core::raw::{Header, RECORD, Record, Sequence, Storage};

const FIELDS: i32 = offset_of!(Record, fields) as i32;
const LEN: usize = offset_of!(Sequence, len);
const CAPACITY: usize = offset_of!(Sequence, capacity);

const _: () = assert!(offset_of!(Header, count) == 0);

impl Translator<'_, '_> {
    pub fn kind(&self, local: Local) -> Kind {
        match self.instance.places[local.0] {
            Place::Word(_, F64) => Kind::Float,
            Place::Word(..) => Kind::Int,
            Place::Borrowed(_) => Kind::Borrowed,
            Place::Owned(_) => Kind::Owned,
        }
    }

    pub fn on_values(&mut self, instr: &Instr) {
        match *instr {
            Instr::Copy(to, operand) if let Place::Word(_, wanted) = self.instance.places[to.0] => {
                let word = self.word(operand, wanted);
                self.set_word(to, word);
            }
            Instr::Copy(to, operand) => {
                let pair = self.pair(operand);
                self.set_copy(to, pair);
            }
            Instr::Move(to, from) => {
                let pair = self.pair(from.into());
                self.set(to, pair);
                self.forget(from);
            }
            Instr::Clear(local) => self.clear(local),
            Instr::Constant(to, ref value) => {
                let pair = constant_words(value).map(|word| self.constant(word.cast_signed()));
                self.set(to, pair);
            }
            Instr::Input(to, index) => self.copy_from(to, self.inputs(), index as i32 * VALUE),
            Instr::Enclosing(to) => {
                let pair = [self.constant(0), self.add(self.inputs(), (-FIELDS).into())];
                self.set(to, pair);
            }
            Instr::Close(to, function, ref captures) => {
                self.detour("making a closure".into());
                let code = Operand::Const(self.addresses_of(function.0) as u64);
                let args = self.pairs(code, captures);
                self.set_by(to, helpers::close, self.unit.links.code_owner, &args);
            }
            Instr::Share(to, function, closure) => {
                let owner = match closure {
                    Some(closure) => self.pair(closure.into())[1],
                    None => self.address(self.unit.links.code_owner),
                };
                let bits = self.address(self.addresses_of(function.0));
                self.set_copy(to, [bits, owner]);
            }
            Instr::Field(to, whole, field) => self.field(to, whole, field.index),
            Instr::Len(to, sequence) => {
                let [_, sequence] = self.pair(sequence.into());
                self.copy_from(to, sequence, LEN as i32);
            }
            Instr::Element(to, vector, index, storage) => self.element(to, vector, index, storage),
            Instr::SetElement(vector, [index, item], storage) => {
                self.store(vector, Some(index), item, storage)
            }
            Instr::Push(vector, item, storage) => self.store(vector, None, item, storage),
            Instr::Apply(to, ref intrinsic, ref args) => {
                if let Some(what) = describe(intrinsic) {
                    self.detour(what);
                }
                let args: Vec<Pair> = args.iter().map(|&arg| self.pair(arg)).collect();
                self.set_by(to, helpers::apply, address(intrinsic), &args);
            }
            Instr::Change(root, ref change, ref args) => {
                self.detour(match &change.prim {
                    Some(prim) => format!("`{}`", prim.name()),
                    None => "assigning to a part of a value".into(),
                });
                let args = self.pairs_after_address(root, args);
                self.call_helper(helpers::change, address(&**change), &args);
            }
            _ => unreachable!("`instr` handles the rest"),
        }
    }

    fn inputs(&self) -> Value {
        self.inputs
            .expect("a function that reads its inputs takes them")
    }

    fn pairs(&mut self, first: Operand, rest: &[Operand]) -> Vec<Pair> {
        let operands = std::iter::once(&first).chain(rest);
        operands.map(|&operand| self.pair(operand)).collect()
    }

    fn pairs_after_address(&mut self, root: Local, rest: &[Operand]) -> Vec<Pair> {
        let mut pairs = self.pairs(Operand::Const(0), rest);
        pairs[0][0] = self.address_of(root);
        pairs
    }

    fn set_by(&mut self, to: Local, helper: Helper, word: usize, args: &[Pair]) {
        let result = self.call_helper(helper, word, args);
        self.set(to, result);
    }

    /// Runs `emit` unless `owner` is null.
    fn if_owner(&mut self, owner: Value, emit: impl FnOnce(&mut Self)) {
        let done = self.code.create_block();
        let is_null = self.compare(IntCC::Equal, owner, 0);
        self.branch_if(is_null, done);
        emit(self);
        self.code.ins().jump(done, &[]);
        self.resume(done);
    }

    /// Writes a local. For an owned one, it raises the reference count.
    fn set_copy(&mut self, to: Local, pair: Pair) {
        if self.kind(to) == Kind::Owned {
            self.if_owner(pair[1], |this| {
                let one = this.constant(1);
                this.code
                    .ins()
                    .atomic_rmw(I64, TRUSTED, AtomicRmwOp::Add, pair[1], one);
            });
        }
        self.set(to, pair);
    }

    /// Copies the value or the word at an address.
    fn copy_from(&mut self, to: Local, address: Value, offset: i32) {
        if let Place::Word(_, wanted) = self.instance.places[to.0] {
            let word = self.code.ins().load(wanted, TRUSTED, address, offset);
            return self.set_word(to, word);
        }
        let pair = self.load_pair(address, offset);
        self.set_copy(to, pair);
    }

    pub fn clear(&mut self, local: Local) {
        let [_, owner] = self.pair(local.into());
        self.if_owner(owner, |this| {
            this.forget(local);
            this.call_host(helpers::release as _, &[owner], None);
        });
    }

    /// Emits `fast`, which may leave for the block that it is given, where `slow` then does the same.
    fn fast_or_slow(&mut self, fast: impl FnOnce(&mut Self, Block), slow: impl FnOnce(&mut Self)) {
        let (slow_path, done) = (self.cold_block(), self.code.create_block());
        fast(self, slow_path);
        self.code.ins().jump(done, &[]);
        self.resume(slow_path);
        slow(self);
        self.code.ins().jump(done, &[]);
        self.resume(done);
    }

    fn field(&mut self, to: Local, whole: Local, index: usize) {
        let whole = self.pair(whole.into());
        let of_record = |this: &mut Self, of_host: Block| {
            let class = this.load(whole[1], offset_of!(Header, class));
            let is_native = this.compare(IntCC::NotEqual, class, (&raw const RECORD).addr() as i64);
            this.branch_if(is_native, of_host);
            this.copy_from(to, whole[1], FIELDS + index as i32 * VALUE);
        };
        self.fast_or_slow(of_record, |this| {
            this.set_by(to, helpers::field, index, &[whole])
        });
    }

    /// The address of an element. Leaves for `otherwise` unless the index is below the field at `bound`.
    fn slot(
        &mut self,
        sequence: Value,
        index: Value,
        bound: usize,
        storage: Storage,
        otherwise: Block,
    ) -> Value {
        let bound = self.load(sequence, bound);
        let at_least = IntCC::UnsignedGreaterThanOrEqual;
        let is_outside = self.code.ins().icmp(at_least, index, bound);
        self.branch_if(is_outside, otherwise);
        let start = self.load(sequence, offset_of!(Sequence, start));
        let width = self.address(storage.width());
        let offset = self.code.ins().imul(index, width);
        self.code.ins().iadd(start, offset)
    }

    fn element(&mut self, to: Local, vector: Local, index: Operand, storage: Storage) {
        let ([_, sequence], position) = (self.pair(vector.into()), self.int(index));
        let inline = |this: &mut Self, otherwise: Block| {
            if storage == Storage::Values {
                let foreign = this.load(sequence, offset_of!(Sequence, foreign));
                this.branch_if(foreign, otherwise);
            }
            let slot = this.slot(sequence, position, LEN, storage, otherwise);
            if storage != Storage::Bytes {
                return this.copy_from(to, slot, 0);
            }
            let byte = this.code.ins().uload8(I64, TRUSTED, slot, 0);
            this.set_word(to, byte);
        };
        self.fast_or_slow(inline, |this| {
            let args = this.pairs(vector.into(), &[index]);
            this.set_by(to, helpers::element, 0, &args);
        });
    }

    /// Sets a scalar element, or without an index appends one.
    fn store(&mut self, vector: Local, index: Option<Operand>, item: Operand, storage: Storage) {
        let inline = |this: &mut Self, otherwise: Block| {
            let [_, sequence] = this.pair(vector.into());
            let handles = this.code.ins().atomic_load(I64, TRUSTED, sequence);
            let is_shared = this.compare(IntCC::NotEqual, handles, 1);
            this.branch_if(is_shared, otherwise);
            let slot = if let Some(index) = index {
                let (index, capacity) = (this.int(index), this.load(sequence, CAPACITY));
                let is_view = this.compare(IntCC::Equal, capacity, 0);
                this.branch_if(is_view, otherwise);
                this.slot(sequence, index, LEN, storage, otherwise)
            } else {
                let end = this.load(sequence, LEN);
                let slot = this.slot(sequence, end, CAPACITY, storage, otherwise);
                let longer = this.add(end, 1);
                this.code.ins().store(TRUSTED, longer, sequence, LEN as i32);
                slot
            };
            let item = this.int(item);
            match storage {
                Storage::Bytes => this.code.ins().istore8(TRUSTED, item, slot, 0),
                _ => this.code.ins().store(TRUSTED, item, slot, 0),
            };
        };
        self.fast_or_slow(inline, |this| {
            let args = this.pairs_after_address(vector, &[index.as_slice(), &[item]].concat());
            let helper = index.map_or(helpers::push as Helper, |_| helpers::set_element);
            this.call_helper(helper, (storage == Storage::Bytes).into(), &args);
        });
    }
}

/// The address of a part of the module, which lives as long as the machine code.
fn address<T>(part: &T) -> usize {
    ptr::from_ref(part).expose_provenance()
}

/// What a user should know runs outside machine code. Host functions are the user's own.
fn describe(intrinsic: &Intrinsic) -> Option<String> {
    Some(match intrinsic {
        Intrinsic::Prim(prim) => match prim.op() {
            Op::Host => return None,
            Op::VecOf | Op::Fill => "making a vector".into(),
            _ => format!("`{}`", prim.name()),
        },
        Intrinsic::Construct(_) => "building a value on the heap".into(),
        Intrinsic::IsText(_) => "matching a string".into(),
        Intrinsic::Call => return None,
    })
}
