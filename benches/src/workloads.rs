//! The programs that every engine runs. Their sources are in `benches/workloads`.

use crate::native;
use std::hint::black_box;

/// Runs a workload once. Whole answers are small enough for a float to hold.
pub type Runner = Box<dyn FnMut() -> f64>;

/// How Rust drives a program, with the same program in Rust.
#[derive(Clone, Copy)]
pub enum Driver {
    /// One call, with this value for `n: i64`.
    Once(i64, fn(i64) -> i64),
    /// A million calls with `x: f64` and `y: f64`.
    Grid(fn(f64, f64) -> f64),
}

/// One program, in each language that can say it.
pub struct Workload {
    /// Its name in tables.
    pub name: &'static str,
    /// How it is called.
    pub driver: Driver,
    /// In welltyped.
    pub text: &'static str,
    /// A Lua chunk that returns the function.
    pub lua: &'static str,
    /// A Rhai script that finds its arguments in scope.
    pub rhai: Option<&'static str>,
    /// A Roto script with a function `main`.
    pub roto: Option<&'static str>,
}

macro_rules! source {
    ($name:ident.$extension:ident) => {
        include_str!(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/workloads/",
            stringify!($name),
            ".",
            stringify!($extension)
        ))
    };
}
pub(crate) use source;

macro_rules! workload {
    ($name:literal, $file:ident, $driver:expr, $roto:expr) => {
        Workload {
            name: $name,
            driver: $driver,
            text: source!($file.wt),
            lua: source!($file.lua),
            rhai: Some(source!($file.rhai)),
            roto: $roto,
        }
    };
}

/// The workloads that the means are taken over. Roto has no closures.
#[rustfmt::skip]
pub const ALL: &[Workload] = &[
    workload!("fib", fib, Driver::Once(30, native::fib), Some(source!(fib.roto))),
    workload!("Collatz", collatz, Driver::Once(30_000, native::collatz), Some(source!(collatz.roto))),
    workload!("Mandelbrot", mandelbrot, Driver::Once(300, native::mandelbrot), Some(source!(mandelbrot.roto))),
    workload!("formula", formula, Driver::Grid(native::formula), Some(source!(formula.roto))),
    workload!("higher-order", higher_order, Driver::Once(5_000, native::higher_order), None),
    workload!("patterns", patterns, Driver::Once(500_000, native::patterns), Some(source!(patterns.roto))),
];

/// The primes up to two million.
pub const SIEVE: Workload = Workload {
    name: "sieve",
    driver: Driver::Once(2_000_000, native::sieve),
    text: source!(sieve.wt),
    lua: source!(sieve.lua),
    rhai: None,
    roto: None,
};

/// Drives [`Driver::Once`].
pub fn once(n: i64, mut program: impl FnMut(i64) -> i64 + 'static) -> Runner {
    Box::new(move || program(black_box(n)) as f64)
}

/// Drives [`Driver::Grid`].
pub fn grid(mut program: impl FnMut(f64, f64) -> f64 + 'static) -> Runner {
    Box::new(move || {
        let mut sum = 0.0;
        for row in 0..1000 {
            for column in 0..1000 {
                sum += program(f64::from(column) * 0.125, f64::from(row) * 0.125);
            }
        }
        sum
    })
}
