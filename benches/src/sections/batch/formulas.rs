//! Formulas of two floats, on a million rows.

use super::on_threads;
use crate::engines::{self, EVALUATOR, JIT, compile, load};
use crate::race::{Race, Times};
use crate::report::{Results, Targets};
use std::cell::RefCell;
use std::hint::black_box;
use welltyped::prelude::*;

const ROWS: usize = 1_000_000;
const BATCH: &str = "batch";
const TWO_THREADS: &str = "batch, two threads";
const RUST_LOOP: &str = "Rust loop for this CPU";
const RUST_CALLS: &str = "Rust calls";

type Fill<'f> = Box<dyn Fn(&mut [f64]) + 'f>;

struct Formula {
    name: &'static str,
    text: &'static str,
    one_row: fn(f64, f64) -> f64,
    all_rows: fn(&[f64], &[f64], &mut [f64]),
}

/// Each formula is written once, as both Rust and our text.
macro_rules! formulas {
    (|$x:ident, $y:ident| $($name:literal $body:block)*) => {
        [$({
            #[inline(always)]
            fn one_row($x: f64, $y: f64) -> f64 $body
            Formula {
                name: $name,
                text: stringify!($body),
                one_row,
                all_rows: |xs, ys, results| native_loop(one_row, xs, ys, results),
            }
        }),*]
    };
}

const FORMULAS: [Formula; 5] = formulas! { |x, y|
    "line" { x * 1.5 + y * 0.25 - 3.0 }
    "formula" {
        (x * x + y * y).sqrt() * 0.5 + if x > y { (x - y) / (1.0 + x) } else { y * 0.25 - 3.0 }
    }
    "tariff" {
        let net = (x * y - 2.0).max(0.0);
        let rate = if net < 10.0 { 0.1 } else if net < 40.0 && y > 3.0 { 0.2 } else { 0.45 };
        net * rate + (x - 5.0).abs().min(2.0)
    }
    "rational" {
        let above = ((((0.3 * x - 1.7) * x + 2.9) * x - 0.4) * x + 5.1) * x - 2.2;
        let below = ((((0.7 * y + 0.2) * y + 1.3) * y + 3.4) * y + 0.6) * y + 1.0;
        above / below
    }
    "orbit" {
        let (a, b) = (x * 0.1 - 0.6, y * 0.1 - 0.4);
        let (u, v) = (a * a - b * b + a, 2.0 * a * b + b);
        let (u, v) = (u * u - v * v + a, 2.0 * u * v + b);
        let (u, v) = (u * u - v * v + a, 2.0 * u * v + b);
        let (u, v) = (u * u - v * v + a, 2.0 * u * v + b);
        let (u, v) = (u * u - v * v + a, 2.0 * u * v + b);
        let (u, v) = (u * u - v * v + a, 2.0 * u * v + b);
        (u * u + v * v).sqrt()
    }
};

/// Its time goes on arithmetic, and not on memory, which threads share.
const HEAVY: &str = "(x.sin() * y.cos() + (x * y).sqrt()).exp().ln() + x.atan2(y)";

