//! The closure compiler.
//!
//! Each instruction becomes a [`Step`](step::Step): a function that is specialised to its operation
//! and to where its operands are, with what it captured. A step does its work and then calls the
//! next one, which an optimised build turns into a jump. Nothing relies on that: chains of steps
//! are short, and end in a loop that starts the next.
#![allow(unsafe_code)]

mod assembler;
mod call;
mod control;
mod divide;
mod heap;
mod scalar;
mod step;

use crate::Verified;
use crate::runtime::{CodeOwner, with_adapter_inputs};
use call::Code;
use std::sync::Arc;
use welltyped_core::raw::{Class, Context, Executable, Formula, Raw};
use welltyped_core::{Backend, Fault};

/// The back end that compiles a term to closures. It is quick to compile, and runs anywhere.
///
/// ```
/// # use welltyped_compile::Closures;
/// # use welltyped_core::{HList, Term, hlist, typenum::U0};
/// let x: Term<HList![i64], i64> = Term::var::<U0>();
/// let square = (x.clone() * x).compile(Closures)?;
/// assert_eq!(square.call(hlist![12])?, 144);
/// # Ok::<(), welltyped_core::Fault>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Closures;

impl From<Closures> for Backend {
    fn from(_: Closures) -> Self {
        // SAFETY: the verified IR has the term's type, and only borrows its arguments.
        unsafe { Backend::new(|scope, term| Ok(assemble(crate::lower(scope, term.as_some())?))) }
    }
}

/// The class of this back end's functions, whose `bits` are the address of their [`Code`].
static CLOSURE: Class = Class::closure(call_from_elsewhere);

unsafe fn call_from_elsewhere(
    function: &Raw,
    args: &[Raw],
    cx: &mut Context<'_>,
) -> Result<Raw, Fault> {
    // SAFETY: the function keeps its code alive, and the adapter is that of its type.
    with_adapter_inputs(function, args, |inputs| unsafe {
        (*Code::of(function).adapter).enter(inputs, cx)
    })
}

struct Compiled {
    main: *const Code,
    is_formula: bool,
    _code_owner: CodeOwner,
}

// SAFETY: `main` points into the code owner, whose code never changes.
unsafe impl Send for Compiled {}
// SAFETY: as above.
unsafe impl Sync for Compiled {}

impl Executable for Compiled {
    unsafe fn run(&self, args: &[Raw], cx: &mut Context<'_>) -> Result<Raw, Fault> {
        // SAFETY: the caller's promise.
        unsafe { (*self.main).enter(args, cx) }
    }

    fn formula(&self) -> Option<Formula> {
        // SAFETY: the code owner keeps the code alive.
        let fits = self.is_formula && unsafe { (*self.main).fits_one_segment() };
        fits.then_some(Formula {
            run: call::run_formula,
            data: self.main.expose_provenance(),
        })
    }
}

/// Turns a lowered term into closures.
pub fn assemble(module: Verified) -> Arc<dyn Executable> {
    let module = module.into_module();
    let is_formula = module.is_formula();
    // SAFETY: the class is one of closures.
    let code_owner = unsafe { CodeOwner::new(&CLOSURE, module.size() * size_of::<step::Step>()) };
    let mut codes: Vec<Code> = module.functions.iter().map(|_| Code::default()).collect();
    let links = assembler::Links {
        codes: codes.as_mut_ptr(),
        code_owner: code_owner.address(),
        locations: &module.locations,
    };
    for (position, function) in module.functions.into_iter().enumerate() {
        // SAFETY: the position is in range, and nothing runs yet.
        unsafe { *links.codes.add(position) = assembler::assemble(function, &links) };
    }
    let main = links.codes.cast_const();
    code_owner.keep(codes);
    Arc::new(Compiled {
        main,
        is_formula,
        _code_owner: code_owner,
    })
}
