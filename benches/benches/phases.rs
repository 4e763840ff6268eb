//! Parsing, compiling and running each workload, timed apart, with criterion's statistics.
//!
//! `cargo bench -p welltyped-benches -- run/fib` picks some of them.

use criterion::Criterion;
use std::time::Duration;
use welltyped::{Environment, Term};
use welltyped_benches::workloads::{self, Driver, Workload};
use welltyped_benches::{engines, twins};

fn prepare<G: Environment, T>(
    criterion: &mut Criterion,
    workload: &Workload,
    load: fn(&Workload) -> Term<G, T>,
) {
    criterion.bench_function(&format!("parse/{}", workload.name), |it| {
        it.iter(|| load(workload))
    });
    let term = load(workload);
    for (name, backend) in engines::backends() {
        criterion.bench_function(&format!("compile/{}/{name}", workload.name), |it| {
            it.iter(|| engines::compile(&term, backend))
        });
    }
}

fn run(criterion: &mut Criterion, workload: &Workload) {
    let mut group = criterion.benchmark_group(format!("run/{}", workload.name));
    group.sampling_mode(criterion::SamplingMode::Flat);
    for engine in engines::all().into_iter().chain(twins::engines()) {
        if let Some(mut runner) = (engine.prepare)(workload) {
            group.bench_function(&engine.name, |it| it.iter(&mut runner));
        }
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for workload in workloads::ALL {
        match workload.driver {
            Driver::Once(..) => prepare(&mut criterion, workload, engines::load_once),
            Driver::Grid(_) => prepare(&mut criterion, workload, engines::load_grid),
        }
        run(&mut criterion, workload);
    }
    criterion.final_summary();
}
