//! Batches that are shared among threads.

use std::collections::HashSet;
use std::sync::{Arc, Condvar, Mutex};
use std::thread;
use std::time::Duration;
use welltyped::Backend;
use welltyped::prelude::*;
use welltyped_tests::backends::{program, program_with};

fn on_four_threads(work: impl FnOnce() + Send) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build();
    pool.unwrap().install(work);
}

fn results_and_the_first_fault_are_the_same(backend: Backend) {
    let by_calls = "fn f(n: i64) -> i64 { if n < 0 { f(-n) } else { 99999 / n } } f(n)";
    for (text, rows) in [("99999 / n", 20_000), (by_calls, 1000)] {
        let program: Program<HList![i64], i64> = program(backend, &["n"], text);
        let mut numbers: Vec<i64> = (1..=rows).collect();
        on_four_threads(|| {
            let expected = numbers.iter().map(|it| 99999 / it).collect();
            assert_eq!(
                program.batch(hlist![&numbers]).parallel().run(),
                Ok(expected)
            );

            // Other threads meet a fault at once.
            let row = numbers.len() / 3;
            numbers[row..].fill(0);
            let mut results = vec![0; numbers.len()];
            let outcome = program
                .batch(hlist![&numbers])
                .parallel()
                .run_into(&mut results);
            let fault = program.call(hlist![0]).unwrap_err();
            assert_eq!(outcome, Err(BatchError::Fault { row, fault }));
            assert!(
                results[..row]
                    .iter()
                    .zip(&numbers)
                    .all(|(it, n)| *it == 99999 / n)
            );
        });
    }
}

/// No call returns until two threads have made one.
fn pure_functions_run_on_several_threads(backend: Backend) {
    let threads = Arc::new((Mutex::new(HashSet::new()), Condvar::new()));
    let meet = host::function("meet").pure(move |n: i64| {
        let mut seen = threads.0.lock().unwrap();
        seen.insert(thread::current().id());
        threads.1.notify_all();
        let waiting = threads
            .1
            .wait_timeout_while(seen, Duration::from_secs(60), |it| it.len() < 2);
        assert!(!waiting.unwrap().1.timed_out(), "no other thread came");
        n.to_string()
    });
    let text = "fn f(n: i64) -> String { if n > 0 { f(n - 1) } else { meet(n) } } f(n)";
    let program: Program<HList![i64], String> =
        program_with(backend, Library::new().with_fn(meet), &["n"], text);
    on_four_threads(|| {
        let results = program.batch(hlist![&[2; 64]]).parallel().run();
        assert_eq!(results, Ok(vec!["0".to_owned(); 64]));
    });
}

fn effects_keep_their_order(backend: Backend) {
    let (numbers, count) = ((0..2000).collect::<Vec<i64>>(), Ref::new(0_i64));
    let counter = count.clone();
    let next =
        host::function("next").effectful(move || counter.get().inspect(|it| counter.set(it + 1)));
    let library = Library::new()
        .with_fn(next)
        .with_const("shared", count.clone());
    for text in [
        "fn f(n: i64) -> i64 { if n > 0 { f(0) } else { next() } } f(n)",
        "let old = shared.get(); shared.set(old + 1); old",
    ] {
        let program: Program<HList![i64], i64> =
            program_with(backend, library.clone(), &["n"], text);
        count.set(0);
        let batch = program.batch(hlist![&numbers]).parallel();
        on_four_threads(|| assert_eq!(batch.run().as_ref(), Ok(&numbers), "{text}"));
    }
    let through_argument: Program<HList![i64, Ref<i64>], i64> = program(
        backend,
        &["n", "cell"],
        "let old = cell.get(); cell.set(n + 1); old",
    );
    let batch = through_argument
        .batch(hlist![&numbers, Repeated(Ref::new(0))])
        .parallel();
    on_four_threads(|| assert_eq!(batch.run().as_ref(), Ok(&numbers)));
}

welltyped_tests::on_each_backend!(
    results_and_the_first_fault_are_the_same,
    pure_functions_run_on_several_threads,
    effects_keep_their_order,
);
