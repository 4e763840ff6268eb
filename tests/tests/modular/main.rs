//! Modular languages, used from outside their crate.

mod agreement;
mod bridge;
mod combinators;
mod depth;
mod derive;
mod extension;
mod stock;
mod thesis;

// The steps of the example, which `thesis` tests as they are.
#[path = "../../../crates/welltyped/examples/modular_interpreter/basic.rs"]
mod basic;
#[path = "../../../crates/welltyped/examples/modular_interpreter/floats.rs"]
mod floats;
#[path = "../../../crates/welltyped/examples/modular_interpreter/quotes.rs"]
mod quotes;
#[path = "../../../crates/welltyped/examples/modular_interpreter/reify.rs"]
mod reify;
#[path = "../../../crates/welltyped/examples/modular_interpreter/steps.rs"]
mod steps;
#[path = "../../../crates/welltyped/examples/modular_interpreter/typed.rs"]
mod typed;
