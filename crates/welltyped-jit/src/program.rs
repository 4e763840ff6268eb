//! Compiled programs, and the ways in which Rust enters their code.
#![allow(unsafe_code)]

use crate::helpers::decode;
use crate::link::{self, Pages};
use crate::translate::{FaultSite, Links, translate};
use std::mem::{MaybeUninit, transmute};
use std::ptr;
use std::sync::{Arc, Mutex};
use welltyped_compile::Verified;
use welltyped_compile::ir::{Function, Module};
use welltyped_compile::runtime::{CodeOwner, with_adapter_inputs};
use welltyped_core::raw::{Class, Context, Executable, Formula, Raw};
use welltyped_core::{Backend, Detour, Fault};

// SAFETY: the verified IR has the term's type, and only borrows its arguments.
pub const BACKEND: Backend = unsafe {
    Backend::new(|scope, term| compile(welltyped_compile::lower(scope, term.as_some())?))
};

/// Cranelift's time grows faster than a function's size, so these bound the instructions in a
/// function and in a module.
const MAX_LINES: usize = 8_000;
const MAX_MODULE_LINES: usize = 50_000;
/// An empty function takes as long to compile as this many instructions.
const LINES_PER_FUNCTION: usize = 8;

/// What a line costs in memory: itself, its machine code, and where it reports faults.
const BYTES_PER_LINE: usize = 160;

/// The stack that Cranelift needs in an unoptimised build, and the size of a new one.
const COMPILER_STACK: (usize, usize) = (1 << 20, 8 << 20);

/// The addresses of a function's code, which a function value's `bits` point at.
#[derive(Clone, Default)]
#[repr(C)]
pub struct Addresses {
    pub code: usize,
    /// The entry through which Rust calls it as a value.
    pub adapter: usize,
    /// The code through which Rust calls it with its arguments in memory.
    pub trampoline: usize,
}

/// An entry takes the context, the inputs and the place for the result. If it gives `false`, that
/// place has the fault instead, or in a formula its [`FaultSite`].
type EntryFn = unsafe extern "C" fn(usize, *const Raw, *mut u64) -> bool;

/// What the machine code holds addresses of, and so must outlive it.
struct KeepAlive {
    _module: Verified,
    _addresses: Vec<Addresses>,
    _sites: Vec<Arc<FaultSite>>,
    _pages: Mutex<Pages>,
}

pub static CLOSURE: Class = Class::closure(call_from_elsewhere);

unsafe fn call_from_elsewhere(
    function: &Raw,
    args: &[Raw],
    cx: &mut Context<'_>,
) -> Result<Raw, Fault> {
    // SAFETY: the function keeps its code alive, and the adapter is that of its type.
    with_adapter_inputs(function, args, |inputs| unsafe {
        let addresses = &*ptr::with_exposed_provenance::<Addresses>(function.bits as usize);
        enter(transmute::<usize, EntryFn>(addresses.adapter), inputs, cx)
    })
}

/// # Safety
/// `entry` must be alive and not a formula, and `inputs` must be what it takes.
unsafe fn enter(entry: EntryFn, inputs: &[Raw], cx: &mut Context<'_>) -> Result<Raw, Fault> {
    if cx.ticks < 0 {
        cx.refill()?;
    }
    let (depth, mut result) = (cx.depth, MaybeUninit::<Raw>::uninit());
    // SAFETY: the caller's promise. An entry writes a whole value, or a fault's word.
    let outcome = cx.with_stack(|cx| unsafe {
        let cx = ptr::from_mut(cx).expose_provenance();
        match entry(cx, inputs.as_ptr(), result.as_mut_ptr().cast()) {
            true => Ok(result.assume_init()),
            false => Err(decode(result.as_ptr().cast::<i64>().read())),
        }
    });
    cx.depth = depth;
    outcome
}

struct Compiled {
    main: EntryFn,
    is_formula: bool,
    detours: Vec<Detour>,
    _code_owner: CodeOwner,
}

impl Executable for Compiled {
    unsafe fn run(&self, args: &[Raw], cx: &mut Context<'_>) -> Result<Raw, Fault> {
        let mut word = 0;
        // SAFETY: the caller's promise, and the code owner keeps the code and its sites alive.
        unsafe {
            if !self.is_formula {
                return enter(self.main, args, cx);
            }
            match (self.main)(0, args.as_ptr(), &raw mut word) {
                true => Ok(Raw::scalar(word)),
                false => Err((*ptr::with_exposed_provenance::<FaultSite>(word as usize)).fault()),
            }
        }
    }

    fn formula(&self) -> Option<Formula> {
        self.is_formula.then_some(Formula {
            run: self.main,
            data: 0,
        })
    }

    fn detours(&self) -> Vec<Detour> {
        self.detours.clone()
    }
}

fn is_too_large(module: &Module) -> bool {
    let is_large = |it: &Function| it.lines.len().max(it.locals.len()) > MAX_LINES;
    module.size() + LINES_PER_FUNCTION * module.functions.len() > MAX_MODULE_LINES
        || module.functions.iter().any(is_large)
}

fn compile(module: Verified) -> Result<Arc<dyn Executable>, Fault> {
    let isa = link::host()?;
    if is_too_large(&module) {
        return Ok(welltyped_compile::assemble(module));
    }
    // SAFETY: the class is one of closures.
    let code_owner =
        unsafe { CodeOwner::new(&CLOSURE, link::PAGE + module.size() * BYTES_PER_LINE) };
    let mut addresses = vec![Addresses::default(); module.functions.len()];
    let table = addresses.as_mut_ptr();
    let links = Links {
        addresses: table.expose_provenance(),
        code_owner: code_owner.address(),
    };
    let translated = stacker::maybe_grow(COMPILER_STACK.0, COMPILER_STACK.1, || {
        translate(&module, &links, &**isa)
    });
    let Some(translated) = translated? else {
        return Ok(welltyped_compile::assemble(module));
    };
    let (pages, starts) = link::link(isa, translated.functions)?;
    for (position, function) in module.functions.iter().enumerate() {
        let found = Addresses {
            code: starts[position],
            adapter: function.adapter.map_or(0, |adapter| starts[adapter.0]),
            trampoline: translated.trampolines[position].map_or(0, |compiled| starts[compiled]),
        };
        // SAFETY: the position is in range, and nothing runs yet.
        unsafe { table.add(position).write(found) };
    }
    // SAFETY: the first function is an entry.
    let main = unsafe { transmute::<usize, EntryFn>(starts[0]) };
    let is_formula = module.is_formula();
    code_owner.keep(KeepAlive {
        _module: module,
        _addresses: addresses,
        _sites: translated.sites,
        _pages: Mutex::new(pages),
    });
    Ok(Arc::new(Compiled {
        main,
        is_formula,
        detours: translated.detours,
        _code_owner: code_owner,
    }))
}
