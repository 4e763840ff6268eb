//! Host functions, operators and values, from `term!`.

use crate::{backends, run};
use std::error::Error;
use std::num::ParseIntError;
use std::sync::{Arc, LazyLock, Mutex};
use welltyped::Prim;
use welltyped::prelude::*;

#[derive(Clone, Debug, PartialEq, Type)]
struct Order {
    customer: String,
    prices: Vec<f64>,
}

#[test]
fn from_no_parameters_to_eight() {
    static ANSWER: LazyLock<Prim<(), i64>> =
        LazyLock::new(|| host::function("answer").pure(|| 42_i64));
    let all = host::function("all").pure(
        |a: i64,
         b: f64,
         c: bool,
         d: &str,
         e: &[i64],
         f: &Order,
         g: Option<i64>,
         h: (i64, String)| { format!("{a} {b} {c} {d} {e:?} {} {g:?} {h:?}", f.customer) },
    );
    let term = term! { [] =>
        #all(#ANSWER(), 0.5, true, "d", vec![1], Order { customer: "f", prices: vec![] }, None, (8, "h"))
    };
    assert_eq!(
        run(&term, hlist![]).unwrap(),
        r#"42 0.5 true d [1] f None (8, "h")"#
    );
}

#[test]
fn a_call_is_the_primitive_and_a_mention_is_a_function() {
    let double = host::function("double").pure(|n: i64| n * 2);
    assert_eq!(term! { [] => #double(4) }, double.apply((build::lit(4),)));
    let term = term! { [] => let twice = |f, n| f(f(n)); twice(#double, 3) };
    assert_eq!(run(&term, hlist![]), Ok(12));
}

#[test]
fn an_error_keeps_its_cause() {
    let parse = host::function("parse").pure(|text: &str| text.parse::<i64>());
    let term = term! { [text: String] => #parse(text) + 1 };
    assert_eq!(run(&term, hlist!["41"]), Ok(42));
    for backend in backends() {
        let fault = term
            .compile(backend)
            .unwrap()
            .call(hlist!["x"])
            .unwrap_err();
        assert_eq!(fault.kind(), FaultKind::Host);
        assert!(fault.source().unwrap().is::<ParseIntError>());
        assert_eq!(fault.location().unwrap().file(), file!());
    }
}

#[test]
fn effects_happen_in_order_even_if_unused() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let record = Arc::clone(&seen);
    let log = host::function("log").effectful(move |n: i64| record.lock().unwrap().push(n));
    let term = term! { [] => let _unused = (#log(1), #log(1)); if false { #log(2); } #log(3) };
    for backend in backends() {
        term.compile(backend).unwrap().call(hlist![]).unwrap();
        assert_eq!(std::mem::take(&mut *seen.lock().unwrap()), [1, 1, 3]);
    }
}

#[test]
fn a_panic_leaves_the_program_usable() {
    let pick = host::function("pick").pure(|at: i64| [10_i64, 20][at as usize]);
    let term = term! { [at: i64] => let held = vec!["a"]; #pick(at) + held.len() };
    for backend in backends() {
        let program = term.compile(backend).unwrap();
        let fault = program.call(hlist![5]).unwrap_err();
        assert_eq!(fault.kind(), FaultKind::Host);
        assert!(fault.message().contains("pick"));
        assert_eq!(program.call(hlist![1]), Ok(21));
    }
}

type Unary = Fun<(i64,), i64>;

#[test]
fn a_host_function_calls_and_returns_object_functions() {
    let sum = host::function("sum")
        .pure(|f: Unary, n: i64| (1..=n).map(|i| f.call((i,))).sum::<Result<i64, _>>());
    let choose =
        host::function("choose").pure(|first: bool, a: Unary, b: Unary| if first { a } else { b });
    let term = term! { [k: i64] => #sum(#choose(k >= 0, |i| 12 / (i * k), |i| #sum(|j| j, i)), 3) };
    assert_eq!(run(&term, hlist![1]), Ok(22));
    assert_eq!(run(&term, hlist![-1]), Ok(10));
    assert_eq!(
        run(&term, hlist![0]).unwrap_err().kind(),
        FaultKind::DivideByZero
    );
}

#[test]
fn a_returned_function_outlives_its_program_and_its_arguments() {
    let counter = term! { [name: String] =>
        let count = Ref::new(name.len());
        |by: i64| { count.set(count.get() + by); name + count.get().to_string() }
    };
    for backend in backends() {
        let name = String::from("ab");
        let next = counter
            .compile(backend)
            .unwrap()
            .call(hlist![&name])
            .unwrap();
        drop(name);
        assert_eq!(next.call((1,)).unwrap(), "ab3");
        let again = term! { [] => #next(10) };
        assert_eq!(
            again.compile(backend).unwrap().call(hlist![]).unwrap(),
            "ab13"
        );
        assert_eq!(
            std::thread::spawn(move || next.call((0,)))
                .join()
                .unwrap()
                .unwrap(),
            "ab13"
        );
    }
}

#[test]
fn large_arguments_are_read_where_they_lie() {
    let text_at = host::function("text_at").pure(|text: &str| text.as_ptr().addr() as i64);
    let items_at = host::function("items_at").pure(|items: &[f64]| items.as_ptr().addr() as i64);
    let order_at =
        host::function("order_at").pure(|order: &Order| std::ptr::from_ref(order).addr() as i64);
    let order = Arc::new(Order {
        customer: "c".repeat(1000),
        prices: vec![1.0; 1000],
    });
    let addresses = [
        order.customer.as_ptr().addr(),
        order.prices.as_ptr().addr(),
        Arc::as_ptr(&order).addr(),
    ];
    let expected = Ok(addresses.map(|address| address as i64).to_vec());

    let term = term! { [order: Order] => vec![#text_at(order.customer), #items_at(order.prices), #order_at(order)] };
    assert_eq!(run(&term, hlist![&*order]), expected);
    assert_eq!(run(&term, hlist![Arc::clone(&order)]), expected);
    let parts = term! { [text: String, items: Vec<f64>] => vec![#text_at(text), #items_at(items), #order_at(#order)] };
    assert_eq!(
        run(&parts, hlist![&*order.customer, &order.prices[..]]),
        expected
    );
}

#[test]
fn a_program_changes_only_its_own_copy_of_an_argument() {
    let order = Order {
        customer: "c".into(),
        prices: vec![1.0],
    };
    let term = term! { [order: Order] => let mut copy = order; copy.prices[0] = 2.0; (order.prices, copy.prices) };
    assert_eq!(run(&term, hlist![&order]), Ok((vec![1.0], vec![2.0])));
    assert_eq!(order.prices, [1.0]);
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Type)]
struct Metres(f64);

#[derive(Clone, Type)]
struct Seconds(f64);

impl std::ops::Add for Metres {
    type Output = Metres;

    fn add(self, other: Metres) -> Metres {
        Metres(self.0 + other.0)
    }
}

impl std::ops::Mul<Metres> for f64 {
    type Output = Metres;

    fn mul(self, length: Metres) -> Metres {
        Metres(self * length.0)
    }
}

#[test]
fn a_newtype_has_the_operators_that_rust_gives_it() {
    let term =
        term! { [side: Metres] => let mut all = 2.0 * side; all += Metres(1.0); (all, all > side) };
    assert_eq!(run(&term, hlist![Metres(3.0)]), Ok((Metres(7.0), true)));
}

#[test]
fn newtypes_stay_distinct_in_text() {
    let library = Library::new().with_fn(op::add::<Metres, Metres>());
    let loader = Loader::new()
        .library(library)
        .input::<Metres>("side")
        .input::<Seconds>("time");
    let doubled = term! { [side: Metres, time: Seconds] => side + side };
    assert_eq!(loader.load("side + side").unwrap(), doubled);
    let error = loader.load::<Metres>("side + time").unwrap_err();
    assert!(error.message().contains("Seconds"), "{error}");
}

#[test]
fn an_opaque_value_is_passed_on_untouched() {
    #[derive(Clone, Type)]
    #[welltyped(opaque)]
    struct Counter(Arc<Mutex<u8>>);

    let bump = host::method("bump").effectful(|counter: &Counter| *counter.0.lock().unwrap() += 1);
    let term = term! { [counter: Counter] => for each in vec![counter; 3] { #bump(each) } counter };
    for backend in backends() {
        let counter = Counter(Arc::default());
        let returned = term
            .compile(backend)
            .unwrap()
            .call(hlist![&counter])
            .unwrap();
        assert!(Arc::ptr_eq(&returned.0, &counter.0));
        assert_eq!(*counter.0.lock().unwrap(), 3);
    }
}
