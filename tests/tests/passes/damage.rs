//! Stored data that is damaged, or that no term gave.

use serde_json::{Value, json};
use welltyped::prelude::*;
use welltyped::{Scope, SomeProgram, SomeTerm, StoreError, StoreErrorKind, Stored};
use welltyped_tests::generate::{Options, Random, for_each_closed_case, host as hosts};

fn load(entries: &[Value], library: &Library) -> Result<SomeTerm<HNil>, StoreError> {
    let stored: Stored =
        serde_json::from_value(json!({"welltyped": 1, "entries": entries})).unwrap();
    stored.load_in(&Scope::EMPTY, library)
}

#[track_caller]
fn refusal(entries: &[Value]) -> StoreErrorKind {
    load(entries, &Library::new()).unwrap_err().kind()
}

/// Puts a piece of one entry into another, so that the data stays plausible.
fn damage(entries: &mut [Value], random: &mut Random) {
    let (at, donor) = (random.below(entries.len()), random.below(entries.len()));
    let refs = entries[at][1].as_array().unwrap().len();
    match random.below(6) {
        part @ 0..=2 => entries[at][part] = entries[donor][part].clone(),
        _ if refs == 0 => entries[at][2] = json!([random.below(4).to_string()]),
        _ => entries[at][1][random.below(refs)] = json!(random.below(at + 2)),
    }
}

#[test]
fn damaged_data_gives_an_error_or_a_term_that_runs() {
    let (library, mut random) = (hosts::library(), Random::new(0));
    let (mut loaded, mut refused) = (0, 0);
    for_each_closed_case(&Options::all().size(40), 0..60, |case| {
        let Ok(stored) = case.term.store(&library) else {
            return;
        };
        let data = serde_json::to_value(&stored).unwrap();
        for _ in 0..25 {
            let mut entries = data["entries"].as_array().unwrap().clone();
            damage(&mut entries, &mut random);
            let Ok(term) = load(&entries, &library) else {
                refused += 1;
                continue;
            };
            let program = SomeProgram::new(&Scope::EMPTY, &term, Evaluator).unwrap();
            let limits = Limits::default().fuel(2_000).memory(1 << 20);
            if let Ok(value) = program.with_limits(limits).call(&[]) {
                assert_eq!(value.rep(), term.rep());
            }
            loaded += 1;
        }
    });
    assert!(loaded > 50 && refused > 500, "{loaded} and {refused}");
}

#[test]
fn a_file_cut_short_is_an_error() {
    let term: Term<HNil, i64> = build::lit(1) + 2;
    let bytes = postcard::to_allocvec(&term).unwrap();
    for len in 0..bytes.len() {
        assert!(postcard::from_bytes::<Term<HNil, i64>>(&bytes[..len]).is_err());
    }
    let claims_many_entries = [1, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f];
    assert!(postcard::from_bytes::<Stored>(&claims_many_entries).is_err());
}

#[test]
fn a_later_version_or_tag_is_named() {
    let later: Stored = serde_json::from_str(r#"{"welltyped": 2, "entries": []}"#).unwrap();
    assert_eq!(
        later
            .load::<HNil, ()>(&Library::new())
            .unwrap_err()
            .to_string(),
        "the term is stored in version 2, and this release reads up to 1"
    );
    let error = load(&[json!(["loop", [], []])], &Library::new()).unwrap_err();
    assert_eq!(error.kind(), StoreErrorKind::Version);
    assert!(error.to_string().starts_with("entry 0 is a `loop` that"));
}

#[test]
fn cycles_and_empty_data_are_refused() {
    assert_eq!(refusal(&[]), StoreErrorKind::Damaged);
    assert_eq!(
        refusal(&[json!(["if", [0, 0, 0], []])]),
        StoreErrorKind::Damaged
    );
}

#[test]
fn a_shared_term_is_checked_in_each_scope() {
    // let a = 1; a; let b = SECOND; b, where both uses are one entry
    let with_second = |pattern: usize, value: usize| {
        [
            json!(["type.i64", [], []]),
            json!(["type.bool", [], []]),
            json!(["value.i64", [], ["1"]]),
            json!(["value.bool", [], ["true"]]),
            json!(["lit", [2], []]),
            json!(["lit", [3], []]),
            json!(["pat.name", [0], ["a"]]),
            json!(["pat.name", [1], ["b"]]),
            json!(["pat.any", [0], []]),
            json!(["var", [0], ["0"]]),
            json!(["let", [pattern, value, 9], []]),
            json!(["let", [8, 9, 10], []]),
            json!(["let", [6, 4, 11], []]),
        ]
    };
    let sound = load(&with_second(6, 4), &Library::new()).unwrap();
    assert_eq!(sound.to_string(), "let a = 1; a; let a = 1; a");
    assert_eq!(refusal(&with_second(7, 5)), StoreErrorKind::Damaged);
}

#[test]
fn a_pattern_that_doubles_is_refused() {
    let mut entries = vec![json!(["type.i64", [], []]), json!(["pat.name", [0], ["a"]])];
    entries.extend((1..80).map(|last| json!(["pat.both", [last, last], []])));
    assert_eq!(refusal(&entries), StoreErrorKind::Limit);
}

#[test]
fn a_value_and_a_type_that_double_stay_shared() {
    let mut entries = vec![json!(["type.i64", [], []]), json!(["value.i64", [], ["1"]])];
    for rep in (0..120).step_by(2) {
        entries.push(json!(["type.tuple", [rep, rep], []]));
        entries.push(json!(["value.variant", [rep + 2, rep + 1, rep + 1], []]));
    }
    entries.push(json!(["lit", [121], []]));
    let library = Library::new();
    let term = load(&entries, &library).unwrap();
    assert_eq!(term, load(&entries, &library).unwrap());
    assert!(format!("{term:?}").contains('…'));
    let stored = serde_json::to_value(term.store(&library).unwrap()).unwrap();
    assert_eq!(stored["entries"].as_array().unwrap().len(), entries.len());
}

#[test]
fn an_empty_name_is_shown_and_is_no_source() {
    let entries = [
        json!(["type.i64", [], []]),
        json!(["type.fn", [0], []]),
        json!(["stage.named", [1], [""]]),
        json!(["apply", [2], []]),
    ];
    let term = load(&entries, &Library::new()).unwrap();
    assert_eq!(term.to_string(), "<unnamed>");
    assert!(term.display().to_source().is_err());
}
