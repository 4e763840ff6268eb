//! Terms that are deep, long, or tempt the inliner.

use crate::examples::{load, on_one_line};
use welltyped::build::*;
use welltyped::prelude::*;
use welltyped::typenum::U0;

type Open<T> = Term<HList![i64], T>;

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(512 << 10);
    thread.spawn(test).unwrap().join().unwrap();
}

#[test]
fn deep_terms_need_no_stack() {
    on_small_stack(|| {
        let x: Open<i64> = Term::var::<U0>();
        let wrappers: [&dyn Fn(Open<i64>, i64) -> Open<i64>; 4] = [
            &|inner, n| inner ^ n,
            &|inner, n| cond(x.clone().equal(n), lit(-n), inner),
            &|inner, n| {
                let_(
                    pat::bind("n"),
                    x.clone() + n,
                    inner.weaken() ^ Term::var::<U0>(),
                )
            },
            &|inner, n| {
                call(
                    lambda((pat::bind("x"),), inner).anywhere(),
                    (x.clone() ^ n,),
                )
            },
        ];
        for wrap in wrappers {
            let term = (1..5_000).fold(x.clone(), wrap);
            let optimised = term.optimise();
            assert!(optimised.size() <= term.size());
            assert_eq!(optimised.eval(hlist![77]), term.eval(hlist![77]));
        }
    });
}

#[test]
fn a_chain_of_functions_used_once_is_inlined_whole() {
    let item = |n: usize| format!("fn f{}(v: f64) -> f64 {{ f{n}(v).sin() }} ", n + 1);
    let items: String = (0..1_000).map(item).collect();
    let term = load(&format!("fn f0(v: f64) -> f64 {{ v }} {items} f1000(x)"));
    assert_eq!(term.optimise().open(|it| it.size()), 1_001);
}

#[test]
fn inlining_that_doubles_stops_at_the_bound() {
    let function = |n: usize| format!("let f{} = |v: i64| f{n}(f{n}(v));", n + 1);
    let functions: String = (0..60).map(function).collect();
    let term = load(&format!("let f0 = |v: i64| log(v); {functions} f60(a)"));
    let (before, after) = (
        term.open(|it| it.size()),
        term.optimise().open(|it| it.size()),
    );
    assert!(after <= 4 * before + 256, "{before} became {after}");
    assert!(term.partial_eval_with(10_000).open(|it| it.size()) < 20_000);
}

#[test]
fn closures_that_double_stop_at_the_bound() {
    let twice = "let again = |f: fn(i64) -> i64| |v: i64| f(f(v));";
    let nested = format!("{}|v| log(v){}", "again(".repeat(50), ")".repeat(50));
    let optimised = load(&format!("{twice} {nested}(a)")).optimise();
    assert!(on_one_line(&optimised).len() < 10_000);
}
