//! Host functions that fail, panic, and call back in.

use std::error::Error;
use std::num::ParseIntError;
use std::sync::{Arc, OnceLock};
use welltyped::prelude::*;
use welltyped::{Backend, SomePrim};
use welltyped_tests::backends::{on_small_stack, program, program_with};

fn using(backend: Backend, function: impl Into<SomePrim>, text: &str) -> Program<HList![i64], i64> {
    program_with(backend, Library::new().with_fn(function), &["n"], text)
}

fn apply() -> impl Into<SomePrim> {
    host::function("apply").pure(|function: Fun<(i64,), i64>, n: i64| function.call((n,)))
}

fn an_error_keeps_its_cause(backend: Backend) {
    let parse = host::function("parse_int").pure(|text: &str| text.parse::<i64>());
    let text =
        "fn read(text: String) -> i64 {\n    1 + parse_int(text)\n}\nread(vec![\"41\", \"x\"][n])";
    let read = using(backend, parse, text);
    assert_eq!(read.call(hlist![0]), Ok(42));
    let fault = read.call(hlist![1]).unwrap_err();
    assert_eq!(fault.kind(), FaultKind::Host);
    let cause = fault.source().unwrap().downcast_ref::<ParseIntError>();
    assert_eq!(cause, "x".parse::<i64>().err().as_ref());
}

fn a_fault_tells_where_it_happened(backend: Backend) {
    let text = "\
        fn pick(n: i64) -> i64 { match n {
            2 => 10 / (n - 2),
            3 => i64::MAX + n,
            4 => vec![1][n],
            5 => { let mut v = vec![1]; v[n] = 2; v[0] }
            6 => { let mut x = i64::MIN; x -= n; x }
            7 => n.checked_div(0).unwrap(),
            _ => apply(|x|
                x << 64, n),
        } }
        pick(n)";
    let pick = using(backend, apply(), text);
    for line in [2, 3, 4, 5, 6, 7, 9] {
        let fault = pick.call(hlist![line]).unwrap_err();
        assert_eq!(
            fault.location().map(|it| it.line_and_column().0 as i64),
            Some(line),
            "{fault}"
        );
    }
}

fn a_panic_leaves_the_program_usable(backend: Backend) {
    let fragile = host::function("fragile").effectful(|n: i64| {
        // Unlike `panic!`, this prints no backtrace.
        if n == 3 {
            std::panic::resume_unwind(Box::new("three"))
        } else {
            n
        }
    });
    let text = "
        fn sum(i: i64, kept: Vec<i64>) -> i64 { if i == 0 { 0 } else { sum(i - 1, kept) + fragile(i) * kept[0] } }
        sum(n, vec![1])";
    let sum = using(backend, fragile, text).with_limits(Limits::default().depth(20).memory(2_000));
    for _ in 0..50 {
        let fault = sum.call(hlist![9]).unwrap_err();
        assert_eq!(
            (fault.kind(), fault.message()),
            (FaultKind::Host, "`fragile` panicked: three")
        );
        assert_eq!(sum.call(hlist![2]), Ok(3));
    }
}

/// Panics in each of the traits that a program can reach without calling a host function.
#[derive(Type, Clone)]
#[welltyped(opaque(Debug, PartialEq))]
struct Touchy(bool);

impl Touchy {
    fn touch(&self) {
        if self.0 {
            std::panic::resume_unwind(Box::new("touched"));
        }
    }
}

impl PartialEq for Touchy {
    fn eq(&self, _: &Self) -> bool {
        self.touch();
        true
    }
}

impl std::fmt::Debug for Touchy {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.touch();
        f.write_str("calm")
    }
}

impl Drop for Touchy {
    fn drop(&mut self) {
        self.touch();
    }
}

fn a_panic_in_a_host_type_leaves_the_program_usable(backend: Backend) {
    let make = host::function("make").effectful(|n: i64| Touchy(n > 0));
    let fault = Err(FaultKind::Host);
    for (text, touched) in [
        (
            "let it = make(n); if (1, it) == (1, it) { 4 } else { 0 }",
            fault,
        ),
        ("make(n).to_string().len()", fault),
        (
            "let mut all = vec![make(n), make(n)]; all = vec![]; 4",
            Ok(4),
        ),
    ] {
        let program = using(backend, make.clone(), text);
        assert_eq!(
            program.call(hlist![1]).map_err(|it| it.kind()),
            touched,
            "{text}"
        );
        assert_eq!(program.call(hlist![0]), Ok(4));
    }
}

