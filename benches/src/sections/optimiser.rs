//! What the optimiser costs, on terms of several shapes and sizes, and what it gains.

use crate::engines::{self, CLOSURES, Engine, backends, compile, load};
use crate::race::Race;
use crate::report::{Targets, print_table, ratio, time};
use crate::workloads;
use std::hint::black_box;
use welltyped::build::{cond, let_, lit};
use welltyped::typenum::U0;
use welltyped::{HList, Limits, Term, hlist, pat};

type Formula = Term<HList![f64], f64>;

/// Each makes a term of about as many nodes as it is given.
const SHAPES: [(&str, u64, fn(u64) -> Formula); 5] = [
    ("a balanced formula", 100_000, |nodes| {
        balanced(0, nodes / 6)
    }),
    ("a chain", 100_000, |nodes| {
        (0..nodes / 2).fold(x(), |sum, it| sum + it as f64)
    }),
    ("nested `let`s", 160_000, |nodes| {
        let bind =
            |body: Formula, it| let_(pat::bind("y"), x() * x() + it as f64, body.weaken() * y());
        (0..nodes / 8).fold(x(), bind)
    }),
    ("a union of circles", 22_000, |nodes| circles(nodes / 22)),
    ("calls to small functions", 100_000, |nodes| {
        calls(nodes / 14)
    }),
];

/// What "about ten times" allows for: the larger term fits no cache.
const MOST_GROWTH: f64 = 15.0;

fn x() -> Formula {
    Term::var::<U0>()
}

fn y() -> Term<HList![f64, f64], f64> {
    Term::var::<U0>()
}

fn balanced(first: u64, leaves: u64) -> Formula {
    match leaves {
        1 => x() * (lit(first as f64) + 0.5),
        _ => balanced(first, leaves / 2) + balanced(first + leaves / 2, leaves - leaves / 2),
    }
}

fn circles(count: u64) -> Formula {
    let circle = |it: u64| {
        let square = |offset: u64| (x() - offset as f64) * (x() - offset as f64);
        (square(it) + square(it % 30)).less_equal(lit(3.0) * 3.0)
    };
    let union = (1..count).fold(circle(0), |union, it| union.or(circle(it)));
    cond(union, lit(1.0), lit(0.0))
}

fn calls(count: u64) -> Formula {
    let step = |it| format!("let x = apply(|v| v * {it}.5, halve(x)) + x;\n");
    let text = format!(
        "fn apply(f: fn(f64) -> f64, v: f64) -> f64 {{ f(v) }} fn halve(v: f64) -> f64 {{ v / 2.0 }} {}x",
        (0..count).map(step).collect::<String>()
    );
    load(&["x"], &text)
}

/// The best time to optimise each term, which must keep its value.
fn times<const N: usize>(terms: &[Formula; N]) -> [f64; N] {
    let mut race = Race::default();
    for (index, term) in terms.iter().enumerate() {
        let value = |term: &Formula| term.eval(hlist![0.25]).map(f64::to_bits);
        assert_eq!(value(&term.optimise()), value(term));
        race = race.entrant(index.to_string(), move || drop(black_box(term.optimise())));
    }
    let times = race.run();
    std::array::from_fn(|index| times.of(&index.to_string()))
}

fn cost() -> Targets {
    let (mut rows, mut targets) = (Vec::new(), Targets::default());
    for (shape, nodes, make) in SHAPES {
        let terms = [100, nodes, 10 * nodes].map(make);
        let [small, middle, large] = times(&terms);
        let cells = terms.iter().zip([small, middle, large]);
        let cells = cells.flat_map(|(term, it)| [term.size().to_string(), time(it)]);
        rows.push([shape.to_owned()].into_iter().chain(cells).collect());
        targets = targets
            .within(&format!("{shape}, 100 nodes"), small, 200e-6)
            .within(&format!("{nodes} nodes"), middle, 1.0)
            .at_most("time for ten times as many", large / middle, MOST_GROWTH);
    }
    print_table(
        &["", "nodes", "time", "nodes", "time", "nodes", "time"],
        &rows,
    );
    targets
}

fn sharing() {
    let mut rows = Vec::new();
    for (name, backend) in backends().into_iter().filter(|it| it.0 == CLOSURES) {
        for doublings in [40, 400] {
            let term = (0..doublings).fold(x(), |it, _| it.clone() + it);
            let run = |backend| compile(&term, backend).call(hlist![1.0]);
            assert_eq!(run(backend), Ok(2_f64.powi(doublings)));
            let race = Race::default().entrant("on", || run(backend));
            let times = race.entrant("off", || run(backend.unoptimised())).run();
            let what = format!("{doublings} doublings, compiled and run, {name}");
            rows.push(vec![what, time(times.of("on")), time(times.of("off"))]);
        }
    }
    print_table(&["", "optimised", "unoptimised"], &rows);
}

fn gain() {
    let mut rows = Vec::new();
    for (name, backend) in backends().into_iter().filter(|it| it.0 == CLOSURES) {
        let both = [("on", backend), ("off", backend.unoptimised())];
        let both = both.map(|(name, backend)| Engine::ours(name, backend, Limits::default()));
        for workload in workloads::ALL.iter().chain([&workloads::SIEVE]) {
            let (workload, times) = engines::race(workload, &both);
            let (on, off) = (times.of("on"), times.of("off"));
            rows.push(vec![
                format!("{workload}, {name}"),
                time(on),
                time(off),
                ratio(off / on),
            ]);
        }
    }
    print_table(&["", "optimised", "unoptimised", "gain"], &rows);
}

pub fn run() {
    let targets = cost();
    sharing();
    gain();
    targets.print();
}
