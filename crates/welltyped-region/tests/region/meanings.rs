//! Every meaning of a region agrees with the interpreter.

use crate::generate::*;
use proptest::collection::vec;
use proptest::prelude::*;
use welltyped::prelude::*;
use welltyped_region::RegionNode::*;
use welltyped_region::*;

fn points(length: BoxedStrategy<f64>) -> impl Strategy<Value = Vec<(f64, f64)>> {
    vec((length.clone(), length.prop_map(|y| -y)), 24)
}

/// How deep inside the region a point is, in multiples of the bound on rounding; negative if outside.
fn clearance<U>(
    region: &Region<U>,
    x: Magnitude<U>,
    y: Magnitude<U>,
    depth: f64,
    reach: Magnitude<U>,
) -> f64 {
    let abs = |length: &Magnitude<U>| *length * length.value().signum();
    let in_bounds = |distance: f64, size: f64| match distance {
        _ if size.is_nan() || size < 0.0 => f64::NEG_INFINITY,
        0.0 | f64::INFINITY => distance,
        _ => distance / ((depth + 4.0) * (reach.value() + size) * 1e-15),
    };
    let below = |part: &Region<U>| clearance(part, x, y, depth, reach);
    region.open(|node| match node {
        Universe => f64::INFINITY,
        Circle(r) => in_bounds(r.value() - x.value().hypot(y.value()), r.value()),
        Rectangle(w, h) => {
            let side = |size: f64, at: f64| in_bounds(size / 2.0 - at.abs(), size);
            side(w.value(), x.value()).min(side(h.value(), y.value()))
        }
        Union(a, b) => below(a).max(below(b)),
        Intersection(a, b) => below(a).min(below(b)),
        Translate(dx, dy, inner) if (*dx - *dy).value().is_finite() => clearance(
            inner,
            x - *dx,
            y - *dy,
            depth + 1.0,
            reach + abs(dx) + abs(dy),
        ),
        Convert(to, inner) => {
            let [x, y, reach] = [x, y, reach].map(|length| to.opp().apply(length));
            clearance(inner, x, y, depth + 1.0, reach)
        }
        _ => f64::NEG_INFINITY,
    })
}

fn is_near_an_edge(region: &Region<Pixel>, x: f64, y: f64) -> bool {
    clearance(region, px(x), px(y), 0.0, px(0.0)).abs() <= 1.0
}

