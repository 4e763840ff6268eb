//! The manual's pages, so that their code is compiled and run.

#[doc = include_str!("../../docs/own-ast.md")]
mod own_ast {}

#[doc = include_str!("../../docs/own-interpreter.md")]
mod own_interpreter {}

#[doc = include_str!("../../docs/modular.md")]
mod modular {}

#[doc = include_str!("../../docs/passes.md")]
mod passes {}

#[doc = include_str!("../../docs/storage.md")]
mod storage {}

#[doc = include_str!("../../docs/terms.md")]
mod terms {}

#[doc = include_str!("../../docs/host.md")]
mod host {}

#[doc = include_str!("../../docs/staging.md")]
mod staging {}

#[doc = include_str!("../../docs/inspection.md")]
mod inspection {}

#[doc = include_str!("../../docs/text.md")]
mod text {}

#[doc = include_str!("../../docs/command.md")]
mod command {}

#[doc = include_str!("../../docs/batches.md")]
mod batches {}

#[doc = include_str!("../../docs/optimiser.md")]
mod optimiser {}

#[doc = include_str!("../../crates/welltyped/README.md")]
mod crate_readme {}

#[doc = include_str!("../../crates/welltyped-region/README.md")]
mod region_readme {}

#[doc = include_str!("../../README.md")]
mod readme {}

#[doc = include_str!("../../docs/guide.md")]
mod guide {}

#[doc = include_str!("../../docs/backends.md")]
mod backends {}
