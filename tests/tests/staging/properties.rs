//! Laws of staging, on generated staged programs.
//!
//! For a long run, set `WELLTYPED_SEEDS`. `WELLTYPED_STAGED_SIZE` sets how large the programs are.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use welltyped::prelude::*;
use welltyped::{Backend, Scope, SomeProgram, SomeTerm};
use welltyped_tests::backends::{both_ways, load};
use welltyped_tests::generate::{Options, Outcome, for_each_seed, staged_program};

/// A program that loads, and its outcome on the evaluator.
struct Sample {
    text: String,
    term: SomeTerm<HNil>,
    expected: Result<String, FaultKind>,
}

fn outcome(term: &SomeTerm<HNil>, backend: Backend) -> Result<String, FaultKind> {
    let run = || {
        SomeProgram::new(&Scope::EMPTY, term, backend)?
            .with_limits(Outcome::limits())
            .call(&[])
    };
    run()
        .map(|value| format!("{value:?}"))
        .map_err(|fault| fault.kind())
}

fn evaluated(term: &SomeTerm<HNil>) -> Result<String, FaultKind> {
    outcome(term, Backend::from(Evaluator).unoptimised())
}

/// Each law panics if the sample breaks it, and tells whether it applies to the sample.
const LAWS: [(&str, fn(&Sample) -> bool); 6] = [
    ("back ends agree", back_ends_agree),
    (
        "strict programs have no stage fault",
        strict_has_no_stage_fault,
    ),
    ("rebuilt code is equal", rebuilt_code_is_equal),
    ("expanded text means the same", expanded_means_the_same),
    ("a printed term means the same", printed_means_the_same),
    ("a stored term means the same", stored_means_the_same),
];

#[test]
fn generated_programs_keep_the_laws() {
    let size = std::env::var("WELLTYPED_STAGED_SIZE").map_or(24, |it| it.parse().unwrap());
    let (mut written, mut faulted, mut checked) = (0, 0, BTreeMap::new());
    for_each_seed(&Options::all(), 0..100, |generator| {
        let text = staged_program(&mut generator.random, size);
        written += 1;
        let term = match Loader::new().load_any(&text) {
            Ok(term) => term,
            Err(error) => return assert!(!error.to_string().contains("defect"), "{error}\n{text}"),
        };
        let sample = Sample {
            expected: evaluated(&term),
            text,
            term,
        };
        faulted += usize::from(sample.expected == Err(FaultKind::Stage));
        for (name, law) in LAWS {
            *checked.entry(name).or_insert(0) += usize::from(law(&sample));
        }
    });
    println!("{written} programs, {faulted} with a stage fault; each law applied to: {checked:#?}");
    // A law that passes over some programs must not pass over many, and strict mode must have work to do.
    let is_thorough = checked.values().all(|count| count * 3 >= written * 2);
    assert!(written < 100 || is_thorough && faulted > 0);
}

fn back_ends_agree(
    Sample {
        text,
        term,
        expected,
    }: &Sample,
) -> bool {
    for (name, backend) in both_ways() {
        assert_eq!(outcome(term, backend), *expected, "{name}: {text}");
    }
    true
}

fn strict_has_no_stage_fault(Sample { text, expected, .. }: &Sample) -> bool {
    let is_strict = Loader::new().strict(true).load_any(text).is_ok();
    assert!(!is_strict || *expected != Err(FaultKind::Stage), "{text}");
    is_strict
}

/// Takes code apart, builds it again, and tells whether that is equal.
static REBUILDS: LazyLock<Program<HList![Dyn<HNil>], bool>> = LazyLock::new(|| {
    let term = load::<HList![Dyn<HNil>], bool>(
        Library::new(),
        &["code"],
        "fn go<G>(d: Dyn<G>) -> Dyn<G> {
             match d {
                 dyn { let x = ~a; ~b } => dyn { let x = ~go(a); ~go(b) },
                 dyn { let mut x = ~a; ~b } => dyn { let mut x = ~go(a); ~go(b) },
                 dyn { ~a; ~b } => dyn { ~go(a); ~go(b) },
                 dyn { |x| ~a } => dyn { |x| ~go(a) },
                 dyn { ~a(~b) } => dyn { (~go(a))(~go(b)) },
                 dyn { if ~a { ~b } else { ~c } } => dyn { if ~go(a) { ~go(b) } else { ~go(c) } },
                 dyn { (~a, ~b) } => dyn { (~go(a), ~go(b)) },
                 dyn { ~a + ~b } => dyn { ~go(a) + ~go(b) },
                 dyn { ~a == ~b } => dyn { ~go(a) == ~go(b) },
                 dyn { (~a).to_string() } => dyn { (~go(a)).to_string() },
                 dyn { run(~a) } => dyn { run(~go(a)) },
                 dyn { lift(~a) } => dyn { lift(~go(a)) },
                 _ => d,
             }
         }
         go(code) == code",
    );
    term.compile(Closures).unwrap()
});

fn rebuilt_code_is_equal(Sample { text, .. }: &Sample) -> bool {
    // The items stay outside the quote, since no pattern above sees through them.
    let (items, body) = text.rsplit_once('\n').unwrap();
    let quoted = Loader::new().load::<Dyn<HNil>>(format!("{items} dyn {{ {body} }}"));
    let code = quoted.ok().and_then(|it| it.eval(hlist![]).ok());
    let code = code.filter(|it| it.failure().is_none());
    code.map(|code| assert_eq!(REBUILDS.call(hlist![code]), Ok(true), "{text}"))
        .is_some()
}

/// Checks that `other`, which was made from the sample, loads and has its outcome.
#[track_caller]
fn assert_means_the_same(other: &str, Sample { text, expected, .. }: &Sample) {
    let loaded = Loader::new()
        .load_any(other)
        .unwrap_or_else(|error| panic!("{error}\n{other}\n{text}"));
    assert_eq!(evaluated(&loaded), *expected, "{other}\n{text}");
}

fn expanded_means_the_same(sample: &Sample) -> bool {
    let expanded = Loader::new().expand(&sample.text).unwrap();
    if expanded != sample.text {
        assert_means_the_same(&expanded, sample);
    }
    true
}

fn printed_means_the_same(sample: &Sample) -> bool {
    let printed = sample.term.display().to_source();
    printed.map(|it| assert_means_the_same(&it, sample)).is_ok()
}

fn stored_means_the_same(
    Sample {
        text,
        term,
        expected,
    }: &Sample,
) -> bool {
    // A top-level splice can leave a closure in the term.
    let library = Library::new();
    let loaded = term
        .store(&library)
        .map(|it| it.load_in(&Scope::EMPTY, &library).unwrap());
    loaded
        .map(|it| assert_eq!(evaluated(&it), *expected, "{text}"))
        .is_ok()
}
