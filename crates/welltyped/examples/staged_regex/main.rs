//! Turns an interpreter for regular expressions into a compiler, by adding quotes.
//!
//! `cargo run --release --example staged_regex -- '(a|b)*c' ababc`

mod regex;

use std::error::Error;
use std::time::Instant;
use welltyped::prelude::*;

const CALLS: u32 = 10_000;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let pattern = arguments
        .next()
        .unwrap_or(r"[a-z]+(\.[a-z]+)*@[a-z]+\.(com|org)".into());
    let text = regex::bytes(
        &arguments
            .next()
            .unwrap_or("first.middle.last@example.org".into()),
    );
    let regex = regex::parse(&pattern).ok_or("that is not a regular expression")?;

    for (name, program) in [
        ("interpreted", regex::INTERPRETER),
        ("staged", regex::STAGED),
    ] {
        let make_matcher = regex::load(program)?.compile(Closures)?;
        let start = Instant::now();
        let matcher = make_matcher.call(hlist![&regex])?;
        let (prepared, mut matched) = (start.elapsed(), false);
        for _ in 0..CALLS {
            matched = matcher.call((text.clone(),))?;
        }
        let each = (start.elapsed() - prepared) / CALLS;
        println!("{name}: {matched}, in {each:?} a call, after {prepared:?} to prepare");
    }
    Ok(())
}

#[test]
fn both_matchers_give_the_right_answers() -> Result<(), Box<dyn Error>> {
    let examples = [
        ("(a|b)*c", ["c", "abbac"], ["", "abca"]),
        ("(a*)*b?", ["", "aab"], ["ba", "abb"]),
        (r"[0-9]+(\.[0-9]+)?", ["7", "3.14"], ["3.", "3x14"]),
        ("(ab|a)(bc|c).", ["abcd", "ac!"], ["abc", "abbcdd"]),
    ];
    for program in [regex::INTERPRETER, regex::STAGED] {
        let make_matcher = regex::load(program)?.compile(Closures)?;
        for (pattern, matching, others) in examples {
            let matcher = make_matcher.call(hlist![regex::parse(pattern).ok_or(pattern)?])?;
            let matches = |text| matcher.call((regex::bytes(text),));
            assert_eq!(
                (matching.map(matches), others.map(matches)),
                ([Ok(true), Ok(true)], [Ok(false), Ok(false)]),
                "{pattern}"
            );
        }
    }
    assert!(
        ["(a", "a)", "*", "[a]"]
            .into_iter()
            .all(|pattern| regex::parse(pattern).is_none())
    );
    Ok(())
}
