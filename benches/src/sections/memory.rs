//! A loop that builds and drops tuples and closures holds no more at the end than near the start.

use crate::engines::{self, EVALUATOR, compile, load};
use crate::heap;
use crate::report::{Targets, bytes};
use welltyped::{HList, hlist};

/// The closure outlives each turn, so that no compiler can do without it.
const TEXT: &str = "
    let mut step = |x: i64| (x, 0);
    let mut pair = (0, 0);
    for i in 0..n {
        pair = step(pair.1);
        step = move |x| (x, i);
    }
    pair.0 + pair.1";

pub fn run() {
    let term = load::<HList![i64], i64>(&["n"], TEXT);
    let mut targets = Targets::default();
    for (name, backend) in engines::backends() {
        let program = compile(&term, backend);
        let peak = |steps: i64| {
            let (answer, peak) = heap::peak(|| program.call(hlist![steps]));
            assert_eq!(answer, Ok(2 * steps - 5));
            peak
        };
        let exponent = if name == EVALUATOR { 7 } else { 8 };
        let (short, long) = (peak(1000), peak(10_i64.pow(exponent)));
        let what = format!("{name}: most heap held in 10^{exponent} steps");
        let target = format!("≤ {}, as in 1,000", bytes(short));
        targets = targets.row(&what, bytes(long), &target, Some(long <= short));
    }
    targets.print();
}
