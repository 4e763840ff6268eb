//! Rows with two values of each scalar type, and what it means for a batch of them to be right.

use welltyped::prelude::*;
use welltyped::{Backend, InstructionSet};
use welltyped_core::raw::{Context, Executable, Raw};
use welltyped_tests::generate::{AWKWARD_FLOATS, AWKWARD_INTS, Random};

pub type Env = HList![i64, i64, f64, f64, bool, bool];
pub const NAMES: &[&str] = &["m", "n", "x", "y", "p", "q"];

#[derive(Clone, Copy, Default, Debug)]
pub struct Row {
    pub ints: [i64; 2],
    pub floats: [f64; 2],
    pub bools: [bool; 2],
}

/// Mostly small numbers, so that tests go both ways and not every row overflows.
pub fn random_rows(random: &mut Random, count: usize) -> Vec<Row> {
    let row = |_| Row {
        ints: [(); 2].map(|()| match random.percent(10) {
            true => random.pick(AWKWARD_INTS),
            false => random.between(-4, 12),
        }),
        floats: [(); 2].map(|()| match random.percent(20) {
            true => random.pick(AWKWARD_FLOATS),
            false => random.between(-20, 20) as f64 / 3.0,
        }),
        bools: [(); 2].map(|()| random.percent(50)),
    };
    (0..count).map(row).collect()
}

pub trait Scalar: Type + Copy {
    /// All NaNs count as one.
    fn bits(self) -> u64;
}

impl Scalar for i64 {
    fn bits(self) -> u64 {
        self.cast_unsigned()
    }
}

impl Scalar for f64 {
    fn bits(self) -> u64 {
        if self.is_nan() {
            u64::MAX
        } else {
            self.to_bits()
        }
    }
}

impl Scalar for bool {
    fn bits(self) -> u64 {
        self.into()
    }
}

pub type Outcome = Result<Vec<u64>, BatchError>;

pub fn call<T: Scalar>(program: &Program<Env, T>, row: &Row) -> Result<u64, Fault> {
    let ([m, n], [x, y], [p, q]) = (row.ints, row.floats, row.bools);
    program.call(hlist![m, n, x, y, p, q]).map(T::bits)
}

/// Whether a batch is vectorised, and its outcome on each instruction set.
pub fn batches<T: Scalar>(program: &Program<Env, T>, rows: &[Row]) -> (bool, Vec<Outcome>) {
    let [m, n]: [Vec<_>; 2] = [0, 1].map(|it| rows.iter().map(|row| row.ints[it]).collect());
    let [x, y]: [Vec<_>; 2] = [0, 1].map(|it| rows.iter().map(|row| row.floats[it]).collect());
    let [p, q]: [Vec<_>; 2] = [0, 1].map(|it| rows.iter().map(|row| row.bools[it]).collect());
    let batch = || program.batch(hlist![&m, &n, &x, &y, &p, &q]);
    let run = |set| Ok(batch().using(set).run()?.into_iter().map(T::bits).collect());
    (
        batch().is_vectorised(),
        InstructionSet::available().map(run).collect(),
    )
}

/// Compares batches with calls: on all the rows, on those that do not fault, and on up to
/// `most_faults` of the others, each by itself. Gives the rows that do not fault, and their results.
#[track_caller]
pub fn assert_agrees<T: Scalar>(
    term: &Term<Env, T>,
    backend: Backend,
    rows: &[Row],
    most_faults: usize,
) -> (Vec<Row>, Vec<u64>) {
    let program = term.compile(backend).unwrap();
    let check = |rows: &[Row], expected: Outcome| {
        for (found, set) in batches(&program, rows)
            .1
            .iter()
            .zip(InstructionSet::available())
        {
            // A fault's text has its position, which `==` leaves out.
            let text = |it: &Outcome| it.as_ref().err().map(BatchError::to_string);
            assert_eq!(
                (found, text(found)),
                (&expected, text(&expected)),
                "{term} on {set:?}"
            );
        }
    };
    let (mut good, mut results, mut bad) = (Vec::new(), Vec::new(), Vec::new());
    for (position, row) in rows.iter().enumerate() {
        match call(&program, row) {
            Ok(result) => {
                good.push(*row);
                results.push(result);
            }
            Err(fault) => bad.push((position, fault)),
        }
    }
    check(&good, Ok(results.clone()));
    if let Some((row, fault)) = bad.first().cloned() {
        check(rows, Err(BatchError::Fault { row, fault }));
    }
    for (position, fault) in bad.into_iter().take(most_faults) {
        let before = &good[..good.len().min(position % 11)];
        let row = before.len();
        check(
            &[before, &[rows[position]]].concat(),
            Err(BatchError::Fault { row, fault }),
        );
    }
    (good, results)
}

/// Whether batches give these results without ever calling the program on a row.
pub fn needs_no_calls<T: Scalar>(
    term: &Term<Env, T>,
    (rows, results): &(Vec<Row>, Vec<u64>),
) -> bool {
    let (is_vectorised, outcomes) = batches(&term.compile(refusing()).unwrap(), rows);
    is_vectorised && outcomes.iter().all(|it| it.as_ref() == Ok(results))
}

/// A back end on which every call faults.
#[allow(unsafe_code)]
fn refusing() -> Backend {
    struct Refusing;
    impl Executable for Refusing {
        unsafe fn run(&self, _: &[Raw], _: &mut Context<'_>) -> Result<Raw, Fault> {
            Err(Fault::new(FaultKind::Host, "a row was called"))
        }
    }
    // SAFETY: it gives no value and keeps nothing.
    unsafe { Backend::new(|_, _| Ok(std::sync::Arc::new(Refusing))) }.unoptimised()
}
