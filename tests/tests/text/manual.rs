//! The manual's list of methods, which is made from the table of primitives.

use std::fmt::Write;
use welltyped::op::Notation;
use welltyped::{SomePrim, SomeRep};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/language.md");
const HEADER: &str = "| on | methods | meaning |\n| --- | --- | --- |\n";

fn rows() -> String {
    let any = SomeRep::tuple([SomeRep::UNIT]);
    let show = |rep: &SomeRep| rep.to_string().replace("((),)", "T");
    // Methods with one receiver, one signature and one meaning share a row.
    let mut rows: Vec<((String, String, &str), Vec<String>)> = Vec::new();
    for prim in SomePrim::builtins(&any) {
        let result = match prim.notation() {
            Notation::Method if *prim.result() != SomeRep::UNIT => {
                format!(" -> {}", show(prim.result()))
            }
            Notation::Method | Notation::Mutator => String::new(),
            _ => continue,
        };
        let params: Vec<String> = prim.params().iter().map(show).collect();
        let key = (
            params[0].clone(),
            format!("({}){result}", params[1..].join(", ")),
            prim.doc(),
        );
        match rows.iter_mut().find(|row| row.0 == key) {
            Some(row) => row.1.push(prim.name().into()),
            None => rows.push((key, vec![prim.name().into()])),
        }
    }
    let receivers: Vec<String> = rows.iter().map(|row| row.0.0.clone()).collect();
    rows.sort_by_key(|row| receivers.iter().position(|it| *it == row.0.0));
    let mut text = String::new();
    for ((on, signature, doc), names) in rows {
        let doc = if doc.is_empty() { "As in Rust." } else { doc };
        writeln!(
            text,
            "| `{on}` | `{}{signature}` | {doc} |",
            names.join("`, `")
        )
        .unwrap();
    }
    text
}

#[test]
fn the_manual_lists_every_method() {
    let page = std::fs::read_to_string(PAGE).unwrap();
    let (before, table) = page.split_once(HEADER).unwrap();
    let after = &table[table.find("\n\n").unwrap() + 1..];
    let wanted = format!("{before}{HEADER}{}{after}", rows());
    if std::env::var_os("WELLTYPED_WRITE_MANUAL").is_some() {
        return std::fs::write(PAGE, wanted).unwrap();
    }
    assert!(
        page == wanted,
        "run this test with WELLTYPED_WRITE_MANUAL=1 to rewrite the list"
    );
}
