//! The evaluator and the closure compiler, with no optimiser, against interpreters that tag values.

use crate::engines::{self, CLOSURES, Engine, load_grid, load_once};
use crate::report::{Results, Targets};
use crate::twins::{self, INTERPRETED, PLAIN, STAGED};
use crate::workloads::{self, Driver, grid, once};
use welltyped::{Backend, Closures, Limits, hlist};

const EVAL: &str = "Term::eval";

fn term_eval() -> Engine {
    Engine::new(EVAL, |workload| {
        Some(match workload.driver {
            Driver::Once(n, _) => {
                let term = load_once(workload);
                once(n, move |n| {
                    term.eval(hlist![n]).expect("no workload faults")
                })
            }
            Driver::Grid(_) => {
                let term = load_grid(workload);
                grid(move |x, y| term.eval(hlist![x, y]).expect("no workload faults"))
            }
        })
    })
}

pub fn run() {
    let closures = Backend::from(Closures).unoptimised();
    let mut entrants = vec![
        term_eval(),
        Engine::ours(CLOSURES, closures, Limits::default()),
    ];
    entrants.extend(twins::engines());
    let races = workloads::ALL.iter().map(|it| engines::race(it, &entrants));
    let all: Results = races.collect();
    all.print_times();
    let tuned = INTERPRETED.1;
    all.print_speedups(&[
        (EVAL, PLAIN),
        (EVAL, tuned),
        (CLOSURES, STAGED.1),
        INTERPRETED,
        STAGED,
    ]);
    Targets::default()
        .at_least(
            "`Term::eval` against the plain enum",
            all.mean_speedup(EVAL, PLAIN),
            2.0,
        )
        .at_least("the same, at worst", all.least_speedup(EVAL, PLAIN), 1.0)
        .at_least(
            "`Term::eval` against the tuned twin",
            all.mean_speedup(EVAL, tuned),
            1.2,
        )
        .print();
}
