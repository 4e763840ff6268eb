//! Figure 9 of the paper, and section 8.

use crate::generate::three_circles;
use welltyped_region::*;

fn shapes() -> [Region<Pixel>; 3] {
    [
        circle(px(7.0)),
        rectangle(px(14.0), px(28.0)),
        circle(px(21.0)),
    ]
}

#[test]
fn universe_and_empty_disappear() {
    let ([r, ..], all, none) = (shapes(), Region::Universe, Region::Empty);
    let cases = [
        (all() | r.clone(), r.clone() | all(), all()),
        (none() & r.clone(), r.clone() & none(), none()),
        (none() | r.clone(), r.clone() | none(), r.clone()),
        (all() & r.clone(), r.clone() & all(), r.clone()),
    ];
    for (one_way, other_way, expected) in cases {
        assert_eq!(one_way.simplify(), expected);
        assert_eq!(other_way.simplify(), expected);
    }
}

#[test]
fn a_shared_side_is_factored_out() {
    let [a, b, c] = shapes();
    let expected = a.clone() | (b.clone() & c.clone());
    for left in [a.clone() | b.clone(), b.clone() | a.clone()] {
        for right in [a.clone() | c.clone(), c.clone() | a.clone()] {
            assert_eq!((left.clone() & right).simplify(), expected);
        }
    }
}

#[test]
fn opposite_conversions_cancel_without_rounding() {
    let lengths = (1..100).map(|n| f64::from(n) / 10.0);
    assert!(lengths.clone().any(|length| length / 28.0 * 28.0 != length));
    for length in lengths {
        let there = circle(px(length)).convert(Conversion::PxToCm());
        assert_eq!(
            there.convert(Conversion::CmToPx()).simplify(),
            circle(px(length))
        );
    }
}

#[test]
fn conversions_and_translations_move_to_the_shapes() {
    let [a, b, _] = shapes();
    let converted = (a.clone() | b.clone()).convert(Conversion::PxToCm());
    assert_eq!(
        converted.simplify(),
        circle(cm(0.25)) | rectangle(cm(0.5), cm(1.0))
    );

    let twice = (a.clone() | b.clone())
        .translate(px(1.0), px(2.0))
        .translate(px(10.0), px(20.0));
    let moved = |shape: Region<_>| shape.translate(px(11.0), px(22.0));
    assert_eq!(twice.simplify(), moved(a) | moved(b));
}

#[test]
fn a_union_is_bracketed_inside_an_intersection() {
    let [a, b, c] = shapes();
    let text = ((a.clone() | b) & c | a).to_string();
    assert_eq!(
        text,
        "(circle(7px) | rectangle(14px, 28px)) & circle(21px) | circle(7px)"
    );
}

#[test]
fn the_three_circles_simplify_as_in_the_paper() {
    let at = |x| circle(px(28.0)).translate(px(x), px(0.0));
    assert_eq!(
        three_circles().simplify(),
        at(-56.0) | (circle(px(28.0)) | at(56.0))
    );
}

#[test]
fn their_residual_code_has_784_folded_and_y_squared_once() {
    let code = three_circles().simplify().stage().optimise();
    let text = code.display().names(["x", "y"]).to_string();
    assert_eq!(text.matches("<= 784.0").count(), 3, "{text}");
    assert_eq!(text.matches("y * y").count(), 1, "{text}");
    assert!(!text.contains("28"), "{text}");
}
