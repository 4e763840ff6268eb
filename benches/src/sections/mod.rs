//! The sections of the table, one file each.

mod batch;
mod compiling;
mod fuel;
mod loading;
mod memory;
mod modular;
mod optimiser;
mod own_ast;
mod regions;
pub(crate) mod rules;
mod sieve;
mod staging;
mod tags;
mod workloads;

/// A part of the table that can be asked for by itself.
pub struct Section {
    /// Its name on the command line.
    pub name: &'static str,
    /// Its heading.
    pub title: &'static str,
    /// Measures, and prints the tables.
    pub run: fn(),
}

const fn section(name: &'static str, title: &'static str, run: fn()) -> Section {
    Section { name, title, run }
}

/// Every section, in the order of printing.
pub const ALL: &[Section] = &[
    section("workloads", "Six workloads", workloads::run),
    section("tags", "Tagged against tagless", tags::run),
    section("own-ast", "A syntax tree of your own", own_ast::run),
    section("compiling", "Compiling", compiling::run),
    section("rules", "Rules over records", rules::run),
    section("sieve", "A sieve over a vector", sieve::run),
    section("regions", "Regions", regions::run),
    section("batch", "Batches", batch::run),
    section("fuel", "The cost of fuel", fuel::run),
    section("memory", "A long loop's memory", memory::run),
    section("loading", "Large text", loading::run),
    section("staging", "Staged against unstaged", staging::run),
    section("modular", "A composed language", modular::run),
    section("optimiser", "The optimiser", optimiser::run),
];
