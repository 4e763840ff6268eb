//! Calls between functions.

use super::body::Translator;
use super::{inner_signature, reads_inputs, types_of};
use crate::program::{Addresses, CLOSURE};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{
    ExtFuncData, ExternalName, FuncRef, InstBuilder, Signature, UserExternalName, Value,
};
use std::mem::offset_of;
use welltyped_compile::ir::{Callee, Function, Kind, Local, Operand};
use welltyped_core::raw::{Header, Record};

/// The most instructions in a function that is inlined.
const MAX_INLINED: usize = 32;

impl Translator<'_, '_> {
    pub fn call(&mut self, results: &[Local], callee: Callee, args: &[(Operand, Kind)]) {
        let words = self.flatten(args.iter().copied());
        let budget = [self.code.use_var(self.ticks), self.instance.depth];
        let call = match callee {
            Callee::Known(id, closure) => {
                let function = &self.unit.module.functions[id.0];
                if self.may_inline(function) {
                    let returned = self.inline(function, &words);
                    return self.unflatten(results.iter().copied(), &returned);
                }
                let inputs = self.unit.takes_inputs[id.0].then(|| match closure {
                    Some(closure) => self.captures_of(closure),
                    None => self.constant(0),
                });
                let callee = self.import(id.0, self.unit.signature(id.0));
                let args = [&budget, inputs.as_slice(), &words].concat();
                self.code.ins().call(callee, &args)
            }
            Callee::Value(function, foreign) => {
                let [addresses, closure] = self.pair(function.into());
                if let Some(foreign) = foreign {
                    let class = self.load(closure, offset_of!(Header, class));
                    let foreign = self.block(foreign);
                    let is_foreign =
                        self.compare(IntCC::NotEqual, class, (&raw const CLOSURE).addr() as i64);
                    self.code.set_cold_block(foreign);
                    self.branch_if(is_foreign, foreign);
                }
                let code = self.load(addresses, offset_of!(Addresses, code));
                let inputs = self.captures_of(function);
                let result_kinds = results.iter().map(|&local| self.kind(local));
                let signature =
                    inner_signature(true, args.iter().map(|(_, kind)| *kind), result_kinds);
                let signature = self.code.import_signature(signature);
                let args = [&budget[..], &[inputs], &words].concat();
                self.code.ins().call_indirect(signature, code, &args)
            }
        };
        let returned = self.code.inst_results(call).to_vec();
        self.check(returned[0]);
        self.unflatten(results.iter().copied(), &returned[1..]);
    }

    /// Declares the machine function at `position`, so that it can be called.
    pub fn import(&mut self, position: usize, signature: Signature) -> FuncRef {
        let name = UserExternalName::new(0, position as u32);
        let name = ExternalName::user(self.code.func.declare_imported_user_function(name));
        let signature = self.code.import_signature(signature);
        self.code.import_function(ExtFuncData {
            name,
            signature,
            colocated: true,
            patchable: false,
        })
    }

    fn captures_of(&mut self, closure: Local) -> Value {
        let [_, record] = self.pair(closure.into());
        self.add(record, offset_of!(Record, fields) as i64)
    }

    /// The optimiser inlines no recursive function, but inlining one into itself once halves its calls.
    fn may_inline(&self, function: &Function) -> bool {
        self.instance.exit.is_none()
            && !self.function.is_entry
            && function.lines.len() <= MAX_INLINED.min(self.inline_budget)
            && function.locals.iter().all(|it| it.kind != Kind::Owned)
            && !reads_inputs(function)
    }

    fn inline(&mut self, function: &Function, args: &[Value]) -> Vec<Value> {
        self.inline_budget -= function.lines.len();
        let (exit, depth) = (self.code.create_block(), self.add(self.instance.depth, -1));
        let types = function.results.iter().flat_map(|it| types_of(it.kind));
        let returned = types
            .map(|&it| self.code.append_block_param(exit, it))
            .collect();
        let inner = Translator::instance_of(self.code, function, depth, Some(exit));
        let outer = std::mem::replace(&mut self.instance, inner);
        self.unflatten((0..function.params).map(Local), args);
        self.lines(function);
        self.instance = outer;
        self.resume(exit);
        returned
    }
}
