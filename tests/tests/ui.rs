//! What rustc must reject: one mistake per file, in `ui/TOPIC/`.
//!
//! `TRYBUILD=overwrite cargo test --test ui -- ui trybuild=NAME` renews the messages of the files
//! whose path contains `NAME`.

#[test]
fn ui() {
    trybuild::TestCases::new().compile_fail("ui/*/*.rs");
}
