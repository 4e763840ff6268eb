//! How functions start and end.

use super::body::{Body, OWNER, Place, TRUSTED, VALUE};
use super::{Translated, Unit, may_recurse};
use crate::helpers;
use crate::program::Addresses;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{
    BlockArg, InstBuilder, Signature, StackSlotData, StackSlotKind, Value,
};
use cranelift_frontend::FunctionBuilder;
use std::collections::HashMap;
use std::mem::offset_of;
use welltyped_compile::ir::{Decl, Kind, Local, Operand};
use welltyped_core::raw::Context;

const TICKS: i32 = offset_of!(Context<'_>, ticks) as i32;
const DEPTH: i32 = offset_of!(Context<'_>, depth) as i32;
const WORD: i32 = size_of::<u64>() as i32;

/// The most instructions that are copied into one function.
const ROOM_FOR_COPIES: usize = 200;

pub fn start(code: &mut FunctionBuilder<'_>) -> Vec<Value> {
    let block = code.create_block();
    code.append_block_params_for_function_params(block);
    code.switch_to_block(block);
    code.seal_block(block);
    code.block_params(block).to_vec()
}

/// Puts the context in the pinned register. Gives where its old content is kept, the ticks and the depth.
fn take_context(code: &mut FunctionBuilder<'_>, cx: Value) -> [Value; 3] {
    let before = code.ins().get_pinned_reg(I64);
    // Without a copy, the value would be the register itself.
    let saved = code.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3));
    let saved = code.ins().stack_addr(I64, saved, 0);
    code.ins().store(TRUSTED, before, saved, 0);
    code.ins().set_pinned_reg(cx);
    [
        saved,
        code.ins().load(I64, TRUSTED, cx, TICKS),
        code.ins().load(I64, TRUSTED, cx, DEPTH),
    ]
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
    let (entry, ticks, depth, inputs) = match (function.is_entry, unit.is_formula) {
        (true, true) => (
            Some((params[2], None)),
            params[0],
            params[0],
            Some(params[1]),
        ),
        (true, false) => {
            let [saved, ticks, depth] = take_context(code, params[0]);
            (
                Some((params[2], Some(saved))),
                ticks,
                depth,
                Some(params[1]),
            )
        }
        (false, _) => (None, params[0], params[1], takes_inputs.then(|| params[2])),
    };
    let owned = function.locals.iter().filter(|it| it.kind == Kind::Owned);
    let owned_count = owned.count();
    let mut slot = |bytes: u32| {
        code.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, bytes, 3))
    };
    let (owned, buffer) = (slot(owned_count as u32 * VALUE as u32), slot(0));
    let mut body = Body {
        instance: Body::instance_of(code, function, depth, None),
        ticks: code.declare_var(I64),
        code,
        unit,
        out,
        function,
        inputs,
        entry,
        owned,
        owned_count,
        buffer,
        raise: None,
        site: None,
        room: ROOM_FOR_COPIES,
        zero_alike: HashMap::new(),
    };
    body.code.def_var(body.ticks, ticks);
    if may_recurse(function) {
        body.count_call(position, &params);
    }
    if !function.is_entry {
        body.unflatten(
            (0..function.params).map(Local),
            &params[2 + usize::from(takes_inputs)..],
        );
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
    for (param, offset) in callee.params[2..].iter().zip((0..).step_by(WORD as usize)) {
        args.push(code.ins().load(param.value_type, TRUSTED, buffer, offset));
    }
    let signature = code.import_signature(callee.clone());
    let call = code.ins().call_indirect(signature, params[1], &args);
    let results = code.inst_results(call).to_vec();
    for (&result, offset) in results[1..].iter().zip((0..).step_by(WORD as usize)) {
        code.ins().store(TRUSTED, result, buffer, offset);
    }
    restore_pinned(code, saved);
    code.ins().return_(&results[..1]);
}

impl Body<'_, '_> {
    pub fn addresses_of(&self, position: usize) -> usize {
        self.unit.links.addresses + position * size_of::<Addresses>()
    }

    fn owned_locals(&self) -> Vec<Local> {
        let places = self.instance.places.iter().enumerate();
        places
            .filter(|(_, place)| matches!(place, Place::Owned(_)))
            .map(|(local, _)| Local(local))
            .collect()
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
        self.leave_if(is_spent, low);
        let (cx, stack) = (
            self.code.ins().get_pinned_reg(I64),
            self.code.ins().get_stack_pointer(I64),
        );
        let floor = self.load(cx, offset_of!(Context<'_>, stack_floor));
        let (is_low, next) = (
            self.code.ins().icmp(IntCC::UnsignedLessThan, stack, floor),
            self.code.create_block(),
        );
        self.code.ins().brif(is_low, low, &[], next, &[]);

        self.resume(low);
        let returns = self.code.func.signature.returns[1..].to_vec();
        let buffer = self.buffer((params.len() - 2).max(returns.len()) * WORD as usize);
        for (&param, offset) in params[2..].iter().zip((0..).step_by(WORD as usize)) {
            self.code.ins().store(TRUSTED, param, buffer, offset);
        }
        let (cx, own) = (
            self.code.ins().get_pinned_reg(I64),
            self.addresses_of(position),
        );
        let own = self.address(own);
        let call = self.call_host(
            helpers::descend as *const () as usize,
            &[cx, params[0], params[1], own, buffer],
            Some(I64),
        );
        let mut results = self.code.inst_results(call).to_vec();
        for (result, offset) in returns.iter().zip((0..).step_by(WORD as usize)) {
            results.push(
                self.code
                    .ins()
                    .load(result.value_type, TRUSTED, buffer, offset),
            );
        }
        self.code.ins().return_(&results);

        self.resume(next);
        self.code.def_var(self.ticks, ticks);
        self.instance.depth = depth;
    }

    pub fn give_back(&mut self, operands: &[Operand], sweeps: bool, results: &[Decl]) {
        let kinds = results.iter().map(|it| it.kind);
        let words = self.flatten(operands.iter().copied().zip(kinds));
        if let Some(exit) = self.instance.exit {
            self.code.ins().jump(
                exit,
                &words.into_iter().map(BlockArg::from).collect::<Vec<_>>(),
            );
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
            let cx = self.code.ins().get_pinned_reg(I64);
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
            let (cx, count) = (
                self.code.ins().get_pinned_reg(I64),
                self.constant(self.owned_count as i64),
            );
            let owned = self.code.ins().stack_addr(I64, self.owned, 0);
            let call = self.call_host(
                helpers::unwind as *const () as usize,
                &[cx, status, site, owned, count],
                Some(I64),
            );
            fault = self.code.inst_results(call)[0];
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
