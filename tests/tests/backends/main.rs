//! What every back end must do.

mod coverage;

/// The generated cases that each back end runs, and whose coverage is asserted.
const SEEDS: std::ops::Range<u64> = 0..1000;
