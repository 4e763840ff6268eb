//! Turns the case files into tests of `term!`, which `tests/macros/cases.rs` includes.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

/// The files whose programs the macro can express.
const FILES: &[&str] = &["core", "data"];

/// The kinds of error that stop a program before it runs. In a macro they stop the build, so
/// `ui/term` has such cases.
const REJECTIONS: &[&str] = &["syntax", "scope", "type", "pattern", "stage", "limit"];

fn main() {
    let mut tests = String::new();
    for file in FILES {
        let path = format!("cases/{file}.cases");
        println!("cargo::rerun-if-changed={path}");
        let cases = fs::read_to_string(&path).expect("the case file is readable");
        let cases = format!("\n{}", cases.replace("\r\n", "\n"));
        for case in cases.split("\n=== ").skip(1) {
            write_test(&mut tests, file, case)
                .expect("a case has a name, a program and an outcome");
        }
    }
    let out = env::var_os("OUT_DIR").expect("Cargo runs this");
    fs::write(Path::new(&out).join("term_cases.rs"), tests).expect("the output is writable");
}

fn write_test(tests: &mut String, file: &str, case: &str) -> Option<()> {
    let (heading, rest) = case.split_once('\n')?;
    let (program, outcome) = rest.rsplit_once("\n--- ")?;
    let (name, fuel) = heading
        .split_once(" --fuel ")
        .unwrap_or((heading, "u64::MAX"));
    let (name, outcome) = (name.replace('-', "_"), outcome.trim());
    let mut kinds = outcome.strip_prefix("error: ").unwrap_or("").split('|');
    if kinds.any(|kind| REJECTIONS.contains(&kind)) {
        return Some(());
    }
    let check =
        format!("check(&term! {{ [] =>\n{program}\n}}.into(), {program:?}, {fuel}, {outcome:?})");
    writeln!(tests, "#[test]\nfn {file}_{name}() {{\n{check};\n}}\n").ok()
}
