//! The optimiser and the partial evaluator.

mod examples;
mod limits;
mod partial;
mod preserved;
mod properties;
mod sharing;
mod simplified;
