//! The command, as a shell sees it.

mod repl;

use std::io::Write;
use std::process::{Child, Command, Stdio};
use std::{fs, path::Path};

fn start(arguments: &[&str], input: &[u8]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_welltyped"));
    let piped = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = piped.args(arguments).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child
}

/// The exit code, standard output and standard error.
fn finish(child: Child) -> (i32, String, String) {
    let output = child.wait_with_output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code().unwrap(), out, errors)
}

#[track_caller]
fn prints(arguments: &[&str], input: &str) -> String {
    let (code, out, errors) = finish(start(arguments, input.as_bytes()));
    assert_eq!((code, &*errors), (0, ""));
    out
}

#[track_caller]
fn fails(arguments: &[&str], input: &str) -> (i32, String) {
    let (code, out, errors) = finish(start(arguments, input.as_bytes()));
    assert_eq!(out, "");
    (code, errors)
}

#[test]
fn run_takes_a_file_standard_input_or_an_argument() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("answer.wt");
    fs::write(&path, "\u{feff}(6 * 7,\r\n \"é\")\r\n").unwrap();
    assert_eq!(
        prints(&["run", path.to_str().unwrap()], ""),
        "(42, \"é\")\n"
    );
    assert_eq!(prints(&["run", "-"], "2.0 * 2.0"), "4.0\n");
    assert_eq!(prints(&["run", "-e", "-1 - 1"], ""), "-2\n");
    assert_eq!(
        prints(&["run", "--backend", "eval", "--no-opt", "-e", ""], ""),
        "()\n"
    );
}

#[test]
fn check_prints_the_type_and_runs_nothing() {
    assert_eq!(
        prints(&["check", "-"], "while true {} |x| Some(x / 0)"),
        "fn(i64) -> Option<i64>\n"
    );
}

#[test]
fn expand_prints_what_run_accepts() {
    let program = "const K: i64 = 2; fn times(n: i64) -> i64 { n * K } times((20 + 1))";
    let expanded = prints(&["expand", "-"], program);
    assert!(expanded.contains("times(20 + 1)"), "{expanded}");
    assert_eq!(prints(&["run", "-"], &expanded), "42\n");
    assert_eq!(prints(&["expand", "--optimise", "-"], program), "42\n");
}

#[test]
fn expand_keeps_the_meaning_of_open_code() {
    let programs = [
        "const C: Code<i64> = quote { fn w<G>(c: Code<G, i64>) -> Code<G, i64> { quote { ~c + 1 } } run(quote { let x = 2; ~w(quote { x }) }) }; ~C",
        "const C: Code<i64> = quote { run(quote { 2 }) }; fn id<G>(c: Code<G, i64>) -> Code<G, i64> { c } let run = |c: Code<i64>| 7; (~C, id(quote { x }))",
        "let e = quote { |x: i64| ~{ let r = Ref::new(quote { x }); quote { r.set(quote { ~r.get() + 1 }); r.get().to_string() } } }; let f = run(e); (f(1), f(2))",
    ];
    for program in programs {
        for command in [&["expand", "-"][..], &["expand", "--optimise", "-"]] {
            let expanded = prints(command, program);
            assert_eq!(
                prints(&["run", "-"], &expanded),
                prints(&["run", "-"], program),
                "{expanded}"
            );
        }
    }
}

#[test]
fn a_warning_stops_the_program_only_in_strict_mode() {
    let program =
        "match quote { 1 == 2 } { quote { ~a == ~b } => run(quote { ~a + ~b == ~a }), _ => true }";
    let (code, out, errors) = finish(start(&["run", "-"], program.as_bytes()));
    assert_eq!((code, &*out), (0, "false\n"));
    assert!(errors.starts_with("warning[type]: "), "{errors}");
    for command in ["run", "check", "expand"] {
        let report = errors.replacen("warning", "error", 1);
        assert_eq!(fails(&[command, "--strict", "-"], program), (1, report));
    }
}

#[test]
fn a_rejected_or_faulting_program_exits_with_1() {
    let report =
        "error[type]: cannot add `bool` to `i64`\n --> <stdin>:2:3\n  |\n2 | x + true\n  |   ^\n";
    for command in ["run", "check", "expand"] {
        assert_eq!(
            fails(&[command, "-"], "let x = 1;\nx + true"),
            (1, report.into())
        );
    }
    let (code, errors) = fails(&["run", "--fuel", "100", "-e", "while true {}"], "");
    assert!(code == 1 && errors.starts_with("error[fuel]: "), "{errors}");
    let (code, errors) = fails(&["run", "no-such-file.wt"], "");
    assert!(
        code == 1 && errors.starts_with("error[io]: cannot read no-such-file.wt"),
        "{errors}"
    );
}

#[test]
fn wrong_usage_exits_with_2() {
    let usages: [&[&str]; 6] = [
        &[],
        &["run"],
        &["walk", "-"],
        &["run", "-e", "1", "file.wt"],
        &["run", "--backend", "quantum", "-"],
        &["run", "--fuel", "lots", "-"],
    ];
    for arguments in usages {
        assert_eq!(fails(arguments, "").0, 2, "{arguments:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_output_quietly() {
    let mut child = start(&["run", "-"], b"vec![vec![0; 100000]; 100000]");
    drop(child.stdout.take());
    assert_eq!(finish(child), (0, String::new(), String::new()));
}
