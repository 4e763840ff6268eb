//! Limits and cancellation.

use welltyped::Backend;
use welltyped::prelude::*;
use welltyped_tests::backends::{program, program_with};

fn stopped_at<T: std::fmt::Debug>(outcome: Result<T, BatchError>) -> (usize, FaultKind) {
    match outcome {
        Err(BatchError::Fault { row, fault }) => (row, fault.kind()),
        other => panic!("{other:?}"),
    }
}

fn each_row_gets_the_limits_afresh(backend: Backend) {
    let text = "let mut sum = 0; for i in 0..n { sum += i; } sum";
    let sum: Program<HList![i64], i64> = program(backend, &["n"], text);
    let sum = sum.with_limits(Limits::default().fuel(500));
    let mut counts = [100; 50];
    assert_eq!(sum.batch(hlist![&counts]).run(), Ok(vec![4950; 50]));
    counts[40] = 10_000;
    assert_eq!(
        stopped_at(sum.batch(hlist![&counts]).run()),
        (40, FaultKind::Fuel)
    );
}

fn cancelling_stops_even_a_formula(backend: Backend) {
    let cancel = Cancel::default();
    let double: Program<HList![f64], f64> = program(backend, &["x"], "x * 2.0");
    let double = double.with_limits(Limits::default().cancelled_by(&cancel));
    let batch = double.batch(hlist![&[1.0, 2.0]]);
    cancel.cancel();
    assert_eq!(stopped_at(batch.run()), (0, FaultKind::Cancelled));
    cancel.reset();
    assert_eq!(batch.run(), Ok(vec![2.0, 4.0]));
}

fn cancelling_takes_effect_in_the_middle(backend: Backend) {
    let cancel = Cancel::default();
    let flag = cancel.clone();
    let stop = host::function("stop").effectful(move || flag.cancel());
    let text = "if n == 10 { stop(); } n";
    let program: Program<HList![i64], i64> =
        program_with(backend, Library::new().with_fn(stop), &["n"], text);
    let program = program.with_limits(Limits::default().cancelled_by(&cancel));
    let numbers: Vec<i64> = (0..10_000).collect();
    let (row, kind) = stopped_at(program.batch(hlist![&numbers]).run());
    assert_eq!(kind, FaultKind::Cancelled);
    assert!((10..=10 + 4096).contains(&row), "{row}");
}

welltyped_tests::on_each_backend!(
    each_row_gets_the_limits_afresh,
    cancelling_stops_even_a_formula,
    cancelling_takes_effect_in_the_middle,
);
