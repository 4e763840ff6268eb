//! The benchmarks: workloads, peers, and the sections of the table that compares them.
//!
//! To add a section, write a file in `sections/` and list it in [`sections::ALL`]. To add a back
//! end, list it in [`engines::backends`].

pub mod engines;
pub mod heap;
pub mod race;
pub mod report;
pub mod sections;
pub mod twins;
pub mod workloads;

mod native;
#[cfg(feature = "peers")]
mod peers;
