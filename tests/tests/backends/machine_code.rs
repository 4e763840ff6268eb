//! What only the JIT promises.

use welltyped::prelude::*;
use welltyped_tests::backends::{program, program_with};

type OfInt = Program<HList![i64], i64>;

fn detours(program: &OfInt) -> Vec<String> {
    program
        .detours()
        .iter()
        .map(|it| it.what().to_owned())
        .collect()
}

#[test]
fn scalars_matches_loops_calls_and_vectors_need_no_detour() {
    let library = Library::new().with_fn(host::function("seen").effectful(|it: i64| it));
    let text = "
        fn split(m: i64) -> Option<(i64, i64)> { if m > 1 { Some((m / 2, m - m / 2)) } else { None } }
        fn count(m: i64) -> i64 { match split(m) { Some((a, b)) => count(a) + count(b), None => 1 } }
        let mut v = vec![0, 0];
        for i in 0..n { v.push(count(i)); v[0] += seen(v[i + 2]); }
        v[0]";
    let sum: OfInt = program_with(Jit.into(), library, &["n"], text);
    assert_eq!(sum.call(hlist![10]), Ok(46));
    assert_eq!(detours(&sum), [""; 0]);
}

#[test]
fn a_detour_says_what_and_where() {
    let text = "let digits = n.to_string().len();\ndigits.pow(n)";
    let power: OfInt = program(Jit.into(), &["n"], text);
    assert_eq!(detours(&power), ["`to_string`", "`pow`"]);
    assert!(power.detours()[1].to_string().contains(":2:"));
    assert_eq!(
        detours(&program(Closures.into(), &["n"], text)),
        ["the whole program"]
    );
}

#[test]
fn a_huge_function_still_runs() {
    let sum: OfInt = program(Jit.into(), &["n"], &vec!["n"; 9_000].join(" + "));
    assert_eq!(sum.call(hlist![2]), Ok(18_000));
    assert_eq!(detours(&sum), ["the whole program"]);
}

#[cfg(target_os = "linux")]
#[test]
fn code_is_never_writable_and_is_given_back() {
    let executable_pages = || -> usize {
        let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
        assert!(!maps.contains(" rwx"), "{maps}");
        let anonymous = maps
            .lines()
            .filter(|line| line.contains(" r-x") && line.trim_end().ends_with(" 0"));
        let pages = |line: &str| {
            let (start, end) = line.split(' ').next().unwrap().split_once('-').unwrap();
            (usize::from_str_radix(end, 16).unwrap() - usize::from_str_radix(start, 16).unwrap())
                / 4096
        };
        anonymous.map(pages).sum()
    };
    let term = term! { [n: i64] => n + 1 };
    let programs: Vec<OfInt> = (0..600).map(|_| term.compile(Jit).unwrap()).collect();
    let held = executable_pages();
    drop(programs);
    // Other tests' programs come and go meanwhile.
    assert!(executable_pages() + 300 < held, "{held}");
}
