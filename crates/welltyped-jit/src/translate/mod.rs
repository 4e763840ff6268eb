//! From the IR to machine code, through Cranelift.
//!
//! The context is in the pinned register. A function takes the ticks and the depth that are left,
//! its inputs' address if it has a use for one, and its parameters, a value being two words. It
//! gives a [status](crate::helpers) and its results. Owned locals are in its frame, where a fault
//! finds them; all others are in registers.
#![forbid(unsafe_code)]

mod body;
mod calls;
mod faults;
mod frames;
mod scalar;
mod values;

pub use faults::FaultSite;

use crate::link::{MachineFunction, unavailable};
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{AbiParam, ExternalName, Signature, Type};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_codegen::{Context, FinalizedRelocTarget};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use std::collections::HashMap;
use std::sync::Arc;
use welltyped_compile::ir::{Function, Instr, Kind, Module};
use welltyped_core::{Detour, Fault};

/// The largest frame that is sure to fit in the stack that a run keeps free.
const LARGEST_FRAME: u32 = 32 << 10;

/// The addresses that a module's code is linked against.
pub struct Links {
    /// Of the first function's [`Addresses`](crate::program::Addresses).
    pub addresses: usize,
    pub code_owner: usize,
}

#[derive(Default)]
pub struct Translated {
    /// One for each function, then the cold-call stub if one is needed, and then the trampolines.
    pub functions: Vec<MachineFunction>,
    needs_stub: bool,
    /// For each function that can run out of stack, the position of its trampoline.
    pub trampolines: Vec<Option<usize>>,
    pub sites: Vec<Arc<FaultSite>>,
    pub detours: Vec<Detour>,
}

/// What is the same for all of a module's functions.
struct Unit<'m> {
    module: &'m Module,
    links: &'m Links,
    host_convention: CallConv,
    is_formula: bool,
    takes_inputs: Vec<bool>,
}

impl Unit<'_> {
    fn signature(&self, position: usize) -> Signature {
        let function = &self.module.functions[position];
        if function.is_entry {
            return signature(self.host_convention, [I64; 3], [I8]);
        }
        let params = function.locals[..function.params].iter().map(|it| it.kind);
        let results = function.results.iter().map(|it| it.kind);
        inner_signature(self.takes_inputs[position], params, results)
    }
}

fn signature(
    call_conv: CallConv,
    params: impl IntoIterator<Item = Type>,
    returns: impl IntoIterator<Item = Type>,
) -> Signature {
    Signature {
        params: params.into_iter().map(AbiParam::new).collect(),
        returns: returns.into_iter().map(AbiParam::new).collect(),
        call_conv,
    }
}

fn inner_signature(
    takes_inputs: bool,
    params: impl Iterator<Item = Kind>,
    results: impl Iterator<Item = Kind>,
) -> Signature {
    let budget = [I64, I64].into_iter().chain(takes_inputs.then_some(I64));
    let params = budget.chain(params.flat_map(types_of).copied());
    let results = [I64].into_iter().chain(results.flat_map(types_of).copied());
    signature(CallConv::Tail, params, results)
}

fn types_of(kind: Kind) -> &'static [Type] {
    match kind {
        Kind::Int => &[I64],
        Kind::Float => &[F64],
        Kind::Owned | Kind::Borrowed => &[I64, I64],
    }
}

fn reads_inputs(function: &Function) -> bool {
    let mut instrs = function.lines.iter().map(|line| &line.instr);
    instrs.any(|it| matches!(it, Instr::Input(..) | Instr::Enclosing(_)))
}

/// Whether a call of it must be counted. One that makes no call of its own cannot go deep.
fn may_recurse(function: &Function) -> bool {
    let mut instrs = function.lines.iter().map(|line| &line.instr);
    !function.is_entry && instrs.any(|it| matches!(it, Instr::Call(..) | Instr::Apply(..)))
}

/// Gives nothing if a frame is too large.
pub fn translate(
    module: &Module,
    links: &Links,
    isa: &dyn TargetIsa,
) -> Result<Option<Translated>, Fault> {
    let takes_inputs = |it: &Function| it.adapter.is_some() || reads_inputs(it);
    let unit = Unit {
        module,
        links,
        host_convention: isa.default_call_conv(),
        is_formula: module.is_formula(),
        takes_inputs: module.functions.iter().map(takes_inputs).collect(),
    };
    let mut compiler = Compiler {
        isa,
        context: Context::new(),
        building: FunctionBuilderContext::new(),
        largest_frame: 0,
    };
    let mut out = Translated::default();
    for position in 0..module.functions.len() {
        let compiled = compiler.compile(unit.signature(position), |code| {
            frames::function(code, &unit, position, &mut out)
        })?;
        out.functions.push(compiled);
    }
    if out.needs_stub {
        let cold_call_stub = compiler.compile(faults::stub_signature(), |code| {
            faults::cold_call_stub(code, unit.host_convention)
        })?;
        out.functions.push(cold_call_stub);
    }
    let mut known: HashMap<Signature, usize> = HashMap::new();
    for (position, function) in module.functions.iter().enumerate() {
        let callee = may_recurse(function).then(|| unit.signature(position));
        if let Some(callee) = callee.as_ref().filter(|it| !known.contains_key(it)) {
            known.insert(callee.clone(), out.functions.len());
            let own = signature(unit.host_convention, [I64; 3], [I64]);
            out.functions
                .push(compiler.compile(own, |code| frames::trampoline(code, callee))?);
        }
        out.trampolines.push(callee.map(|callee| known[&callee]));
    }
    Ok((compiler.largest_frame <= LARGEST_FRAME).then_some(out))
}

struct Compiler<'i> {
    isa: &'i dyn TargetIsa,
    context: Context,
    building: FunctionBuilderContext,
    largest_frame: u32,
}

impl Compiler<'_> {
    fn compile(
        &mut self,
        signature: Signature,
        build: impl FnOnce(&mut FunctionBuilder<'_>),
    ) -> Result<MachineFunction, Fault> {
        self.context.clear();
        self.context.func.signature = signature;
        let mut code = FunctionBuilder::new(&mut self.context.func, &mut self.building);
        build(&mut code);
        code.seal_all_blocks();
        code.finalize(self.isa.frontend_config());
        if cfg!(debug_assertions) {
            cranelift_codegen::verify_function(&self.context.func, self.isa)
                .map_err(unavailable)?;
        }
        self.context
            .compile(self.isa, &mut ControlPlane::default())
            .map_err(|error| unavailable(error.inner))?;
        let compiled = self.context.compiled_code();
        let compiled = compiled.ok_or_else(|| unavailable("Cranelift gave no code"))?;
        if let Some(frame) = compiled.buffer.frame_layout() {
            self.largest_frame = self.largest_frame.max(frame.frame_to_fp_offset);
        }
        let (bytes, mut calls) = (compiled.code_buffer().to_vec(), Vec::new());
        for call in compiled.buffer.relocs() {
            // Any other target is a library routine, called in place of an instruction.
            let FinalizedRelocTarget::ExternalName(ExternalName::User(name)) = call.target else {
                return Err(unavailable("the processor lacks an instruction"));
            };
            let callee = &self.context.func.params.user_named_funcs()[name];
            calls.push((call.clone(), callee.index as usize));
        }
        Ok(MachineFunction { bytes, calls })
    }
}
