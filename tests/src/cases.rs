//! The case suite: programs as text, each with the value or the kind of error that it must give.
//!
//! A case in `tests/cases/` is a line `=== name [--fuel N | --strict]`, a program, and a line `--- VALUE` or
//! `--- error: KIND` (`KIND|KIND` where either is right). [`case_suite!`](crate::case_suite) runs
//! every file on a back end.

use std::{fs, path::Path, thread};

use welltyped::{Backend, Diagnostic, Limits, Loader, Scope, SomeProgram};

/// One program, and what it must give.
pub struct Case {
    /// Its name.
    pub name: String,
    /// Its text.
    pub source: String,
    /// The value as `{:?}` prints it, or `error: KIND`.
    pub expected: String,
    /// What it may spend.
    pub limits: Limits,
    /// Whether it is loaded in strict mode.
    pub strict: bool,
}

/// The cases of `tests/cases/FILE.cases`.
pub fn read(file: &str) -> Vec<Case> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("cases/{file}.cases"));
    let text = format!(
        "\n{}",
        fs::read_to_string(path).unwrap().replace("\r\n", "\n")
    );
    let cases: Vec<_> = text.split("\n=== ").skip(1).map(Case::parse).collect();
    assert!(!cases.is_empty(), "{file} has no cases");
    cases
}

/// The cases of every file.
pub fn all() -> Vec<Case> {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("cases")).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path());
    let files = paths.filter(|path| path.extension().is_some_and(|it| it == "cases"));
    files
        .flat_map(|path| read(path.file_stem().unwrap().to_str().unwrap()))
        .collect()
}

impl Case {
    fn parse(text: &str) -> Case {
        let (head, rest) = text.split_once('\n').expect("a case has a program");
        let (source, expected) = rest.split_once("\n--- ").expect("a case has an outcome");
        let (head, strict) = (
            head.trim_end_matches(" --strict"),
            head.ends_with(" --strict"),
        );
        let (name, limits) = match head.split_once(" --fuel ") {
            Some((name, fuel)) => (name, Limits::default().fuel(fuel.parse().unwrap())),
            None => (head, Limits::default()),
        };
        let [name, source, expected] = [name, source, expected.trim_end()].map(String::from);
        Case {
            name,
            source,
            expected,
            limits,
            strict,
        }
    }

    /// Loads and runs the program, and prints its value.
    pub fn run(&self, backend: Backend) -> Result<String, Diagnostic> {
        let term = Loader::new()
            .limits(self.limits.clone())
            .strict(self.strict)
            .named(&self.name)
            .load_any(&self.source)?;
        let program = SomeProgram::new(&Scope::EMPTY, &term, backend)?;
        Ok(format!(
            "{:?}",
            program.with_limits(self.limits.clone()).call(&[])?
        ))
    }

    /// Whether `outcome` is the expected one.
    pub fn accepts(&self, outcome: &Result<String, Diagnostic>) -> bool {
        match (outcome, self.expected.strip_prefix("error: ")) {
            (Ok(value), None) => *value == self.expected,
            (Err(error), Some(kinds)) => kinds
                .split('|')
                .any(|kind| kind == error.kind().to_string()),
            _ => false,
        }
    }
}

/// Runs a file's cases on a thread with a 2 MiB stack, and panics with all that fail.
pub fn check(file: &str, backend: Backend) {
    let cases = read(file);
    let run = move || {
        let failures = cases.iter().filter_map(|case| {
            let outcome = case.run(backend);
            let report = || format!("{}: expected {}, got {outcome:?}", case.name, case.expected);
            (!case.accepts(&outcome)).then(report)
        });
        failures.collect::<Vec<_>>()
    };
    let thread = thread::Builder::new().stack_size(2 << 20).spawn(run);
    let failures = thread.unwrap().join().unwrap();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

/// `case_suite!(name, backend)` declares two tests for each file of cases: with the optimiser,
/// and without.
#[macro_export]
macro_rules! case_suite {
    ($name:ident, $backend:expr) => {
        $crate::case_suite!($name, $backend; core data rust checker staging inspection environments code_patterns splices papers
            places hidden_types kept_environments);
    };
    ($name:ident, $backend:expr; $($file:ident)*) => {
        ::paste::paste! {$(
            #[test]
            fn [<$name _ $file _optimised>]() {
                $crate::cases::check(stringify!($file), ::welltyped::Backend::from($backend));
            }

            #[test]
            fn [<$name _ $file _as_written>]() {
                $crate::cases::check(stringify!($file), ::welltyped::Backend::from($backend).unoptimised());
            }
        )*}
    };
}
