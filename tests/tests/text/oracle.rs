//! The programs of `rust.cases` are Rust too, so rustc confirms what they must give.

use std::{env, fs, path::Path, process::Command};

use welltyped_tests::cases;

const PRELUDE: &str = r#"
#![allow(warnings, unconditional_panic)]
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
enum Either<A, B> { Left(A), Right(B) }
use Either::*;

fn show<T: std::fmt::Debug>(program: fn() -> T) {
    let panic = match std::panic::catch_unwind(program) {
        Ok(value) => return println!("{value:?}"),
        Err(panic) => panic,
    };
    let message = panic.downcast_ref::<String>().cloned().unwrap_or_else(|| panic.downcast_ref::<&str>().unwrap().to_string());
    let kinds = [("overflow", "overflow"), ("zero", "divide-by-zero"), ("index", "index"), ("unwrap", "match")];
    println!("error: {}", kinds.iter().find(|(word, _)| message.contains(word)).unwrap().1);
}
"#;

#[test]
fn rustc_agrees_with_the_expected_outcomes() {
    let cases = cases::read("rust");
    let calls: String = cases
        .iter()
        .map(|case| format!("show(|| {{\n{}\n}});\n", case.source))
        .collect();
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let source = directory.join("oracle.rs");
    let binary = directory.join(format!("oracle{}", env::consts::EXE_SUFFIX));
    fs::write(&source, format!("{PRELUDE}\nfn main() {{\n{calls}}}\n")).unwrap();

    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    let built = rustc
        .args(["--edition=2024", "-Coverflow-checks", "-o"])
        .args([&binary, &source])
        .output()
        .unwrap();
    assert!(
        built.status.success(),
        "{}",
        String::from_utf8_lossy(&built.stderr)
    );

    let printed = String::from_utf8(Command::new(binary).output().unwrap().stdout).unwrap();
    assert_eq!(printed.lines().count(), cases.len());
    for (case, line) in cases.iter().zip(printed.lines()) {
        assert_eq!(line, case.expected, "{}", case.name);
    }
}
