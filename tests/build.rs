//! Turns the case files into tests of `term!`, which `tests/macros/cases.rs` includes.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

/// The files whose programs the macro can express.
const FILES: &[&str] = &["core", "data"];

/// Those that quote code. The macro lays environments out in its own way, so its term has the same
/// outcome as the text's, and need not be equal to it.
const STAGED_FILES: &[&str] = &[
    "staging",
    "inspection",
    "environments",
    "code_patterns",
    "papers",
    "places",
    "hidden_types",
    "kept_environments",
];

/// The cases in them that the macro rejects, for the reasons in docs/terms.md.
const TEXT_ONLY: &[&str] = &[
    // A splice outside any quote.
    "spliced-code-declares-a-generic-function",
    // Code inside another value is not widened.
    "data-is-covariant",
    "functions-are-contravariant",
    "closed-code-stays-closed-after-use-under-a-binder",
    // A closure's parameter that is open code needs its type.
    "a-closure-outside-the-binder",
    "rhiger-imperative-exp",
    // A field needs the type of its owner.
    "free-functions-and-fields",
    "spliced-code-decides-calls-fields-and-methods",
    // A pattern names only variables that its subject may use, and literal constants.
    "a-plain-name-is-that-variable",
    "a-name-is-not-a-variable-of-the-parameter",
    "items-and-constants-in-patterns",
    "a-pattern-tells-the-binders-of-a-splice-apart",
    // A name with a capital is a constructor.
    "free-name-binds-a-later-const",
    // `~lit(n)` needs a type, as do an operator, a call and `run` on what a splice decides.
    "untyped-literal-holes",
    "untyped-literals-are-values",
    "a-match-in-dyn-decides-its-own-types",
    "let-insertion-after-an-operator",
    "dyn-splice-of-open-code-does-not-fail",
    "dyn-does-not-hand-open-code-to-a-function-of-closed-code",
    // `~~a` needs a type to use the binders around it.
    "nested-splice-hole-rebuilt",
    "nested-splice-hole-under-two-binders",
];

/// The kinds of error that stop a program before it runs. In a macro they stop the build, so
/// `ui/term` has such cases.
const REJECTIONS: &[&str] = &["syntax", "scope", "type", "pattern", "stage", "limit"];

fn main() {
    let mut tests = String::new();
    for file in FILES.iter().chain(STAGED_FILES) {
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
    // The macro has no strict mode, and no splice outside a quote.
    if TEXT_ONLY.contains(&name) || name.ends_with(" --strict") || name.contains("top-level-") {
        return Some(());
    }
    let (name, outcome) = (name.replace('-', "_"), outcome.trim());
    let mut kinds = outcome.strip_prefix("error: ").unwrap_or("").split('|');
    if kinds.any(|kind| REJECTIONS.contains(&kind)) {
        return Some(());
    }
    let text = FILES.contains(&file).then_some(program);
    let check =
        format!("check(&term! {{ [] =>\n{program}\n}}.into(), {text:?}, {fuel}, {outcome:?})");
    writeln!(tests, "#[test]\nfn {file}_{name}() {{\n{check};\n}}\n").ok()
}
