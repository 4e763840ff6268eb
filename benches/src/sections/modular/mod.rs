//! What composing a language from fragments costs, and what bridging it to a term gains.

mod by_hand;
mod programs;

use crate::engines::{self, CLOSURES};
use crate::race::{Race, Times};
use crate::report::{Results, Targets};
use std::hint::black_box;
use welltyped::modular::stock::{Basic, Eval, Value};
use welltyped::modular::{Env, Tree, Values};
use welltyped::{HList, hlist};

const BY_HAND: &str = "one enum, by hand";
const COMPOSED: &str = "composed";

fn bridged(backend: &str) -> String {
    format!("bridged to {backend}")
}

fn race(program: &Tree<Basic>, n: i64) -> Times {
    let expr = by_hand::translate(program);
    let race = Race::default()
        .entrant(BY_HAND, || {
            let env = Env::default().bind("n", by_hand::Value::Int(black_box(n)));
            match by_hand::eval(&expr, &env, 0) {
                Ok(by_hand::Value::Int(answer)) => answer,
                _ => panic!("every workload gives an integer"),
            }
        })
        .entrant(COMPOSED, || {
            let mut eval = Eval::<Value<Basic>>::new();
            eval.env = eval.env.bind("n", black_box(n).into());
            let answer = program.fold(&mut eval).and_then(Values::expect);
            answer.expect("every workload gives an integer")
        });
    let term = program.to_term::<HList![i64], i64>(&["n"]);
    let term = term.expect("every workload is well typed");
    let backends = engines::backends().into_iter();
    let race = backends.fold(race, |race, (name, backend)| {
        let compiled = engines::compile(&term, backend);
        race.entrant(bridged(name), move || {
            let answer = compiled.call(hlist![black_box(n)]);
            answer.expect("no workload faults")
        })
    });
    race.run()
}

pub fn run() {
    let results = Results::from_iter([
        ("fib", race(&programs::fibonacci(), 24)),
        ("formula", race(&programs::formula(), 2000)),
        ("counter", race(&programs::counter(), 23)),
    ]);
    let compiled = &bridged(CLOSURES);
    results.print_times();
    results.print_speedups(&[
        (COMPOSED, BY_HAND),
        (compiled, BY_HAND),
        (compiled, COMPOSED),
    ]);
    let cost = results.least_speedup(COMPOSED, BY_HAND).recip();
    let gain = |other| results.least_speedup(compiled, other);
    Targets::default()
        .at_most("composed time over hand-written time, at worst", cost, 1.3)
        .at_least(
            "compiled against the faster of those, at worst",
            gain(BY_HAND).min(gain(COMPOSED)),
            1.0,
        )
        .print();
}
