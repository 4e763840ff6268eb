//! Files of version 1, which every later release must load. They are never written again.

use std::collections::BTreeSet;
use welltyped::Stored;
use welltyped::prelude::*;

const JSON: &str = include_str!("fixtures/version1.json");
const POSTCARD: &[u8] = include_bytes!("fixtures/version1.postcard");

#[derive(Type, Clone, PartialEq, Debug)]
struct Parcel<T> {
    weight: f64,
    contents: Vec<T>,
}

#[derive(Type, Clone, PartialEq, Debug)]
enum Route {
    Local,
    Zone(i64),
    Abroad { country: String },
}

fn library() -> Library {
    let is_heavy = host::method("is_heavy").pure(|it: &Parcel<i64>| it.weight > 2.0);
    let further = host::operator("+").pure(|_: Route, zone: i64| Route::Zone(zone));
    Library::new()
        .with_fn(host::function("tariff").pure(|zone: i64| zone * 10))
        .with_fn(is_heavy)
        .with_fn(further)
        .with_const("SENT", Ref::new(100_i64))
        .with_const("LIMITS", (vec![1.5, f64::NAN], Some(true)))
}

#[test]
fn version_1_loads_and_means_the_same() {
    let from_json: Stored = serde_json::from_str(JSON).unwrap();
    assert_eq!(postcard::from_bytes::<Stored>(POSTCARD).unwrap(), from_json);
    let term = from_json
        .load::<HList![Parcel<i64>], String>(&library())
        .unwrap();
    let parcel = Parcel {
        weight: 2.5,
        contents: vec![3, 4],
    };
    assert_eq!(
        term.eval(hlist![parcel]).unwrap(),
        r#"(Parcel { weight: 5.0, contents: [19, 4, 7] }, [30, 1, 2, 0], 101, true, Right("a\n"), ([1.5, NaN], Some(true)))"#
    );
}

#[test]
fn the_manual_and_the_fixture_have_the_same_tags() {
    let data: serde_json::Value = serde_json::from_str(JSON).unwrap();
    let entries = data["entries"].as_array().unwrap();
    let used: BTreeSet<_> = entries.iter().map(|it| it[0].as_str().unwrap()).collect();

    let manual = include_str!("../../../docs/storage.md");
    let tables = manual
        .split("\n### ")
        .find(|it| it.starts_with("Tags of the core language"));
    let cells = tables
        .unwrap()
        .lines()
        .filter_map(|row| row.split('|').nth(1));
    let documented = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    assert_eq!(used, documented.collect());
}
