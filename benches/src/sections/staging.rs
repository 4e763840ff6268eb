//! Programs against their staged twins, and the time that generating code takes.

#[path = "../../../crates/welltyped/examples/staged_regex/regex.rs"]
mod regex;

use crate::engines::{self, compile, load};
use crate::race::Race;
use crate::report::{Targets, print_table, ratio, time};
use welltyped::{Backend, Code, Evaluator, Fun, HList, HNil, Program, Term, Type, hlist};

const CALLS: i64 = 20_000;

/// Each makes a function of the vector `known`, first as it is and then staged.
const NUMERIC: [(&str, &str, &str); 3] = [
    (
        "power, 32",
        "fn power(n: i64, x: f64) -> f64 { let mut p = 1.0; for _ in 0..n { p = x * p; } p }
         |v: Vec<f64>| power(known.len(), v[0])",
        "fn power<G>(n: i64, x: Code<G, f64>) -> Code<G, f64> {
             let mut p = quote { 1.0 }; for _ in 0..n { p = quote { ~x * ~p }; } p
         }
         run(quote { |v: Vec<f64>| { let x = v[0]; ~power(known.len(), quote { x }) } })",
    ),
    (
        "polynomial, 32 terms",
        "|v: Vec<f64>| { let x = v[0]; let mut sum = 0.0; for c in known { sum = sum * x + c; } sum }",
        "run(quote { |v: Vec<f64>| { let x = v[0]; ~{
             let mut sum = quote { 0.0 }; for c in known { sum = quote { ~sum * x + c }; } sum
         } } })",
    ),
    (
        "inner product, 32 terms",
        "|v: Vec<f64>| { let mut sum = 0.0; for i in 0..known.len() { sum += known[i] * v[i]; } sum }",
        "run(quote { |v: Vec<f64>| ~{
             let mut sum = quote { 0.0 };
             for i in 0..known.len() { sum = quote { ~sum + ~lift(known[i]) * v[i] }; }
             sum
         } })",
    ),
];

const PATTERN: &str = r"[a-z]+(\.[a-z]+)*@[a-z]+\.(com|org)";
const TEXT: &str = "first.middle.last@example.org";

/// The seconds that a call takes unstaged and staged, and that generating and compiling take.
fn measure<K: Type, A: Type, R: Type + PartialEq + std::fmt::Debug>(
    makers: [Term<HList![K], Fun<(A,), R>>; 2],
    (known, argument): (K, A),
    backend: Backend,
) -> [f64; 3] {
    let names = ["f", "argument", "calls"];
    let driver = "let mut last = f(argument); for _ in 1..calls { last = f(argument); } last";
    let driver: Program<HList![Fun<(A,), R>, A, i64], R> = compile(&load(&names, driver), backend);
    let makers = makers.map(|maker| compile(&maker, backend));
    let make = |which: usize| {
        makers[which]
            .call(hlist![known.clone()])
            .expect("no generator faults")
    };
    let calling = |f: Fun<(A,), R>| {
        let (driver, argument) = (&driver, &argument);
        move || {
            driver
                .call(hlist![f.clone(), argument.clone(), CALLS])
                .expect("no program faults")
        }
    };
    let calls = Race::default()
        .entrant("unstaged", calling(make(0)))
        .entrant("staged", calling(make(1)))
        .run();
    let preparing = Race::default().entrant("preparing", || drop(make(1))).run();
    [
        calls.of("unstaged") / CALLS as f64,
        calls.of("staged") / CALLS as f64,
        preparing.of("preparing"),
    ]
}

/// The seconds that it takes to generate and link code under so many binders.
fn generating(binders: i64) -> f64 {
    let generator = "fn nest<G>(n: i64, sum: Code<G, i64>) -> Code<G, i64> {
            if n == 0 { sum } else { quote { let x = n; ~nest(n - 1, quote { ~sum + x }) } }
        }
        nest(n, quote { 0 })";
    let generator: Program<HList![i64], Code<HNil, i64>> =
        compile(&load(&["n"], generator), Evaluator.into());
    let size = || {
        generator
            .call(hlist![binders])
            .and_then(|code| code.term())
            .map(|term| term.size())
    };
    Race::default()
        .entrant("generating", size)
        .run()
        .of("generating")
}

pub fn run() {
    let (mut rows, mut targets) = (Vec::new(), Targets::default());
    let mut row = |name: String, [unstaged, staged, preparing]: [f64; 3]| {
        let pays_after = match unstaged > staged {
            true => format!("{:.0}", (preparing / (unstaged - staged)).ceil()),
            false => "never".into(),
        };
        rows.push(vec![
            name,
            time(unstaged),
            time(staged),
            ratio(unstaged / staged),
            time(preparing),
            pays_after,
        ]);
        unstaged / staged
    };
    let numbers = |scale: f64| {
        (1..=32)
            .map(|it| scale + f64::from(it) / 64.0)
            .collect::<Vec<_>>()
    };
    for (engine, backend) in engines::backends() {
        for (name, unstaged, staged) in NUMERIC {
            let makers = [unstaged, staged].map(|text| load(&["known"], text));
            row(
                format!("{name}: {engine}"),
                measure::<_, _, f64>(makers, (numbers(2.0), numbers(0.5)), backend),
            );
        }
        let makers = [regex::INTERPRETER, regex::STAGED]
            .map(|text| regex::load(text).expect("the example loads"));
        let inputs = (
            regex::parse(PATTERN).expect("the pattern is one"),
            regex::bytes(TEXT),
        );
        let gain = row(
            format!("regular expression: {engine}"),
            measure(makers, inputs, backend),
        );
        targets = targets.at_least(
            &format!("{engine}: staged matcher against its interpreter"),
            gain,
            5.0,
        );
    }
    print_table(
        &[
            "",
            "a call",
            "staged",
            "gain",
            "generating and compiling",
            "calls to pay for it",
        ],
        &rows,
    );

    let times = [1_000, 10_000, 100_000].map(generating);
    print_table(
        &["nested binders", "1,000", "10,000", "100,000"],
        &[[vec!["generating".into()], times.map(time).into()].concat()],
    );
    targets
        .at_most(
            "generating under 10,000 binders against 1,000",
            times[1] / times[0],
            20.0,
        )
        .print();
}
