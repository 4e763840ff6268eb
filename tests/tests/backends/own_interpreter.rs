//! Interpreters that users write: the example against the case suite, and ones that misbehave.

#[allow(dead_code)]
#[path = "../../../crates/welltyped/examples/own_interpreter.rs"]
mod example;

use example::Counter;
use std::sync::{Arc, Mutex};
use welltyped::interpret::{Env, Exit, Interpreter, Outcome};
use welltyped::prelude::*;
use welltyped::{Diagnostic, Loader, Node};
use welltyped_tests::backends::{self, on_small_stack};
use welltyped_tests::cases::{self, Case};

fn run<T: Type>(by: impl Interpreter, term: &Term<HNil, T>, limits: Limits) -> Result<T, Fault> {
    Arc::new(by).run(term, hlist![], &limits)?.to_rust()
}

fn run_case(case: &Case) -> Result<String, Diagnostic> {
    let loader = Loader::new()
        .limits(case.limits.clone())
        .strict(case.strict);
    // One `match` for all nodes has a large frame in a debug build, and the stack counts as memory.
    let limits = case.limits.clone().memory(2 << 30);
    loader.load_any(&case.source)?.open(|term| {
        let value = Arc::new(Counter::default()).run(term, hlist![], &limits)?;
        Ok(format!("{:?}", value.with_rep(term.rep())))
    })
}

#[test]
fn the_example_passes_the_case_suite() {
    on_small_stack(|| {
        for case in cases::all() {
            let outcome = run_case(&case);
            assert!(case.accepts(&outcome), "{}: {outcome:?}", case.name);
        }
    });
}

#[test]
fn the_example_counts_each_operation() {
    let term = term! { [] =>
        let double = |n: i64| n * 2;
        let mut total = 0;
        for i in 0..3 { total += double(i) }
        total
    };
    let counter = Arc::new(Counter::default());
    let value = counter.run(&term, hlist![], &Limits::default()).unwrap();
    assert_eq!(value.get(), 6);
    let counts = format!("{:?}", counter.0.lock().unwrap());
    assert_eq!(counts, r#"{"*": 3, "assign": 3, "call": 3}"#);
}

#[test]
fn its_functions_run_on_every_back_end_and_stay_its_own() {
    for (name, backend) in backends::both_ways() {
        let counter = Arc::new(Counter::default());
        let square = term! { [] => |n: i64| n * n };
        let square = counter.run(&square, hlist![], &Limits::default()).unwrap();
        let twice = term! { [f: Fun<(i64,), i64>] => f(f(3)) };
        let twice = twice.compile(backend).unwrap();
        assert_eq!(twice.call(hlist![&square]), Ok(81), "{name}");
        assert_eq!(counter.0.lock().unwrap()["*"], 2, "{name}");
    }
}

#[test]
fn the_limits_hold() {
    let kind = |term, limits| run(Counter::default(), term, limits).map_err(|it| it.kind());
    let shallow = || Limits::default().depth(100);
    let spin = term! { [] => while true {} 0 };
    assert_eq!(kind(&spin, shallow().fuel(1000)), Err(FaultKind::Fuel));
    let nested = term! { [] =>
        fn down(n: i64) -> i64 { if n == 0 { 0 } else { 1 + down(n - 1) } }
        down(5000)
    };
    assert_eq!(kind(&nested, shallow()), Err(FaultKind::Depth));
    let in_tail_position = term! { [] =>
        fn down(n: i64) -> i64 { if n == 0 { 7 } else { down(n - 1) } }
        down(5000)
    };
    assert_eq!(kind(&in_tail_position, shallow()), Ok(7));
    let deep = on_small_stack(|| run(Counter::default(), &nested, Limits::default()));
    assert_eq!(deep, Ok(5000));
}

#[test]
fn a_panic_or_an_error_is_a_host_fault() {
    struct Failing(fn() -> Exit);
    impl Interpreter for Failing {
        fn eval<G, T>(&self, _: &Term<G, T>, _: &mut Env<G>) -> Outcome<T> {
            Err(self.0())
        }
    }
    for fail in [|| panic!("no rule"), || Exit::error("no rule")] {
        let fault = run(Failing(fail), &term! { [] => 1 }, Limits::default()).unwrap_err();
        assert_eq!(fault.kind(), FaultKind::Host);
        assert!(fault.to_string().contains("no rule"), "{fault}");
    }
}

/// The arguments of a tail call have its own function's types, so no other function may get them.
#[test]
fn a_tail_call_that_is_kept_for_another_function_is_a_fault() {
    /// Swallows a tail call that gives a `bool`, and hands it back at the next string.
    #[derive(Default)]
    struct Hoarder(Counter, Mutex<Option<Exit>>);
    impl Interpreter for Hoarder {
        fn eval<G, T>(&self, term: &Term<G, T>, env: &mut Env<G>) -> Outcome<T> {
            if term.rep().is::<String>().is_some()
                && let Some(kept) = self.1.lock().unwrap().take()
            {
                return Err(kept);
            }
            let is_call = term.open(|node| matches!(node, Node::Call(..)));
            match (self.0.eval(term, env), term.rep().is::<bool>()) {
                (Err(exit), Some(is)) if is_call && exit.fault().is_none() => {
                    *self.1.lock().unwrap() = Some(exit);
                    Ok(welltyped::Value::new(true).cast(is.flip()))
                }
                (outcome, _) => outcome,
            }
        }
    }
    let term = term! { [] =>
        fn spin(n: i64) -> bool { spin(n + 1) }
        fn length(items: Vec<String>) -> i64 { items[0].len() }
        let items = vec!["a"];
        spin(1);
        length(items)
    };
    let fault = run(Hoarder::default(), &term, Limits::default()).unwrap_err();
    assert_eq!(fault.kind(), FaultKind::Host, "{fault}");
}
