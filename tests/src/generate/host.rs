//! The host types and functions that generated terms use.

use std::cell::RefCell;
use std::sync::LazyLock;
use welltyped::{Fault, Fun, Library, SomePrim, SomeRep, SomeValue, Type, host, op};

/// A struct with fields of each way of storing.
#[derive(Type, Clone, PartialEq, Debug)]
pub struct Item {
    /// A word.
    pub id: i64,
    /// A float.
    pub weight: f64,
    /// A string.
    pub name: String,
    /// A vector.
    pub sizes: Vec<i64>,
    /// A sum around a byte.
    pub fragile: Option<bool>,
}

/// A recursive enum with each style of variant.
#[derive(Type, Clone, PartialEq, Debug)]
pub enum Tree {
    /// No fields.
    Empty,
    /// A field by position.
    Leaf(i64),
    /// Fields by name.
    Fork {
        /// One subtree.
        left: Box<Tree>,
        /// The other.
        right: Box<Tree>,
    },
}

/// A newtype, with an operator of its own.
#[derive(Type, Clone, Copy, PartialEq, Debug)]
pub struct Metres(pub f64);

/// A generic struct.
#[derive(Type, Clone, PartialEq, Debug)]
pub struct Pair<T>(pub T, pub T);

/// An enum without fields.
#[derive(Type, Clone, Copy, PartialEq, Debug)]
pub enum Light {
    /// The first.
    Red,
    /// The second.
    Amber,
    /// The third.
    Green,
}

/// An opaque type.
#[derive(Type, Clone, PartialEq, Debug)]
#[welltyped(opaque(Debug, PartialEq))]
pub struct Token(u8);

thread_local! {
    static TRACE: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// Records an effect, and gives the number of those so far.
fn record(effect: String) -> i64 {
    TRACE.with_borrow_mut(|trace| {
        trace.push(effect);
        trace.len() as i64
    })
}

/// The effects on this thread since the last call.
pub fn take_trace() -> Vec<String> {
    TRACE.take()
}

/// All of the types and functions, to load text or stored terms against.
pub fn library() -> Library {
    let with_types = types().iter().fold(Library::new(), Library::with_rep);
    functions()
        .iter()
        .cloned()
        .fold(with_types, Library::with_fn)
}

pub(super) fn types() -> &'static [SomeRep] {
    static TYPES: LazyLock<Vec<SomeRep>> = LazyLock::new(|| {
        samples(0, 0.0, "")
            .iter()
            .map(|it| it.rep().clone())
            .collect()
    });
    &TYPES
}

fn item(id: i64, weight: f64, name: &str) -> Item {
    Item {
        id,
        weight,
        name: name.into(),
        sizes: vec![id, 2, 3],
        fragile: (id > 0).then_some(id % 2 == 0),
    }
}

fn tree(leaf: i64) -> Tree {
    Tree::Fork {
        left: Box::new(Tree::Leaf(leaf)),
        right: Box::new(Tree::Empty),
    }
}

/// A value of each type.
pub(super) fn samples(int: i64, float: f64, text: &str) -> Vec<SomeValue> {
    vec![
        SomeValue::new(item(int, float, text)),
        SomeValue::new(vec![item(int, float, text), item(1, 0.5, "b")]),
        SomeValue::new(tree(int)),
        SomeValue::new(Metres(float)),
        SomeValue::new(Pair(int, 1)),
        SomeValue::new(Light::Amber),
        SomeValue::new(Token(int as u8)),
    ]
}

pub(super) fn token() -> SomePrim {
    host::function("token")
        .pure(|id: i64| Token(id as u8))
        .into()
}

pub(super) fn log_text() -> SomePrim {
    let log = |text: &str| _ = record(text.into());
    host::function("log_text").effectful(log).into()
}

pub(super) fn functions() -> &'static [SomePrim] {
    static FUNCTIONS: LazyLock<Vec<SomePrim>> = LazyLock::new(|| [effectful(), pure()].concat());
    &FUNCTIONS
}

fn effectful() -> Vec<SomePrim> {
    fn echo<T: std::fmt::Debug>(value: T) -> T {
        record(format!("{value:?}"));
        value
    }
    let spend = |amount: i64| match record(format!("spend {amount}")) {
        _ if amount == 7 => Err("seven is refused"),
        count => Ok(count),
    };
    vec![
        log_text(),
        host::function("log")
            .effectful(|it: i64| _ = echo(it))
            .into(),
        host::function("echo_int").effectful(echo::<i64>).into(),
        host::function("echo_float").effectful(echo::<f64>).into(),
        host::function("echo_bool").effectful(echo::<bool>).into(),
        host::function("next")
            .effectful(|| record("next".into()))
            .into(),
        host::function("spend").effectful(spend).into(),
    ]
}

fn pure() -> Vec<SomePrim> {
    let mix = |a: i64, b: f64, c: bool, d: i64, e: f64, f: i64, g: bool, h: f64| {
        (a ^ d.rotate_left(3) ^ f.rotate_left(7)) as f64 + if c == g { b - e } else { h }
    };
    let twice = |function: Fun<(i64,), i64>, start: i64| -> Result<i64, Fault> {
        function.call((function.call((start,))?,))
    };
    let halve = |n: i64| {
        if n == 3 {
            Err("three is odd")
        } else {
            Ok(n / 2)
        }
    };
    let total = |sizes: &[i64]| {
        sizes
            .iter()
            .fold(0, |sum: i64, size| sum.wrapping_add(*size))
    };
    let shelf = |first: Item| vec![first, item(4, 1.5, "c")];
    vec![
        token(),
        host::function("mix").pure(mix).into(),
        host::function("twice").pure(twice).into(),
        host::function("halve").pure(halve).into(),
        host::function("total").pure(total).into(),
        host::function("item").pure(item).into(),
        host::function("tree").pure(tree).into(),
        host::function("shelf").pure(shelf).into(),
        host::function("negation")
            .pure(|| Fun::from(op::wrapping_neg()))
            .into(),
        host::function("split").pure(|n: i64| (n / 4, n % 4)).into(),
        host::method("label")
            .pure(|it: &Item| format!("{}#{}", it.name, it.id))
            .into(),
        host::method("is_leaf")
            .pure(|it: Tree| matches!(it, Tree::Leaf(_)))
            .into(),
        host::method("serial")
            .pure(|it: &Token| i64::from(it.0))
            .into(),
        host::operator("+")
            .pure(|a: Metres, b: Metres| Metres(a.0 + b.0))
            .into(),
    ]
}
