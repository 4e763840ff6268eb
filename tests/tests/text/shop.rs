//! A host's types and functions, for the tests to share.

use welltyped::prelude::*;

#[derive(Type, Clone, Debug, PartialEq)]
pub struct Order {
    pub total: f64,
    pub items: Vec<String>,
    pub tier: Tier,
    pub coupon: Option<String>,
}

#[derive(Type, Clone, Copy, Debug, PartialEq)]
pub enum Tier {
    Basic,
    Gold,
}

#[derive(Type, Clone, Debug, PartialEq)]
pub enum Shape {
    Dot,
    Circle(f64),
    Rectangle { width: f64, height: f64 },
    Frame { height: f64, width: f64 },
}

#[derive(Type, Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: i64,
    pub y: i64,
}

#[derive(Type, Clone, Copy, Debug, PartialEq)]
pub struct Metres(pub f64);

#[derive(Type, Clone, Copy, Debug, PartialEq)]
pub struct Seconds(pub f64);

#[derive(Type, Clone, Debug, PartialEq)]
pub enum List<T> {
    Nil,
    Cons(T, Box<List<T>>),
}

#[derive(Type, Clone, Copy, Debug, PartialEq)]
pub struct Nothing;

#[derive(Type, Clone)]
#[welltyped(opaque)]
pub struct Secret(i64);

pub fn order() -> Order {
    Order {
        total: 120.0,
        items: vec!["tea".into(), "pot".into()],
        tier: Tier::Gold,
        coupon: None,
    }
}

pub fn loader() -> Loader<HList![Order]> {
    let library = Library::new()
        .with_type::<(Shape, Point, Seconds, Nothing, List<i64>, List<bool>)>()
        .with_const("VAT", 0.25)
        .with_const("rate", 3)
        .with_const("Point::ORIGIN", Point { x: 0, y: 0 })
        .with_fn(
            host::function("discount")
                .pure(|total: f64, percent: i64| total * (100 - percent) as f64 / 100.0),
        )
        .with_fn(host::function("describe").pure(|_: i64| String::from("integer")))
        .with_fn(host::function("describe").pure(|_: bool| String::from("truth")))
        .with_fn(host::function("parse_int").pure(|text: &str| text.parse::<i64>()))
        .with_fn(
            host::function("twice").pure(|f: Fun<(i64,), i64>, x: i64| f.call((f.call((x,))?,))),
        )
        .with_fn(host::function("Secret::new").pure(Secret))
        .with_fn(host::method("reveal").pure(|secret: &Secret| secret.0))
        .with_fn(host::method("len").pure(|order: &Order| order.items.len() as i64))
        .with_fn(host::operator("+").pure(|a: Metres, b: Metres| Metres(a.0 + b.0)))
        .with_fn(host::operator("*").pure(|k: f64, m: Metres| Metres(k * m.0)))
        .with_fn(host::operator("/").pure(|m: Metres, s: Seconds| m.0 / s.0))
        .with_fn(host::operator("-").pure(|m: Metres| Metres(-m.0)))
        .with_fn(host::operator("==").pure(|a: Seconds, b: Seconds| (a.0 - b.0).abs() < 0.5));
    Loader::new()
        .library(library)
        .input::<Order>("order")
        .named("rule.wt")
}
