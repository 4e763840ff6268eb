//! Every back end and every peer, on the six workloads.

use crate::engines::{
    self, CLOSURES, EVALUATOR, JIT, LUA_INTERPRETER, LUAJIT, RHAI, RHAI_GRAIN, ROTO, RUST,
};
use crate::report::{Results, Targets};
use crate::workloads;

pub fn run() {
    let engines = engines::all();
    let results: Results = workloads::ALL
        .iter()
        .map(|it| engines::race(it, &engines))
        .collect();
    results.print_times();
    results.print_speedups(&[
        (EVALUATOR, RHAI),
        (EVALUATOR, RHAI_GRAIN),
        (CLOSURES, EVALUATOR),
        (CLOSURES, LUA_INTERPRETER),
        (JIT, LUAJIT),
        (JIT, ROTO),
        (JIT, RUST),
    ]);
    let (mean, least) = (
        |a, b| results.mean_speedup(a, b),
        |a, b| results.least_speedup(a, b),
    );
    Targets::default()
        .at_least("evaluator against Rhai", mean(EVALUATOR, RHAI), 10.0)
        .at_least(
            "evaluator against Rhai Grain",
            mean(EVALUATOR, RHAI_GRAIN),
            10.0,
        )
        .at_least(
            "closures against LuaJIT's interpreter",
            mean(CLOSURES, LUA_INTERPRETER),
            1.5,
        )
        .at_least(
            "the same, on their worst workload",
            least(CLOSURES, LUA_INTERPRETER),
            1.0,
        )
        .at_least("JIT against LuaJIT", mean(JIT, LUAJIT), 1.0)
        .at_least("JIT against Roto", mean(JIT, ROTO), 1.0)
        .at_most("JIT's time over Rust's", 1.0 / mean(JIT, RUST), 1.3)
        .at_most(
            "the same, on its worst workload",
            1.0 / least(JIT, RUST),
            3.0,
        )
        .print();
}
