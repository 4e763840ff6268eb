//! The host's instruction set, and executable memory.
//!
//! All of a module's code is one block, so its calls are in reach of each other wherever it lands.
//! The block is written first, and then made executable and no longer writable.
#![allow(unsafe_code)]

use cranelift_codegen::FinalizedMachReloc;
use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, ModuleReloc, ModuleRelocTarget, default_libcall_names};
use std::fmt::Display;
use std::mem::ManuallyDrop;
use std::sync::LazyLock;
use welltyped_core::{Fault, FaultKind};

/// The least memory that code takes.
pub const PAGE: usize = 4096;
/// Functions start on a cache line.
const ALIGNMENT: usize = 64;

pub fn unavailable(cause: impl Display) -> Fault {
    Fault::new(
        FaultKind::Backend,
        format!("cannot make machine code here: {cause:#}; the closure compiler needs none"),
    )
}

pub fn host() -> Result<&'static OwnedTargetIsa, Fault> {
    static HOST: LazyLock<Result<OwnedTargetIsa, Fault>> = LazyLock::new(|| {
        let is_supported = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));
        if !is_supported || cfg!(not(target_pointer_width = "64")) {
            return Err(unavailable("the processor is neither x86-64 nor AArch64"));
        }
        let mut flags = settings::builder();
        for (name, value) in [
            ("opt_level", "speed"),
            ("enable_verifier", "false"),
            ("enable_pinned_reg", "true"),
            ("enable_multi_ret_implicit_sret", "true"),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
        ] {
            flags.set(name, value).map_err(unavailable)?;
        }
        let builder = cranelift_native::builder().map_err(unavailable)?;
        builder
            .finish(settings::Flags::new(flags))
            .map_err(unavailable)
    });
    HOST.as_ref().map_err(Fault::clone)
}

/// One function's machine code.
pub struct MachineFunction {
    pub bytes: Vec<u8>,
    /// The calls whose distance is yet to be filled in, each with the position of its callee.
    pub calls: Vec<(FinalizedMachReloc, usize)>,
}

/// Executable memory, which is freed with this.
pub struct Pages(ManuallyDrop<JITModule>);

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: the pages live in their module's code owner, which whoever runs the code holds.
        unsafe { ManuallyDrop::take(&mut self.0).free_memory() }
    }
}

/// Puts the functions in executable memory, and gives the address of each.
pub fn link(
    isa: &OwnedTargetIsa,
    functions: Vec<MachineFunction>,
) -> Result<(Pages, Vec<usize>), Fault> {
    let builder = JITBuilder::with_isa(isa.clone(), default_libcall_names());
    let mut pages = Pages(ManuallyDrop::new(JITModule::new(builder)));
    let (module, signature) = (&mut pages.0, Signature::new(isa.default_call_conv()));
    let block = module
        .declare_anonymous_function(&signature)
        .map_err(unavailable)?;
    let (mut bytes, mut offsets) = (Vec::new(), Vec::new());
    for compiled in &functions {
        bytes.resize(bytes.len().next_multiple_of(ALIGNMENT), 0);
        offsets.push(bytes.len());
        bytes.extend(&compiled.bytes);
    }
    let mut relocations = Vec::new();
    for (compiled, &start) in functions.iter().zip(&offsets) {
        relocations.extend(compiled.calls.iter().map(|(call, callee)| ModuleReloc {
            offset: start as u32 + call.offset,
            kind: call.kind,
            name: ModuleRelocTarget::FunctionOffset(block, offsets[*callee] as u32),
            addend: call.addend,
        }));
    }
    module
        .define_function_bytes(block, ALIGNMENT as u64, &bytes, &relocations)
        .map_err(unavailable)?;
    module.finalize_definitions().map_err(unavailable)?;
    let base = module.get_finalized_function(block).expose_provenance();
    Ok((pages, offsets.iter().map(|offset| base + offset).collect()))
}
