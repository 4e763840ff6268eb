//! Leaving the straight path: faults, and calls to helpers.

use super::body::{Pair, TRUSTED, Translator, VALUE};
use super::frames::start;
use super::signature;
use crate::helpers::Helper;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Signature, Value};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;
use std::sync::Arc;
use welltyped_core::raw::Trap;
use welltyped_core::{Detour, Fault, Location};

/// The bytes that a status takes.
const STATUS: i32 = size_of::<i64>() as i32;

#[derive(Clone, Copy)]
pub enum Cause {
    Trap(Trap),
    NoMatch,
    /// A call or a helper gave the fault.
    PassedOn,
}

/// A place in the code where a run can fault.
pub struct FaultSite {
    cause: Cause,
    location: Option<Location>,
}

impl FaultSite {
    #[cold]
    pub fn fault(&self) -> Fault {
        self.locate(match self.cause {
            Cause::Trap(trap) => trap.into(),
            Cause::NoMatch | Cause::PassedOn => Fault::no_match(),
        })
    }

    pub fn locate(&self, fault: Fault) -> Fault {
        fault.or_at(self.location.as_ref())
    }
}

impl Translator<'_, '_> {
    fn location(&self) -> Option<Location> {
        self.site
            .map(|site| self.unit.module.locations[site].clone())
    }

    /// Notes that `what` is not done in machine code.
    pub fn detour(&mut self, what: String) {
        // An inlined function is also translated on its own, which notes its detours.
        if self.instance.exit.is_none() {
            self.out.detours.push(Detour::new(what, self.location()));
        }
    }

    /// Ends the block with a fault. For [`Cause::PassedOn`], the ticks variable holds the fault.
    pub fn raise(&mut self, cause: Cause) {
        let location = self.location();
        let site = Arc::new(FaultSite { cause, location });
        let args = [
            self.code.use_var(self.ticks),
            self.address(Arc::as_ptr(&site).expose_provenance()),
        ];
        self.out.sites.push(site);
        let raise = self.raise.unwrap_or_else(|| {
            let block = self.cold_block();
            self.code.append_block_param(block, I64);
            self.code.append_block_param(block, I64);
            block
        });
        self.raise = Some(raise);
        self.code.ins().jump(raise, &args.map(Into::into));
    }

    pub fn raise_if(&mut self, condition: Value, cause: Cause) {
        let (failed, next) = (self.cold_block(), self.code.create_block());
        if self.is_cold() {
            self.code.set_cold_block(next);
        }
        self.code.ins().brif(condition, failed, &[], next, &[]);
        self.resume(failed);
        self.raise(cause);
        self.resume(next);
    }

    /// Takes the status that a call gave.
    pub fn check(&mut self, status: Value) {
        self.code.def_var(self.ticks, status);
        let is_fault = self.compare(IntCC::SignedLessThan, status, 0);
        self.raise_if(is_fault, Cause::PassedOn);
    }

    /// The address of the buffer, which has room for `bytes`.
    pub fn buffer(&mut self, bytes: usize) -> Value {
        let size = &mut self.code.func.sized_stack_slots[self.buffer].size;
        *size = (*size).max(bytes as u32);
        self.code.ins().stack_addr(I64, self.buffer, 0)
    }

    /// Calls a helper, and gives its result.
    pub fn call_helper(&mut self, helper: Helper, word: usize, args: &[Pair]) -> Pair {
        let status = self.buffer(STATUS as usize + args.len().max(1) * VALUE as usize);
        for (&arg, offset) in args.iter().zip((STATUS..).step_by(VALUE as usize)) {
            self.store_pair(status, offset, arg);
        }
        let (ticks, depth) = (self.code.use_var(self.ticks), self.instance.depth);
        let (word, len) = (self.address(word), self.address(args.len()));
        let returned = if self.is_cold() {
            let cold_call_stub = self.import(self.unit.module.functions.len(), stub_signature());
            let helper = self.address(helper as usize);
            let args = [helper, ticks, depth, word, status, len];
            self.code.ins().call(cold_call_stub, &args);
            self.out.needs_stub = true;
            self.load(status, 0)
        } else {
            let (cx, buffer) = (self.context(), self.add(status, STATUS.into()));
            let args = [cx, ticks, depth, word, buffer, len];
            self.call_host(helper as _, &args, Some(I64))[0]
        };
        self.check(returned);
        self.load_pair(status, STATUS)
    }

    fn is_cold(&self) -> bool {
        let block = self.code.current_block();
        block.is_some_and(|block| self.code.func.layout.is_cold(block))
    }
}

pub fn stub_signature() -> Signature {
    signature(CallConv::PreserveAll, [I64; 6], [])
}

/// A stub that calls a helper and preserves every register, so that a call on a cold path does not
/// force a loop's variables to spill. It stores the status just before the helper's buffer.
pub fn cold_call_stub(code: &mut FunctionBuilder<'_>, host_convention: CallConv) {
    let (mut args, offset) = (start(code), code.ins().iconst(I64, i64::from(STATUS)));
    let (helper, status) = (args[0], args[4]);
    args[0] = code.ins().get_pinned_reg(I64);
    args[4] = code.ins().iadd(status, offset);
    let callee = code.import_signature(signature(host_convention, [I64; 6], [I64]));
    let call = code.ins().call_indirect(callee, helper, &args);
    let returned = code.inst_results(call)[0];
    code.ins().store(TRUSTED, returned, status, 0);
    code.ins().return_(&[]);
}
