//! The machine-code back end of welltyped, on Cranelift.
//!
//! Depend on the `welltyped` crate with the feature `jit`, which re-exports [`Jit`].

mod helpers;
mod link;
mod program;
mod translate;

use welltyped_core::Backend;

/// The back end that compiles a term to machine code, on x86-64 and AArch64.
///
/// Every term runs. [`Program::detours`](welltyped_core::Program::detours) lists the parts that go
/// through the run-time library. A function of more than about 8,000 operations would compile too
/// slowly, so the closure compiler takes a program that has one. Where machine code cannot be made
/// or run, compiling gives a `backend` fault that says why.
///
/// ```
/// # use welltyped_core::{HList, Term, hlist, typenum::U0};
/// # use welltyped_jit::Jit;
/// let x: Term<HList![i64], i64> = Term::var::<U0>();
/// let square = (x.clone() * x).compile(Jit)?;
/// assert_eq!(square.call(hlist![12])?, 144);
/// assert!(square.detours().is_empty());
/// # Ok::<(), welltyped_core::Fault>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Jit;

impl From<Jit> for Backend {
    fn from(_: Jit) -> Self {
        program::BACKEND
    }
}
