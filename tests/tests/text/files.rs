//! Files as people save them.

use std::error::Error;
use std::{fs, io, path::Path};

use welltyped::prelude::*;

const PROGRAM: &str = "#!/usr/bin/env welltyped\nlet größe = \"é\n\";\ngröße.len() / n\n";

fn saved() -> Vec<(&'static str, Vec<u8>)> {
    let windows = format!("\u{feff}{}", PROGRAM.replace('\n', "\r\n"));
    vec![
        ("plain", PROGRAM.into()),
        ("old-mac", PROGRAM.replace('\n', "\r").into()),
        ("marked", windows.clone().into()),
        (
            "utf16-le",
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
        (
            "utf16-be",
            windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ),
        (
            "utf16-unmarked",
            PROGRAM.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
    ]
}

#[test]
fn every_form_gives_the_same_value_and_the_same_position() {
    for (form, bytes) in saved() {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{form}.wt"));
        fs::write(&path, bytes).unwrap();
        let term = Loader::new()
            .input::<i64>("n")
            .load_file::<i64>(&path)
            .unwrap();
        assert_eq!(term.eval(hlist![1]), Ok(3), "{form}");
        let fault = term.eval(hlist![0]).unwrap_err();
        assert_eq!(
            fault.location().unwrap().to_string(),
            format!("{}:4:1", path.display())
        );
    }
}

#[test]
fn a_missing_file_keeps_the_systems_error() {
    let error = Loader::new().load_any_file("no/such/rule.wt").unwrap_err();
    assert_eq!(error.kind(), DiagnosticKind::Io);
    assert!(error.message().starts_with("cannot read no/such/rule.wt: "));
    let cause: &io::Error = error.source().unwrap().downcast_ref().unwrap();
    assert_eq!(cause.kind(), io::ErrorKind::NotFound);
}
