//! How functions start and end.

use super::body::{OWNER, TRUSTED, Translator, VALUE};
use super::{Translated, Unit, may_recurse};
use crate::helpers;
use crate::program::Addresses;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{
    AbiParam, BlockArg, InstBuilder, Signature, StackSlot, StackSlotData, StackSlotKind, Value,
};
use cranelift_frontend::FunctionBuilder;
use std::collections::HashMap;
use std::mem::offset_of;
use welltyped_compile::ir::{Decl, Kind, Local, Operand};
use welltyped_core::raw::Context;

const TICKS: i32 = offset_of!(Context<'_>, ticks) as i32;
const DEPTH: i32 = offset_of!(Context<'_>, depth) as i32;
const WORD: i32 = size_of::<u64>() as i32;

/// The most instructions that are inlined into one function.
const INLINE_BUDGET: usize = 200;

pub fn start(code: &mut FunctionBuilder<'_>) -> Vec<Value> {
    let block = code.create_block();
    code.append_block_params_for_function_params(block);
    code.switch_to_block(block);
    code.seal_block(block);
    code.block_params(block).to_vec()
}

fn stack_slot(code: &mut FunctionBuilder<'_>, bytes: u32) -> StackSlot {
    code.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, bytes, 3))
}

fn store_words(code: &mut FunctionBuilder<'_>, words: &[Value], buffer: Value) {
    for (&word, index) in words.iter().zip(0..) {
        code.ins().store(TRUSTED, word, buffer, index * WORD);
    }
}

fn load_words(code: &mut FunctionBuilder<'_>, types: &[AbiParam], buffer: Value) -> Vec<Value> {
    let load = |(it, index): (&AbiParam, i32)| {
        code.ins()
            .load(it.value_type, TRUSTED, buffer, index * WORD)
    };
    types.iter().zip(0..).map(load).collect()
}

/// Puts the context in the pinned register. Gives the address at which the register's old value
/// is saved, the ticks and the depth.
fn take_context(code: &mut FunctionBuilder<'_>, cx: Value) -> [Value; 3] {
    let before = code.ins().get_pinned_reg(I64);
    // Without a copy, the value would be the register itself.
    let saved = stack_slot(code, 8);
    let saved = code.ins().stack_addr(I64, saved, 0);
    code.ins().store(TRUSTED, before, saved, 0);
    code.ins().set_pinned_reg(cx);
    let [ticks, depth] = [TICKS, DEPTH].map(|field| code.ins().load(I64, TRUSTED, cx, field));
    [saved, ticks, depth]
}

fn restore_pinned(code: &mut FunctionBuilder<'_>, saved: Value) {
    let before = code.ins().load(I64, TRUSTED, saved, 0);
    code.ins().set_pinned_reg(before);
}

pub fn function(
    code: &mut FunctionBuilder<'_>,
    unit: &Unit<'_>,
    position: usize,
    out: &mut Translated,
) {
    let (function, params) = (&unit.module.functions[position], start(code));
    let takes_inputs = unit.takes_inputs[position];
    let (entry, ticks, depth) = match (function.is_entry, unit.is_formula) {
        // A formula has no context, and never reads its ticks or its depth.
        (true, true) => (Some((params[2], None)), params[0], params[0]),
        (true, false) => {
            let [saved, ticks, depth] = take_context(code, params[0]);
            (Some((params[2], Some(saved))), ticks, depth)
        }
        (false, _) => (None, params[0], params[1]),
    };
    let inputs = match function.is_entry {
        true => Some(params[1]),
        false => takes_inputs.then(|| params[2]),
    };
    let owned = function.locals.iter().filter(|it| it.kind == Kind::Owned);
    let [owned, buffer] = [owned.count() as u32 * VALUE as u32, 0].map(|it| stack_slot(code, it));
    let mut body = Translator {
        instance: Translator::instance_of(code, function, depth, None),
        ticks: code.declare_var(I64),
        code,
        unit,
        out,
        function,
        inputs,
        entry,
        owned,
        buffer,
        raise: None,
        site: None,
        inline_budget: INLINE_BUDGET,
        zero_tests: HashMap::new(),
    };
    body.code.def_var(body.ticks, ticks);
    if may_recurse(function) {
        body.count_call(position, &params);
    }
    if !function.is_entry {
        let args = &params[2 + usize::from(takes_inputs)..];
        body.unflatten((0..function.params).map(Local), args);
    }
    for local in body.owned_locals() {
        body.forget(local);
    }
    body.lines(function);
    body.end_by_fault();
}

/// Calls code of the signature `callee`, with its arguments and its results in a buffer.
pub fn trampoline(code: &mut FunctionBuilder<'_>, callee: &Signature) {
    let params = start(code);
    let ([saved, ticks, depth], buffer) = (take_context(code, params[0]), params[2]);
    let mut args = vec![ticks, depth];
    args.extend(load_words(code, &callee.params[2..], buffer));
    let signature = code.import_signature(callee.clone());
    let call = code.ins().call_indirect(signature, params[1], &args);
    let results = code.inst_results(call).to_vec();
    store_words(code, &results[1..], buffer);
    restore_pinned(code, saved);
    code.ins().return_(&results[..1]);
}

