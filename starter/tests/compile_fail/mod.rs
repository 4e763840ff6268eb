//! Compile-fail tests that do not depend on rustc's wording.
//!
//! trybuild compares rustc's whole output with a `.stderr` file, so a new toolchain can break it.
//! Here trybuild only writes the output down, beside a copy of each case. A case passes if
//!
//! - it does not compile,
//! - its errors have the same codes, on the same lines, as those in its `.stderr` file, those
//!   with no code, such as a macro's, the same columns too, and
//! - the output has the text of each `//~ text` comment in the case. Use these for words that are
//!   yours, such as the name of a type or a macro's message.
//!
//! `TRYBUILD=overwrite` writes the `.stderr` files anew. The argument `trybuild=TEXT` takes only
//! the cases whose path contains `TEXT`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, thread};

/// Set for the process that runs trybuild, to the folder of the copies.
const COPIES: &str = "COMPILE_FAIL_COPIES";

/// Checks every `.rs` file under `folder`. Call it once from a test, on that test's own thread.
pub fn check(folder: &str) {
    if env::var("TRYBUILD").is_ok_and(|mode| mode == "overwrite") {
        let folder = env::var(COPIES).unwrap_or(folder.into());
        return trybuild::TestCases::new().compile_fail(format!("{folder}/**/*.rs"));
    }
    let copies = Path::new(env!("CARGO_TARGET_TMPDIR")).join(env!("CARGO_PKG_NAME"));
    fs::remove_dir_all(copies.join(folder)).ok();
    let cases = cases(Path::new(folder));
    assert!(!cases.is_empty(), "there is no case in {folder}");
    for case in &cases {
        fs::create_dir_all(copies.join(case).parent().unwrap()).unwrap();
        fs::copy(case, copies.join(case)).unwrap();
    }
    // trybuild takes its mode from the environment, so this test runs again in a new process.
    let run = Command::new(env::current_exe().unwrap())
        .args([thread::current().name().unwrap(), "--exact"])
        .env("TRYBUILD", "overwrite")
        .env(COPIES, copies.join(folder))
        .output()
        .unwrap();
    let mut faults = String::new();
    for case in &cases {
        let read = |path: PathBuf| fs::read_to_string(path).unwrap_or_default();
        let saved = read(case.with_extension("stderr"));
        let now = read(copies.join(case).with_extension("stderr"));
        if let Err(fault) = compare(case, &read(case.clone()), &saved, &now) {
            faults += &format!("{}: {fault}\n{now}\n", case.display());
        }
    }
    let log = String::from_utf8_lossy(&run.stderr);
    assert!(run.status.success(), "{log}\n{faults}");
    assert!(faults.is_empty(), "{faults}");
}

fn cases(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        return entries.flat_map(|it| cases(&it.unwrap().path())).collect();
    }
    let filter = env::args().find_map(|it| Some(it.strip_prefix("trybuild=")?.to_owned()));
    let is_case = path.extension().is_some_and(|it| it == "rs");
    let is_wanted = filter.is_none_or(|text| path.to_string_lossy().contains(&text));
    Vec::from_iter((is_case && is_wanted).then(|| path.into()))
}

/// Whether what rustc says `now` about the `source` of a case agrees with what was `saved`.
pub fn compare(case: &Path, source: &str, saved: &str, now: &str) -> Result<(), String> {
    let file = case.file_name().unwrap().to_string_lossy();
    let (expected, found) = (errors(&file, saved), errors(&file, now));
    if found.is_empty() {
        return Err("rustc gave no error".into());
    }
    if found != expected {
        return Err(format!("expected {expected:?}, but rustc gave {found:?}"));
    }
    // A line that starts with its number only quotes the case, comments and all.
    let is_quoted = |line: &str| line.trim_start().starts_with(char::is_numeric);
    let said = Vec::from_iter(now.lines().filter(|line| !is_quoted(line)));
    for (_, text) in source.lines().filter_map(|line| line.split_once("//~ ")) {
        if !said.iter().any(|line| line.contains(text)) {
            return Err(format!("rustc did not say: {text}"));
        }
    }
    Ok(())
}

/// How each error starts, as `error[E0308]` or `error`, and its first place in `file`.
fn errors<'a>(file: &str, output: &'a str) -> BTreeSet<(&'a str, Option<&'a str>)> {
    let (mut messages, place) = (Vec::new(), format!("{file}:"));
    for line in output.lines() {
        if line.starts_with("error") || line.starts_with("warning") {
            messages.push((line.split(':').next().unwrap(), None));
        } else if line.trim_start().starts_with("-->")
            && let (Some((_, at)), Some(last)) = (line.split_once(&place), messages.last_mut())
        {
            // Toolchains differ in which part of a line they blame, but a macro chooses for itself.
            let line = at.split(':').next().filter(|_| last.0 != "error");
            last.1 = last.1.or(line).or(Some(at));
        }
    }
    messages.retain(|(start, _)| start.starts_with("error"));
    messages.into_iter().collect()
}
