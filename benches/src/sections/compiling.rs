//! What compiling costs on each back end, and that compiled code is given back.

use crate::engines::{CLOSURES, JIT, backends, compile, load};
use crate::race::Race;
use crate::report::{Targets, bytes, print_table, time};
use welltyped::{Backend, Environment, HList, Term, hide, hlist};
use welltyped_compile::{Verified, lower};

type Function = Term<HList![i64], i64>;

const NODES: u64 = 100;
const PROGRAMS: usize = 100_000;
/// Memory that an allocator may come to keep without anything having leaked.
const SLACK: usize = 1 << 20;

/// What comes first, the statement that is repeated with `K` counting up, and what comes last.
const SHAPES: [(&str, [&str; 3]); 4] = [
    (
        "float arithmetic",
        [
            "let mut y = n as f64;",
            "y = y * 0.K + (y - K.0).abs();",
            "y as i64",
        ],
    ),
    (
        "checked integers",
        ["let mut m = n;", "m = (m * K + n) % 1009 - K;", "m"],
    ),
    (
        "a loop with branches",
        [
            "let mut m = 0; for i in 0..n {",
            "if i % K == 1 { m += i; }",
            "} m",
        ],
    ),
    (
        "recursion",
        [
            "fn f(m: i64) -> i64 { match m {",
            "K => f(m - 1) + K,",
            "_ => 0 } } f(n)",
        ],
    ),
];

fn of_size([first, statement, last]: [&str; 3]) -> Function {
    let with = |count: u64| -> Function {
        let middle: String = (2..count + 2)
            .map(|k| statement.replace('K', &k.to_string()))
            .collect();
        load(&["n"], &format!("{first}{middle}{last}"))
    };
    (1..)
        .map(with)
        .find(|term| term.size() >= NODES)
        .expect("each statement adds nodes")
}

/// The seconds that the verifier takes over the IR of `term`, as a compiler would get it.
fn verifying(term: &Function) -> f64 {
    const REPEATS: u32 = 20;
    hide(|is| {
        let (scope, term) = (<HList![i64]>::scope(), term.optimise());
        let (scope, term) = (scope.cast(is), term.cast_env(is));
        let mut ir = lower(scope, term.as_some()).ok();
        let verify = || {
            for _ in 0..REPEATS {
                let module = ir.take().expect("the IR is valid").into_module();
                ir = Verified::new(module, scope, term.rep()).ok();
            }
        };
        Race::default().entrant("", verify).run().of("") / f64::from(REPEATS)
    })
}

/// The process's resident memory, where the system tells it.
fn resident() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.trim().strip_suffix(" kB")?.parse::<usize>().ok()? << 10)
}

fn growth(backend: Backend) -> Option<usize> {
    let term: Function = load(&["n"], "n * n + 1");
    let churn = |count: usize| {
        (0..count).for_each(|_| assert_eq!(compile(&term, backend).call(hlist![3]), Ok(10)))
    };
    churn(PROGRAMS / 100);
    let before = resident()?;
    churn(PROGRAMS);
    Some(resident()?.saturating_sub(before))
}

pub fn run() {
    let (mut rows, mut targets) = (Vec::new(), Targets::default());
    for (shape, text) in SHAPES {
        let term = of_size(text);
        let enter = |race: Race<'static, _>, (name, backend): (&str, Backend)| {
            let term = term.clone();
            race.entrant(name, move || compile(&term, backend).call(hlist![7]))
        };
        let times = backends().into_iter().fold(Race::default(), enter).run();
        let verifying = verifying(&term);
        let cells = backends().into_iter().map(|(name, _)| time(times.of(name)));
        rows.push(
            [shape.into(), term.size().to_string()]
                .into_iter()
                .chain(cells)
                .chain([time(verifying)])
                .collect(),
        );
        targets = targets.within(&format!("JIT: {shape}"), times.of(JIT), 1e-3);
        let gain = times.of(CLOSURES) / (times.of(CLOSURES) - verifying);
        targets = targets.at_most(
            &format!("closures, with the verifier and without: {shape}"),
            gain,
            1.1,
        );
    }
    let names = backends().into_iter().map(|(name, _)| name);
    print_table(
        &["optimise, compile, call and drop", "nodes"]
            .into_iter()
            .chain(names)
            .chain(["the verifier alone"])
            .collect::<Vec<_>>(),
        &rows,
    );
    let jit = backends().into_iter().find(|(name, _)| *name == JIT);
    if let Some(growth) = jit.and_then(|(_, backend)| growth(backend)) {
        targets = targets.row(
            "JIT: memory gained over 100,000 programs",
            bytes(growth),
            "flat",
            Some(growth < SLACK),
        );
    }
    targets.print();
}