/// Two neighbouring numbers between `low` and `high` on which `test` differs, as it does on those.
fn edge(mut low: f64, mut high: f64, test: impl Fn(f64) -> bool) -> [f64; 2] {
    for _ in 0..70 {
        let middle = low.midpoint(high);
        *(if test(middle) == test(low) {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    [low, high]
}

/// `points`, and some that are as close as can be to an edge of `region`.
fn with_edges(region: &Region<Pixel>, points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let inside = region.closure();
    let crossing = |&(x, y): &(f64, f64)| inside(px(x), px(y)) != inside(px(-40.0), px(y));
    let edges = points.iter().copied().filter(crossing).take(4);
    let edges = edges.flat_map(|(x, y)| edge(-40.0, x, |x| inside(px(x), px(y))).map(|x| (x, y)));
    edges.chain(points.iter().copied()).collect()
}

fn is_simple(region: &Region<Pixel>) -> bool {
    let is_shape =
        |region: &Region<Pixel>| region.open(|node| matches!(node, Circle(_) | Rectangle(..)));
    region.open(|node| match node {
        Union(a, b) | Intersection(a, b) => is_simple(a) && is_simple(b),
        Translate(_, _, inner) => is_shape(inner),
        _ => is_shape(region),
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn closures_and_terms_agree_exactly(
        region in regions(with_special(EXTREME)),
        points in points(with_special(EXTREME)),
    ) {
        let (closure, term) = (region.closure(), region.stage());
        let program = term.compile(Closures).unwrap();
        for (x, y) in with_edges(&region, &points) {
            let expected = region.contains(px(x), px(y));
            prop_assert_eq!(closure(px(x), px(y)), expected);
            prop_assert_eq!(term.eval(hlist![x, y]), Ok(expected));
            prop_assert_eq!(program.call(hlist![x, y]), Ok(expected));
        }
    }

    #[test]
    fn simplify_moves_no_edge_past_its_bound(
        region in regions(with_special(ENDLESS)),
        points in points(ordinary()),
    ) {
        let simple = region.simplify();
        prop_assert!(is_simple(&simple) || [Region::Empty(), Region::Universe()].contains(&simple));
        prop_assert_eq!(&simple.simplify(), &simple);
        for (x, y) in with_edges(&region, &with_edges(&simple, &points)) {
            let agree = simple.contains(px(x), px(y)) == region.contains(px(x), px(y));
            prop_assert!(agree || is_near_an_edge(&region, x, y), "at {x}, {y}");
        }
    }

    #[test]
    fn the_extent_holds_the_region(
        region in regions(with_special(ENDLESS)),
        points in points(ordinary()),
    ) {
        let extent = region.extent();
        for (x, y) in with_edges(&region, &points) {
            let held = match extent {
                Extent::Nowhere => false,
                Extent::Within(b) => (b.left..=b.right).contains(&px(x)) && (b.bottom..=b.top).contains(&px(y)),
                Extent::Everywhere => true,
            };
            prop_assert!(held || !region.contains(px(x), px(y)) || is_near_an_edge(&region, x, y));
        }
    }

    #[test]
    fn the_part_within_a_box_agrees_there_exactly(
        region in regions(with_special(EXTREME)),
        points in points(with_special(&[f64::INFINITY, f64::MIN, 1e-200])),
    ) {
        for corners in with_edges(&region, &points).windows(2) {
            let ((x0, y0), (x1, y1)) = (corners[0], corners[1]);
            let (left, right, bottom, top) = (px(x0.min(x1)), px(x0.max(x1)), px(y0.min(y1)), px(y0.max(y1)));
            let part = region.within(Bounds { left, right, bottom, top });
            let inner = points.iter().map(|&(x, y)| (px(x), px(y)));
            let inner = inner.filter(|(x, y)| (left..=right).contains(x) && (bottom..=top).contains(y));
            for (x, y) in inner.chain([(left, top), (right, top), (left, bottom), (right, bottom)]) {
                prop_assert_eq!(part.contains(x, y), region.contains(x, y));
            }
        }
    }
}

#[test]
fn a_box_keeps_only_the_shapes_that_cross_it() {
    let square = |x: f64, half: f64| Bounds {
        left: px(x - half),
        right: px(x + half),
        bottom: px(-half),
        top: px(half),
    };
    let part = |x, half| {
        three_circles()
            .within(square(x, half))
            .simplify()
            .to_string()
    };
    assert_eq!(part(80.0, 10.0), "translate(56px, 0px, circle(28px))");
    assert_eq!(part(56.0, 10.0), "universe");
    assert_eq!(part(200.0, 10.0), "empty");
    assert_eq!(part(0.0, -1.0), "empty");
    assert_eq!(part(f64::NAN, 1.0), "empty");
}

#[test]
fn the_extent_of_a_union_is_tight() {
    let (left, right, bottom, top) = (px(-84.0), px(84.0), px(-28.0), px(28.0));
    assert_eq!(
        three_circles().extent(),
        Extent::Within(Bounds {
            left,
            right,
            bottom,
            top
        })
    );
    let apart = circle(px(1.0)) & circle(px(1.0)).translate(px(3.0), px(0.0));
    assert_eq!(apart.extent(), Extent::Nowhere);
}

#[test]
fn conversion_divides_exactly() {
    assert_eq!(Conversion::PxToCm().apply(px(7.0)), cm(0.25));
    assert_eq!(Conversion::PxToCm().opp().apply(cm(0.125)), px(3.5));
}
