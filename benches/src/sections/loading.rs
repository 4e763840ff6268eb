//! Text far larger than people write: loading, compiling and running it once, at two sizes.

use crate::engines::{CLOSURES, backends, compile, load};
use crate::heap;
use crate::race::Race;
use crate::report::{Targets, bytes, print_table, time};
use welltyped::{Backend, HList, hlist};

/// Each text has a variable `n`, and gives its own size when that is 1.
const SHAPES: [(&str, usize, fn(usize) -> String); 3] = [
    ("operators in a chain", 100_000, |size| {
        format!("0{}", " + n".repeat(size))
    }),
    ("bindings", 20_000, |size| {
        let bindings = (0..size).map(|it| format!("let v{} = v{it} + n;\n", it + 1));
        format!("let v0 = 0;\n{}v{size}", bindings.collect::<String>())
    }),
    ("`else if`s", 5_000, |size| {
        let arms = (0..size).map(|it| format!("if n == {} {{ {} }} else ", size - it, it + 1));
        arms.collect::<String>() + "{ 0 }"
    }),
];

/// What "about ten times" allows for: the larger input fits no cache.
const MOST_GROWTH: f64 = 15.0;

fn is_right(text: &str, size: usize, backend: Backend) -> bool {
    let term = load::<HList![i64], i64>(&["n"], text);
    compile(&term, backend).call(hlist![1]) == Ok(size as i64)
}

pub fn run() {
    let (mut rows, mut targets) = (Vec::new(), Targets::default());
    for (shape, size, write) in SHAPES {
        let [small, large] = [size, size * 10].map(|size| (write(size), size));
        for (name, backend) in backends().into_iter().filter(|it| it.0 == CLOSURES) {
            let run = |(text, size): &(String, usize)| assert!(is_right(text, *size, backend));
            let race = Race::default()
                .entrant("small", || run(&small))
                .entrant("large", || run(&large));
            let times = race.run();
            let held = [&small, &large].map(|it| heap::peak(|| run(it)).1);
            let growth = (
                times.speedup("small", "large"),
                held[1] as f64 / held[0] as f64,
            );
            let what = format!("{size} {shape}, {name}");
            rows.push(vec![
                what.clone(),
                time(times.of("small")),
                bytes(held[0]),
                time(times.of("large")),
                bytes(held[1]),
            ]);
            targets = targets
                .within(&what, times.of("small"), 2.0)
                .at_most("time for ten times as many", growth.0, MOST_GROWTH)
                .at_most("heap for ten times as many", growth.1, MOST_GROWTH);
        }
    }
    print_table(
        &["", "time", "heap", "time, ten times the size", "heap"],
        &rows,
    );
    targets.print();
}
