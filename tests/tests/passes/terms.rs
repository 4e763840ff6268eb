//! Terms of extreme shapes.

use welltyped::build::*;
use welltyped::prelude::*;
use welltyped::typenum::*;

pub type OverX<T> = Term<HList![i64], T>;

pub fn x() -> OverX<i64> {
    Term::var::<U0>()
}

/// `leaf + 1 + 1 + …`.
pub fn chain(leaf: OverX<i64>, length: usize) -> OverX<i64> {
    let (add, one) = (op::add::<i64, i64>(), lit(1));
    (0..length).fold(leaf, |term, _| add.apply((term, one.clone())))
}

/// Terms that hold `leaf` 2⁴⁰ times, each sharing it in another way.
pub fn doubled(leaf: OverX<i64>) -> [OverX<i64>; 4] {
    let ways: [fn(OverX<i64>) -> OverX<i64>; 4] = [
        |term| &term + &term,
        |term| let_(pat::bind("a"), term.clone(), term.weaken::<i64>()),
        |term| {
            let_(pat::bind("a"), lit(1), term.weaken::<i64>())
                + let_(pat::bind("b"), lit(1.0), term.weaken::<f64>())
        },
        |term| {
            let function = welltyped::Lambda::new((), term);
            call(function.clone().into(), ()) + call(function.into(), ())
        },
    ];
    ways.map(|double| (0..40).fold(leaf.clone(), |term, _| double(term)))
}

/// Runs `test` on a stack that recursion without a guard would overflow.
pub fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(512 << 10);
    thread.spawn(test).unwrap().join().unwrap();
}