impl Translator<'_, '_> {
    pub fn addresses_of(&self, position: usize) -> usize {
        self.unit.links.addresses + position * size_of::<Addresses>()
    }

    fn owned_locals(&self) -> Vec<Local> {
        let locals = (0..self.instance.places.len()).map(Local);
        locals.filter(|&it| self.kind(it) == Kind::Owned).collect()
    }

    /// Marks an owned local as empty, without dropping what it held.
    pub fn forget(&mut self, local: Local) {
        let (address, none) = (self.address_of(local), self.constant(0));
        self.code.ins().store(TRUSTED, none, address, OWNER);
    }

    /// Spends a tick and a level. If they or the stack are low, a helper makes the call again.
    fn count_call(&mut self, position: usize, params: &[Value]) {
        let (ticks, depth) = (self.add(params[0], -1), self.add(params[1], -1));
        let (low, either) = (self.cold_block(), self.code.ins().bor(ticks, depth));
        let is_spent = self.compare(IntCC::SignedLessThan, either, 0);
        self.branch_if(is_spent, low);
        let (cx, stack) = (self.context(), self.code.ins().get_stack_pointer(I64));
        let floor = self.load(cx, offset_of!(Context<'_>, stack_floor));
        let is_low = self.code.ins().icmp(IntCC::UnsignedLessThan, stack, floor);
        let next = self.code.create_block();
        self.code.ins().brif(is_low, low, &[], next, &[]);

        self.resume(low);
        let returns = self.code.func.signature.returns[1..].to_vec();
        let buffer = self.buffer((params.len() - 2).max(returns.len()) * WORD as usize);
        store_words(self.code, &params[2..], buffer);
        let own = self.address(self.addresses_of(position));
        let args = [self.context(), params[0], params[1], own, buffer];
        let mut results = vec![self.call_host(helpers::call_slow_path as _, &args, Some(I64))[0]];
        results.extend(load_words(self.code, &returns, buffer));
        self.code.ins().return_(&results);

        self.resume(next);
        self.code.def_var(self.ticks, ticks);
        self.instance.depth = depth;
    }

    pub fn emit_return(&mut self, operands: &[Operand], sweeps: bool, results: &[Decl]) {
        let kinds = results.iter().map(|it| it.kind);
        let words = self.flatten(operands.iter().copied().zip(kinds));
        if let Some(exit) = self.instance.exit {
            let words: Vec<_> = words.into_iter().map(BlockArg::from).collect();
            self.code.ins().jump(exit, &words);
            return;
        }
        for local in self.owned_locals().into_iter().filter(|_| sweeps) {
            if !operands.contains(&local.into()) {
                self.clear(local);
            }
        }
        let ticks = self.code.use_var(self.ticks);
        let Some((result, saved)) = self.entry else {
            self.code.ins().return_(&[&[ticks], &words[..]].concat());
            return;
        };
        self.code.ins().store(TRUSTED, words[0], result, 0);
        if saved.is_some() {
            let owner = words.get(1).copied().unwrap_or_else(|| self.constant(0));
            let cx = self.context();
            self.code.ins().store(TRUSTED, owner, result, OWNER);
            self.code.ins().store(TRUSTED, ticks, cx, TICKS);
        }
        self.leave_entry(true);
    }

    fn leave_entry(&mut self, succeeded: bool) {
        if let Some((_, Some(saved))) = self.entry {
            restore_pinned(self.code, saved);
        }
        let succeeded = self.code.ins().iconst(I8, i64::from(succeeded));
        self.code.ins().return_(&[succeeded]);
    }

    /// Fills in the block that every fault goes through.
    fn end_by_fault(&mut self) {
        let Some(raise) = self.raise else { return };
        self.resume(raise);
        let &[status, site] = self.code.block_params(raise) else {
            unreachable!("the block takes a status and a site");
        };
        let mut fault = site;
        if !self.unit.is_formula {
            let count = self.constant(self.owned_locals().len() as i64);
            let owned = self.code.ins().stack_addr(I64, self.owned, 0);
            let args = [self.context(), status, site, owned, count];
            fault = self.call_host(helpers::unwind as _, &args, Some(I64))[0];
        }
        if let Some((result, _)) = self.entry {
            self.code.ins().store(TRUSTED, fault, result, 0);
            return self.leave_entry(false);
        }
        let mut words = vec![fault];
        let returns = self.code.func.signature.returns.clone();
        for result in &returns[1..] {
            words.push(self.word(Operand::Const(0), result.value_type));
        }
        self.code.ins().return_(&words);
    }
}
