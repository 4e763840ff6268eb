//! What rustc must reject: one mistake per file, in `ui/TOPIC/`.
//!
//! `TRYBUILD=overwrite cargo test --test ui -- ui trybuild=NAME` renews the messages of the files
//! whose path contains `NAME`. The starter crate's [`compile_fail`] says how they are compared:
//! rustc's words are not, so a case repeats the library's own in a `//~` comment.

#[path = "../../starter/tests/compile_fail/mod.rs"]
mod compile_fail;

#[test]
fn ui() {
    compile_fail::check("ui");
}

#[test]
fn the_comparison_overlooks_wording_and_nothing_else() {
    let source = "wrong(); //~ bool\n//~ cannot find `x` in this term";
    let saved = "\
error[E0308]: mismatched types
 --> ui/case.rs:2:9
2 | wrong(); //~ bool
  |         ^ expected `bool`
error: lifetime may not live long enough
 --> ui/case.rs:3:1
error: cannot find `x` in this term
 --> ui/case.rs:4:1
";
    let passes =
        |now: &str| compile_fail::compare("ui/case.rs".as_ref(), source, saved, now).is_ok();
    let passes_with = |old, new| passes(&saved.replace(old, new));
    assert!(passes_with("mismatched types", "these types differ"));
    assert!(passes_with(
        "lifetime may not live long enough",
        "too short"
    ));
    assert!(passes_with("ui/case.rs:2:9", "/elsewhere/case.rs:2:1"));
    assert!(passes(&format!("{saved}warning: new\n --> ui/case.rs:9:1")));

    assert!(!passes(""));
    assert!(!passes_with("E0308", "E0425"));
    assert!(!passes_with("case.rs:2", "case.rs:1"));
    assert!(!passes_with("4:1", "4:2"));
    assert!(!passes_with("`bool`", "`i64`"));
    assert!(!passes_with("`x`", "`y`"));
    assert!(!passes_with("error: lifetime", "warning: lifetime"));
    assert!(!passes(&format!("{saved}error[E0432]: unresolved import")));
}
