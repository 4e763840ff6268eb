//! What dropping type tags is worth, all else being equal.

use crate::engines;
use crate::report::{Results, Targets};
use crate::twins::{self, INTERPRETED, STAGED};
use crate::workloads;

/// The workloads that build no data and no closures.
const ARITHMETIC: [&str; 4] = ["fib", "Collatz", "Mandelbrot", "formula"];

pub fn run() {
    let twins = twins::engines();
    let races: Vec<_> = workloads::ALL
        .iter()
        .map(|it| engines::race(it, &twins))
        .collect();
    let arithmetic: Results = races
        .iter()
        .filter(|it| ARITHMETIC.contains(&it.0))
        .cloned()
        .collect();
    let all: Results = races.into_iter().collect();
    all.print_times();
    all.print_speedups(&[INTERPRETED, STAGED]);
    let gain = |(tagless, tagged)| arithmetic.mean_speedup(tagless, tagged);
    Targets::default()
        .at_least(
            "tagless against tagged on arithmetic, interpreted",
            gain(INTERPRETED),
            1.5,
        )
        .at_least(
            "tagless against tagged on arithmetic, staged",
            gain(STAGED),
            1.5,
        )
        .print();
}
