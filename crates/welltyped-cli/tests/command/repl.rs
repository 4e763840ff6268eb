//! The prompt, through pipes.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use crate::{finish, prints, start};

#[track_caller]
fn answers(script: &str) -> Vec<String> {
    prints(&["repl"], script)
        .lines()
        .map(String::from)
        .collect()
}

/// The results of a script that goes wrong, and the first line of each error.
#[track_caller]
fn survives(script: impl AsRef<[u8]>) -> (String, Vec<String>) {
    let (code, out, errors) = finish(start(&["repl"], script.as_ref()));
    assert_eq!(code, 1, "{errors}");
    assert!(!errors.contains('\x1b'), "{errors}");
    let headings = errors.lines().filter(|line| line.starts_with("error["));
    (out, headings.map(String::from).collect())
}

#[test]
fn a_script_prints_only_its_results() {
    let script = "let x = 20\n\n// a comment\nlet y = 1; // another\nx * 2 + y + 1\nx;\n\"last\"";
    assert_eq!(answers(script), ["42", "\"last\""]);
    assert_eq!(answers("\u{feff}1\r\n2\r\n"), ["1", "2"]);
    assert_eq!(answers("1\n:quit\n2\n"), ["1"]);
    assert!(answers("").is_empty());
}

#[test]
fn an_entry_goes_on_until_it_is_complete() {
    let script = "fn twice(n: i64) -> i64 {\n\n  n * 2\n}\ntwice(1 +\n2)\n\"a\nb\"\n/* c\n*/ 7\n\
                  let long = 10\n    - 3;\nlong\n:type (1,\ntrue)\n";
    assert_eq!(answers(script), ["6", "\"a\\nb\"", "7", "7", "(i64, bool)"]);
}

#[test]
fn definitions_survive_errors_of_every_kind() {
    let script = b"let mut x = 1;\nx +* 2\ny\nx + true\nmatch x { 0 => 0 }\nx = 5; x / 0\n\
                   fn f() -> i64 { f() + 1 } f()\n\"\xff\"\n:frob\nx\n(x,\n";
    let (out, errors) = survives(script);
    let kinds: Vec<_> = errors
        .iter()
        .map(|it| it.split(['[', ']']).nth(1).unwrap())
        .collect();
    let expected = "syntax scope type pattern divide-by-zero depth syntax usage syntax";
    assert_eq!((&*out, &*kinds.join(" ")), ("1\n", expected));
}

#[test]
fn a_fault_points_into_the_entry_that_defined_the_function() {
    let script = b"1\nfn half(n: i64) -> i64 {\n  n / 0\n}\nhalf(4)\n";
    let (_, _, errors) = finish(start(&["repl"], script));
    assert!(
        errors.contains("--> <line 2>:2:3\n  |\n2 |   n / 0\n"),
        "{errors}"
    );
}

#[test]
fn the_options_of_run_apply_to_each_entry() {
    let script = b"for _ in 0..600 {}\nfor _ in 0..600 {}\nwhile true {}\n:backend\n";
    let (code, out, errors) = finish(start(
        &["repl", "--fuel", "1000", "--backend", "eval"],
        script,
    ));
    assert!(
        code == 1 && out.starts_with("eval (in use), closure"),
        "{out}"
    );
    assert!(
        errors.starts_with("error[fuel]") && errors.contains("<line 3>"),
        "{errors}"
    );
}

#[test]
fn type_and_optimise_run_nothing() {
    let script = "let c = Ref::new(2); const K: i64 = 3;\n:t c.set(9); |x| x / K\n\
                  :opt c.set(K * K)\n:optimise |x: i64| x * (K + 2)\nc.get()";
    assert_eq!(
        answers(script),
        ["fn(i64) -> i64", "c.set(9)", "|x: i64| x * 5", "2"]
    );
}

#[test]
fn steps_go_into_items_and_name_closures() {
    let script =
        "fn square(n: i64) -> i64 { n * n }\nlet next = |n: i64| n + 1;\n:steps square(next(2))";
    let steps = [
        "           fn square(n: i64) -> i64 { n * n } square(next(2))",
        "   define  square(next(2))",
        "     call  square(3)",
        "     call  3 * 3",
        "primitive  9",
    ];
    assert_eq!(answers(script), steps);
}

#[test]
fn steps_are_bounded() {
    let lines = answers(":steps while true {}\n1");
    assert_eq!(lines[lines.len() - 2..], ["stopped after 200 steps", "1"]);
}

#[test]
fn time_runs_the_entry_on_the_chosen_back_end() {
    let lines = answers(":time let x = 4; x\n:backend eval\n:time x + 1");
    for (pair, (value, backend)) in lines
        .chunks(2)
        .zip([("4", " on closure"), ("5", " on eval")])
    {
        assert_eq!(pair[0], value);
        assert!(
            pair[1].starts_with("compiled in ") && pair[1].ends_with(backend),
            "{pair:?}"
        );
    }
    assert_eq!(lines.len(), 4);
}

#[test]
fn definitions_are_listed_briefly() {
    let script = "let a = 1; let mut v = vec![7; 1000]; const K: bool = true; fn f(n: i64) {}\n\
                  let a = \"again\";\n:definitions";
    let long = format!("let mut v: Vec<i64> = [{}7,…", "7, ".repeat(19));
    assert_eq!(
        answers(script),
        [
            "fn f(i64)",
            "const K: bool = true",
            &long,
            "let a: String = \"again\""
        ]
    );
}

#[test]
fn help_names_each_command_and_mistakes_are_explained() {
    let help = prints(&["repl"], ":help");
    for command in [
        "type",
        "optimise",
        "steps",
        "time",
        "backend",
        "definitions",
        "quit",
    ] {
        assert!(help.contains(&format!("\n  :{command} ")), "{help}");
    }
    let (_, errors) = survives(":type\n:quit now\n:backend quantum\n");
    assert!(errors[0].ends_with("as in `:type 1 + 2`"), "{errors:?}");
    assert!(
        errors[1].ends_with("`:quit` takes nothing after it"),
        "{errors:?}"
    );
    assert!(
        errors[2].contains("no back end `quantum`; there are `eval`, `closure`"),
        "{errors:?}"
    );
}

#[test]
fn a_closed_pipe_ends_the_script_quietly() {
    let mut child = start(&["repl"], b"vec![vec![0; 100000]; 100000]\nwhile true {}\n");
    drop(child.stdout.take());
    assert_eq!(finish(child), (0, String::new(), String::new()));
}

#[cfg(unix)]
#[test]
fn an_interrupt_stops_a_run_and_keeps_the_definitions() {
    fn interrupt(child: &Child) {
        let kill = format!("kill -INT {}", child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_welltyped"));
    let piped = command
        .arg("repl")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = piped.stderr(Stdio::piped()).spawn().unwrap();
    // The first line of the steps shows that the entry has begun, and its call never ends.
    let script = "let mut x = 1; let spin = || while true {};\n:steps x = 2; spin()\nx\n";
    child
        .stdin
        .take()
        .unwrap()
        .write_all(script.as_bytes())
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    lines.next().unwrap().unwrap();
    interrupt(&child);
    assert_eq!(lines.last().unwrap().unwrap(), "1");
    let (code, _, errors) = finish(child);
    assert!(
        code == 1 && errors.starts_with("error[cancelled]"),
        "{errors}"
    );
}
