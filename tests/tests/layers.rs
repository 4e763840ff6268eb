//! The direction of imports in the core and in the checker, and the size and powers of the kernel.

use proc_macro2::{TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The core's layers, each of which may import only those before it.
const LAYERS: [&str; 9] = [
    "support",
    "runtime",
    "kernel",
    "language",
    "evaluate",
    "passes",
    "staging",
    "output",
    "macro_support",
];

/// A module, or an item in one, as its path from the crate's root.
type Name = Vec<String>;

fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../crates/welltyped-{name}/src"))
}

/// The text of each module under `folder`.
fn modules(folder: &Path, name: &[String]) -> BTreeMap<Name, String> {
    let mut found = BTreeMap::new();
    for path in fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let inner = if matches!(&*stem, "mod" | "lib") {
            name.to_vec()
        } else {
            [name, &[stem]].concat()
        };
        match path.is_dir() {
            true => found.extend(modules(&path, &inner)),
            false => drop(found.insert(inner, fs::read_to_string(path).unwrap())),
        }
    }
    found
}

/// Each path from `crate` or `super` in the module `own`: in a `use` tree, an expression or a macro.
fn references(own: &[String], text: &str) -> BTreeSet<Name> {
    fn scan(
        own: &[String],
        tokens: TokenStream,
        prefix: Option<&Name>,
        found: &mut BTreeSet<Name>,
    ) {
        let (mut path, mut previous) = (prefix.cloned(), [String::new(), String::new()]);
        for token in tokens {
            match (&token, &*token.to_string(), &mut path) {
                (TokenTree::Group(group), ..) => {
                    // In `mod name { … }`, `super` is this module. `pub(crate)` imports nothing.
                    let inner = if previous[0] == "mod" {
                        [own, &previous[1..]].concat()
                    } else {
                        own.to_vec()
                    };
                    let continued = path.take().filter(|_| previous[1] == ":");
                    if previous[1] != "pub" {
                        scan(&inner, group.stream(), continued.as_ref(), found);
                    }
                }
                (_, "crate", _) => path = Some(Vec::new()),
                (_, "super", _) => drop(path.get_or_insert_with(|| own.to_vec()).pop()),
                (_, ":", _) => {}
                (_, segment, Some(path))
                    if (previous[1] == ":" || prefix == Some(path))
                        && (matches!(token, TokenTree::Ident(_)) || segment == "*") =>
                {
                    path.push(segment.into());
                    found.insert(path.clone());
                }
                (_, ",", _) => path = prefix.cloned(),
                _ => path = None,
            }
            previous = [previous[1].clone(), token.to_string()];
        }
    }
    let mut found = BTreeSet::new();
    scan(own, text.parse().unwrap(), None, &mut found);
    found
}

/// The references of the module `own` that are not to its own layer or an earlier one. A name from
/// the crate's root is among them, since a re-export hides which layer it comes from.
fn against_the_layers(own: &[String], text: &str) -> BTreeSet<String> {
    let layer = |name: &String| LAYERS.iter().position(|it| it == name);
    let own_layer = layer(&own[0]).expect("every module is in a layer");
    let first_segments = references(own, text)
        .into_iter()
        .map(|path| path[0].clone());
    first_segments
        .filter(|it| layer(it).is_none_or(|it| it > own_layer))
        .collect()
}

/// Sibling modules that import each other in a cycle, directly or through their own submodules.
fn cycles(modules: &BTreeMap<Name, String>) -> BTreeSet<Name> {
    let mut edges = BTreeSet::new();
    for (own, text) in modules {
        for other in references(own, text) {
            let shared = own.iter().zip(&other).take_while(|(a, b)| a == b).count();
            let siblings = own.get(..=shared).zip(other.get(..=shared));
            edges.extend(
                siblings
                    .filter(|it| modules.contains_key(it.1))
                    .map(|(a, b)| (a.to_vec(), b.to_vec())),
            );
        }
    }
    // Without a cycle, taking off the modules that import no other leaves none.
    loop {
        let importers: BTreeSet<Name> = edges.iter().map(|it| it.0.clone()).collect();
        let before = edges.len();
        edges.retain(|it| importers.contains(&it.1));
        if edges.len() == before {
            return importers;
        }
    }
}

fn name(path: &str) -> Name {
    path.split("::").map(String::from).collect()
}

#[test]
fn the_core_imports_one_way() {
    for (own, text) in modules(&source("core"), &[])
        .iter()
        .filter(|it| !it.0.is_empty())
    {
        assert_eq!(against_the_layers(own, text), BTreeSet::new(), "in {own:?}");
    }
}

#[test]
fn the_checker_imports_one_way() {
    let modules = modules(&source("check"), &[]);
    assert_eq!(cycles(&modules), BTreeSet::new());
    for (own, text) in modules.iter().filter(|it| !it.0.is_empty()) {
        let through_root = references(own, text)
            .into_iter()
            .find(|it| !modules.contains_key(&it[..1]));
        assert_eq!(through_root, None, "in {own:?}");
    }
}

#[test]
fn an_import_against_the_direction_is_found_however_it_is_written() {
    let found = |text| Vec::from_iter(against_the_layers(&name("kernel::term"), text));
    assert_eq!(found("use crate::passes::Subst;"), ["passes"]);
    assert_eq!(
        found("use crate::{runtime::{Raw, Obj}, staging::{self, Stage}};"),
        ["staging"]
    );
    assert_eq!(
        found("use crate::{Printer as P, support::List};"),
        ["Printer"]
    );
    assert_eq!(found("use crate::*;"), ["*"]);
    assert_eq!(found("use super::super::output;"), ["output"]);
    assert_eq!(
        found("mod inner { use super::super::super::evaluate; }"),
        ["evaluate"]
    );
    assert_eq!(
        found("macro_rules! m { () => { $crate::language::build::lit(1) } }"),
        ["language"]
    );
    assert!(
        found("/// [`crate::Subst`]\npub(crate) fn f(_: super::Term, _: crate::runtime::Raw) {}")
            .is_empty()
    );

    let module = |path, text: &str| (name(path), text.to_owned());
    let tangled = [
        module("a", ""),
        module("a::x", "use crate::{b::B};"),
        module("b", "use super::a::A;"),
    ];
    assert_eq!(
        cycles(&tangled.clone().into()),
        [name("a"), name("b")].into()
    );
    assert!(cycles(&tangled[1..].iter().cloned().collect()).is_empty());
}

#[test]
fn only_the_kernel_and_the_run_time_may_be_unsafe() {
    let modules = modules(&source("core"), &[]);
    for layer in LAYERS {
        let forbids = modules[&name(layer)].contains("\n#![forbid(unsafe_code)]\n");
        assert_eq!(forbids, !matches!(layer, "runtime" | "kernel"), "{layer}");
    }
}

#[test]
fn the_kernel_can_be_read_in_one_sitting() {
    let kernel = modules(&source("core").join("kernel"), &[]);
    let lines: usize = kernel.values().map(|text| text.lines().count()).sum();
    assert!(lines <= 3000, "it has {lines} lines");
}
