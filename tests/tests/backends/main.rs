//! What every back end must do, with and without the optimiser.

mod agreement;
mod copies;
mod coverage;
mod depth;
mod functions;
mod host;
mod limits;
#[cfg(feature = "jit")]
mod machine_code;
mod operators;
mod own_interpreter;
mod reference;
mod verifier;

/// The generated cases that each back end runs, and whose coverage is asserted.
const SEEDS: std::ops::Range<u64> = 0..1000;