const THROUGH_THE_HOST: &str =
    "fn down(i: i64) -> i64 { if i == 0 { 0 } else { i + apply(down, i - 1) } } down(n)";

fn recursion_can_pass_through_the_host(backend: Backend) {
    let down =
        using(backend, apply(), THROUGH_THE_HOST).with_limits(Limits::default().depth(4_000));
    on_small_stack(|| {
        assert_eq!(down.call(hlist![1_500]), Ok(1_125_750));
        assert_eq!(down.call(hlist![-1]).unwrap_err().kind(), FaultKind::Depth);
    });
}

fn a_callback_spends_its_callers_fuel(backend: Backend) {
    let text = "
        let mut total = 0;
        for _ in 0..n { total += apply(|turns| { let mut x = 0; for i in 0..turns { x ^= i; } x }, 1_001); }
        total";
    let calls = using(backend, apply(), text).with_limits(Limits::default().fuel(5_000));
    assert_eq!(calls.call(hlist![3]), Ok(3_000));
    assert_eq!(calls.call(hlist![30]).unwrap_err().kind(), FaultKind::Fuel);
}

fn cancelling_a_run_stops_those_it_started(backend: Backend) {
    let flags = [(); 2].map(|()| Cancel::default());
    let watching = |index: usize| Limits::default().cancelled_by(&flags[index]);
    let both = flags.clone();
    let cancel =
        host::function("cancel").effectful(move |index: i64| both[index as usize].cancel());
    let mut nested = using(
        backend,
        cancel,
        "cancel(n); let mut i = 0; while i >= 0 { i += 1; } i",
    );
    // From the inside out. Runs that watch no flag, or the same one, lie between the others.
    for limits in [watching(1), watching(1), Limits::default(), watching(0)] {
        let inner = host::function("inner").effectful(move |n: i64| nested.call(hlist![n]));
        nested = using(backend, inner, "inner(n)").with_limits(limits.fuel(1_000_000));
    }
    for index in [0, 1] {
        assert_eq!(
            nested.call(hlist![index]).unwrap_err().kind(),
            FaultKind::Cancelled
        );
        flags.iter().for_each(Cancel::reset);
    }
}

fn the_host_can_recover_from_a_callbacks_fault(backend: Backend) {
    let attempt = host::function("attempt").pure(|it: Fun<(i64,), i64>, n: i64| it.call((n,)).ok());
    let text = "
        let mut total = 0;
        for i in 0..n { total += attempt(|x| 60 / (x % 3), i).unwrap_or(1_000) + i; }
        total";
    assert_eq!(using(backend, attempt, text).call(hlist![6]), Ok(2_195));
}

fn a_host_function_can_call_the_running_program(backend: Backend) {
    let own = Arc::new(OnceLock::<Program<HList![i64], i64>>::new());
    let weak = Arc::downgrade(&own);
    let again = host::function("again")
        .effectful(move |n: i64| weak.upgrade().unwrap().get().unwrap().call(hlist![n]));
    let text = "let kept = (n, n.to_string()); if n == 0 { 1 } else { again(n - 1) * kept.0 * kept.1.len() }";
    let factorial = own.get_or_init(|| using(backend, again, text));
    assert_eq!(factorial.call(hlist![9]), Ok(362_880));
}

fn arguments_are_left_as_they_were(backend: Backend) {
    let text = "let mut v = v; let mut s = s; v[0][0] = 9; v.push(vec![1]); s += \"!\"; (v, s)";
    let change = program::<HList![Vec<Vec<i64>>, String], _>(backend, &["v", "s"], text);
    let (rows, text) = (vec![vec![1, 2]], String::from("a"));
    let changed = (vec![vec![9_i64, 2], vec![1]], String::from("a!"));
    assert_eq!(change.call(hlist![&rows, &text]), Ok(changed));
    assert_eq!((rows, text.as_str()), (vec![vec![1, 2]], "a"));
}

welltyped_tests::on_each_backend!(
    an_error_keeps_its_cause,
    a_fault_tells_where_it_happened,
    a_panic_leaves_the_program_usable,
    a_panic_in_a_host_type_leaves_the_program_usable,
    recursion_can_pass_through_the_host,
    a_callback_spends_its_callers_fuel,
    cancelling_a_run_stops_those_it_started,
    the_host_can_recover_from_a_callbacks_fault,
    a_host_function_can_call_the_running_program,
    arguments_are_left_as_they_were,
);