/// The loop with `formula` inlined, compiled for the widest vectors that this processor has.
#[allow(unsafe_code)]
fn native_loop(formula: impl Fn(f64, f64) -> f64, xs: &[f64], ys: &[f64], results: &mut [f64]) {
    #[cfg(target_arch = "x86_64")]
    {
        macro_rules! attempt {
            ($($feature:tt),*) => {
                if $(is_x86_feature_detected!($feature))&&* {
                    $(#[target_feature(enable = $feature)])*
                    fn run(it: impl Fn(f64, f64) -> f64, xs: &[f64], ys: &[f64], results: &mut [f64]) {
                        call_each(it, xs, ys, results);
                    }
                    // SAFETY: the processor has the features.
                    return unsafe { run(formula, xs, ys, results) };
                }
            };
        }
        attempt!("avx512f", "avx512dq", "avx512bw", "avx512vl");
        attempt!("avx2", "fma");
    }
    call_each(formula, xs, ys, results);
}

fn column(seed: u64) -> Vec<f64> {
    let next = |it: &u64| Some(it.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    let states = std::iter::successors(Some(seed), next).skip(1).take(ROWS);
    states
        .map(|it| (it >> 40) as f64 / f64::from(1 << 24) * 10.0)
        .collect()
}

#[inline(always)]
fn call_each(call: impl Fn(f64, f64) -> f64, xs: &[f64], ys: &[f64], results: &mut [f64]) {
    for ((result, x), y) in results.iter_mut().zip(xs).zip(ys) {
        *result = call(*x, *y);
    }
}

/// Comparing a million answers would take as long as finding them, so that is done first.
fn race(entrants: Vec<(String, Fill<'_>)>) -> Times {
    let answers = entrants.iter().map(|(name, fill)| {
        let mut results = vec![f64::NAN; ROWS];
        fill(&mut results);
        (
            name,
            results.into_iter().map(f64::to_bits).collect::<Vec<_>>(),
        )
    });
    answers.reduce(|agreed, (name, answer)| {
        assert!(answer == agreed.1, "{name} disagrees");
        agreed
    });
    let results = &RefCell::new(vec![0.0; ROWS]);
    let mut race = Race::default();
    for (name, fill) in entrants {
        race = race.entrant(name, move || fill(black_box(&mut results.borrow_mut())));
    }
    race.run()
}

pub fn run(targets: Targets) -> Targets {
    let (xs, ys) = (&column(1)[..], &column(2)[..]);
    let term = |text| load::<HList![f64, f64], f64>(&["x", "y"], text);
    let batch = |text| compile(&term(text), Closures.into());
    let compare = |formula: &Formula| {
        let (all_rows, one_row) = (formula.all_rows, black_box(formula.one_row));
        let program = batch(formula.text);
        let in_batch = move |out: &mut [f64]| {
            let batch = program.batch(hlist![xs, ys]);
            batch.run_into(out).expect("floats do not fault");
        };
        let mut entrants: Vec<(String, Fill<'_>)> = vec![
            (RUST_LOOP.into(), Box::new(move |out| all_rows(xs, ys, out))),
            (BATCH.into(), Box::new(in_batch)),
            (
                RUST_CALLS.into(),
                Box::new(move |out| call_each(one_row, xs, ys, out)),
            ),
        ];
        for (name, backend) in engines::backends()
            .into_iter()
            .filter(|it| it.0 != EVALUATOR)
        {
            let program = compile(&term(formula.text), backend);
            let call = move |x, y| program.call(hlist![x, y]).expect("floats do not fault");
            let fill = move |out: &mut [f64]| call_each(&call, xs, ys, out);
            entrants.push((format!("{name} calls"), Box::new(fill)));
        }
        (formula.name, race(entrants))
    };
    let results: Results = FORMULAS.iter().map(compare).collect();
    let jit_calls = &format!("{JIT} calls");
    results.print_times();
    results.print_speedups(&[(BATCH, jit_calls), (BATCH, RUST_CALLS), (RUST_LOOP, BATCH)]);

    let heavy = batch(HEAVY);
    let times = on_threads(2, || {
        let batch = || heavy.batch(hlist![xs, ys]);
        let entrants =
            [(BATCH, batch()), (TWO_THREADS, batch().parallel())].map(|(name, batch)| {
                let fill = move |out: &mut [f64]| batch.run_into(out).expect("floats do not fault");
                (name.into(), Box::new(fill) as Fill<'_>)
            });
        race(entrants.into())
    });
    let scaling = times.speedup(TWO_THREADS, BATCH);
    Results::from_iter([("a heavy formula", times)]).print_times();

    let against_calls = results.least_speedup(BATCH, jit_calls);
    let against_loop = results.least_speedup(BATCH, RUST_LOOP).recip();
    targets
        .at_least(
            "a batch against the JIT's calls, at worst",
            against_calls,
            2.0,
        )
        .at_most(
            "a batch's time over the Rust loop's, at worst",
            against_loop,
            1.5,
        )
        .at_least("two threads against one", scaling, 1.7)
}
