//! Regions to test with.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use welltyped_region::*;

pub fn seeded(cases: u32) -> Config {
    Config {
        rng_seed: RngSeed::Fixed(2004),
        failure_persistence: None,
        ..Config::with_cases(cases)
    }
}

/// Section 8 of the paper.
pub fn three_circles() -> Region<Pixel> {
    let next = |rest: Region<_>, _| circle(cm(1.0)) | rest.translate(cm(2.0), cm(0.0));
    let row = (0..3)
        .fold(Region::Empty(), next)
        .translate(cm(-2.0), cm(0.0));
    row.convert(Conversion::CmToPx())
}

/// Lengths in pixels. Whole ones put points exactly on edges.
pub fn ordinary() -> BoxedStrategy<f64> {
    prop_oneof![(-6..30).prop_map(f64::from), -6.0..30.0].boxed()
}

pub fn with_special(special: &'static [f64]) -> BoxedStrategy<f64> {
    prop_oneof![6 => ordinary(), 1 => select(special)].boxed()
}

pub const ENDLESS: &[f64] = &[f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, -0.0];

pub const EXTREME: &[f64] = &[
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::MAX,
    f64::MIN,
    1e200,
    1e-200,
    5e-324,
    -5e-324,
    -0.0,
];

pub fn regions(length: BoxedStrategy<f64>) -> BoxedStrategy<Region<Pixel>> {
    let to_cm = |length| Conversion::PxToCm().apply(px(length));
    let deeper = |(in_px, in_cm): (BoxedStrategy<_>, BoxedStrategy<_>), _| {
        (
            grow(
                &length,
                px,
                in_px.clone(),
                in_cm.clone(),
                Conversion::CmToPx(),
            ),
            grow(&length, to_cm, in_cm, in_px, Conversion::PxToCm()),
        )
    };
    let start = (
        Just(Region::Empty()).boxed(),
        Just(Region::Universe()).boxed(),
    );
    (0..6).fold(start, deeper).0
}

/// Regions that are up to one level deeper than `same` and `other`.
fn grow<U: Unit + 'static, V: Unit + 'static>(
    length: &BoxedStrategy<f64>,
    unit: fn(f64) -> Magnitude<U>,
    same: BoxedStrategy<Region<U>>,
    other: BoxedStrategy<Region<V>>,
    conversion: Conversion<V, U>,
) -> BoxedStrategy<Region<U>> {
    let (length, region) = (|| length.clone().prop_map(unit), || same.clone());
    prop_oneof![
        1 => select(vec![Region::Universe(), Region::Empty()]),
        4 => length().prop_map(circle),
        4 => (length(), length()).prop_map(|(w, h)| rectangle(w * 2.0, h * 2.0)),
        6 => (region(), region()).prop_map(|(a, b)| a | b),
        3 => (region(), region()).prop_map(|(a, b)| a & b),
        1 => (region(), region(), region()).prop_map(|(a, b, c)| (a.clone() | b) & (c | a)),
        6 => (region(), length(), length()).prop_map(|(a, dx, dy)| a.translate(dx, -dy)),
        4 => other.prop_map(move |a| a.convert(conversion)),
    ]
    .boxed()
}
