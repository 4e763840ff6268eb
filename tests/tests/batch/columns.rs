//! Lengths, kinds of column, types, and effects.

use crate::table::{NAMES, assert_agrees, needs_no_calls, random_rows};
use std::error::Error;
use std::num::ParseIntError;
use std::sync::{Arc, Mutex};
use welltyped::Backend;
use welltyped::prelude::*;
use welltyped_tests::backends::{load, program, program_with};
use welltyped_tests::generate::Random;

fn quotient(backend: Backend) -> Program<HList![i64, i64], i64> {
    program(backend, &["a", "b"], "a / b")
}

#[test]
fn every_length_around_a_block() {
    let rows = random_rows(&mut Random::new(2), 4100);
    let number = load::<_, f64>(
        Library::new(),
        NAMES,
        "if p { x * x + x / x } else { n as f64 - y }",
    );
    let truth = load::<_, bool>(Library::new(), NAMES, "(x < y) ^ q");
    let lengths = [1, 8, 32, 128, 256, 4096]
        .into_iter()
        .flat_map(|it| it - 1..=it + 1);
    for rows in lengths.map(|len| &rows[rows.len() - len..]) {
        assert!(needs_no_calls(
            &number,
            &assert_agrees(&number, Closures.into(), rows, 0)
        ));
        assert!(needs_no_calls(
            &truth,
            &assert_agrees(&truth, Closures.into(), rows, 0)
        ));
    }
}

fn a_fault_leaves_the_earlier_results_and_no_later_one(backend: Backend) {
    let quotient = quotient(backend);
    for row in [0, 1, 127, 128, 129, 299] {
        let (mut divisors, mut results) = ([2; 300], [-1; 300]);
        (divisors[row], divisors[299]) = (0, 0);
        let batch = quotient.batch(hlist![Repeated(10), &divisors]);
        let fault = quotient.call(hlist![10, 0]).unwrap_err();
        assert_eq!(
            batch.run_into(&mut results),
            Err(BatchError::Fault { row, fault })
        );
        assert_eq!(
            results.to_vec(),
            [vec![5; row], vec![-1; 300 - row]].concat()
        );
    }
}

#[test]
fn lengths_must_agree() {
    let sum: Program<HList![i64, i64, i64], i64> =
        program(Closures.into(), &["a", "b", "c"], "a + b + c");
    let uneven = sum.batch(hlist![Repeated(1), &[1, 2], &[1, 2, 3]]).run();
    assert_eq!(
        uneven.unwrap_err().to_string(),
        "column 2 has length 3, but the columns before it have length 2"
    );
    let mut results = [0; 3];
    let short = sum
        .batch(hlist![&[1, 2], &[1, 2], Repeated(1)])
        .run_into(&mut results);
    assert_eq!(
        (short, results),
        (Err(BatchError::ResultsLength { len: 3, rows: 2 }), [0; 3])
    );

    let endless = sum.batch(hlist![Repeated(1), Repeated(2), Repeated(3)]);
    assert_eq!(endless.run(), Err(BatchError::NoLength));
    assert_eq!((endless.run_into(&mut results), results), (Ok(()), [6; 3]));
}

#[test]
fn no_row_means_no_fault() {
    let quotient = quotient(Closures.into());
    assert_eq!(quotient.batch(hlist![&[], Repeated(0)]).run(), Ok(vec![]));
}

#[derive(Type, Clone, PartialEq, Debug)]
struct Item {
    name: String,
    price: f64,
}

#[derive(Type, Clone, Copy, PartialEq, Debug)]
enum Size {
    Small,
    Large,
}

fn any_types_will_do(backend: Backend) {
    let library = || Library::new().with_type::<Item>().with_type::<Size>();
    let label: Program<HList![Item, String], (String, f64)> = program_with(
        backend,
        library(),
        &["item", "tag"],
        "(tag + item.name, item.price * 2.0)",
    );
    let items = [("tea", 1.5), ("jam", 2.0)].map(|(name, price)| Item {
        name: name.into(),
        price,
    });
    let batch = label.batch(hlist![&items, Repeated("#".to_owned())]);
    assert!(!batch.is_vectorised());
    assert_eq!(
        batch.run(),
        Ok(vec![("#tea".into(), 3.0), ("#jam".into(), 4.0)])
    );

    // These are words to a program, but not to Rust.
    let text = "match size { Size::Small => x, Size::Large => x * 2.0 }";
    let scale: Program<HList![Size, Box<f64>], Box<f64>> =
        program_with(backend, library(), &["size", "x"], text);
    let scaled = scale
        .batch(hlist![&[Size::Large, Size::Small], Repeated(Box::new(1.5))])
        .run();
    assert_eq!(scaled, Ok(vec![Box::new(3.0), Box::new(1.5)]));
    let scale: Program<HList![Size, f64], f64> =
        program_with(backend, library(), &["size", "x"], text);
    assert_eq!(
        scale.batch(hlist![&[Size::Large], &[1.5]]).run(),
        Ok(vec![3.0])
    );
}

fn effects_happen_in_order_up_to_the_fault(backend: Backend) {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    let parse = host::function("parse").effectful(move |text: &str| {
        log.lock().unwrap().push(text.to_owned());
        text.parse::<i64>()
    });
    let read: Program<HList![String], Vec<i64>> = program_with(
        backend,
        Library::new().with_fn(parse),
        &["text"],
        "vec![parse(text)]",
    );
    let texts = ["1", "2", "three", "4"].map(String::from);
    let error = read.batch(hlist![&texts]).run().unwrap_err();
    assert_eq!(*seen.lock().unwrap(), texts[..3]);
    assert!(
        error.to_string().starts_with("row 2: `parse` failed"),
        "{error}"
    );
    assert!(error.source().unwrap().is::<ParseIntError>());
}

welltyped_tests::on_each_backend!(
    a_fault_leaves_the_earlier_results_and_no_later_one,
    any_types_will_do,
    effects_happen_in_order_up_to_the_fault,
);
