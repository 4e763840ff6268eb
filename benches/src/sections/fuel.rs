//! The workloads with and without a limit on fuel and a flag to cancel them.

use crate::engines::{self, Engine};
use crate::report::{Results, Targets};
use crate::workloads;
use welltyped::{Cancel, Limits};

pub fn run() {
    let limited = Limits::default()
        .fuel(1 << 40)
        .cancelled_by(&Cancel::default());
    let with_fuel = |name: &str| format!("{name} with fuel");
    let pair = |(name, backend)| {
        [
            Engine::ours(name, backend, Limits::default()),
            Engine::ours(&with_fuel(name), backend, limited.clone()),
        ]
    };
    let engines: Vec<Engine> = engines::backends().into_iter().flat_map(pair).collect();
    let results: Results = workloads::ALL
        .iter()
        .map(|it| engines::race(it, &engines))
        .collect();
    results.print_times();
    let mut targets = Targets::default();
    for (name, _) in engines::backends() {
        let cost = results.mean_speedup(name, &with_fuel(name));
        targets = targets.at_most(
            &format!("{name}: time with fuel over time without"),
            cost,
            1.15,
        );
    }
    targets.print();
}
