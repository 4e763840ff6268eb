//! Formulas over columns, and scenes of many shapes.

mod formulas;
mod scenes;

use crate::report::Targets;

pub fn run() {
    scenes::run(formulas::run(Targets::default())).print();
}

/// Runs `work` in a pool of its own. It stays on one of the pool's threads unless it shares itself out.
fn on_threads<R: Send>(count: usize, work: impl FnOnce() -> R + Send) -> R {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
    pool.expect("threads start").install(work)
}
