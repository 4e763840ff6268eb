//! Deep regions and odd lengths.

use welltyped::prelude::*;
use welltyped_region::*;

/// Each meaning at one point, which must all agree.
fn contains(region: &Region<Pixel>, x: f64, y: f64) -> bool {
    let (left, bottom) = (px(x - 1.0), px(y - 1.0));
    let (right, top) = (px(x + 1.0), px(y + 1.0));
    let part = region.within(Bounds {
        left,
        right,
        bottom,
        top,
    });
    let expected = region.contains(px(x), px(y));
    assert_eq!(region.closure()(px(x), px(y)), expected);
    assert_eq!(region.stage().eval(hlist![x, y]), Ok(expected));
    let program = region.stage().compile(Closures).unwrap();
    assert_eq!(program.call(hlist![x, y]), Ok(expected));
    assert_eq!(region.simplify().contains(px(x), px(y)), expected);
    assert_eq!(part.contains(px(x), px(y)), expected);
    expected
}

#[test]
fn depth_does_not_overflow_the_stack() {
    const DEPTH: usize = 4_000;
    let deepen = |inner: Region<Pixel>, _| {
        let converted = inner
            .convert(Conversion::PxToCm())
            .convert(Conversion::CmToPx());
        let moved = converted.translate(px(28.0), px(0.0));
        (moved | Region::Empty()) & rectangle(px(1e9), px(4.0))
    };
    let check = move || {
        let deep = (0..DEPTH).fold(circle(px(7.0)), deepen);
        assert!(contains(&deep, 28.0 * DEPTH as f64, 0.0));
        assert!(deep == deep.clone());
        assert_eq!(deep.to_string().matches("translate").count(), DEPTH);
        assert_eq!(format!("{deep:?}").matches("Translate").count(), DEPTH);
        let frame = Frame::around(&deep, 2).unwrap();
        assert_eq!(deep.svg(frame).unwrap().matches("<mask").count(), DEPTH);
        assert_eq!(
            deep.postscript(frame).unwrap().matches("clip").count(),
            DEPTH
        );
    };
    let small_stack = std::thread::Builder::new().stack_size(384 << 10);
    small_stack.spawn(check).unwrap().join().unwrap();
}

#[test]
fn negative_and_nan_sizes_are_empty() {
    for size in [-1.0, f64::NEG_INFINITY, f64::NAN].map(px) {
        for shape in [
            circle(size),
            rectangle(size, px(1.0)),
            rectangle(px(1.0), size),
        ] {
            assert!(!contains(&shape, 0.0, 0.0));
            assert_eq!(shape.simplify(), Region::Empty());
            assert_eq!(shape.extent(), Extent::Nowhere);
        }
    }
}

#[test]
fn a_size_of_zero_is_a_point_and_an_infinite_one_has_no_end() {
    assert!(contains(&circle(px(0.0)), 0.0, 0.0));
    assert!(contains(&circle(px(f64::INFINITY)), 1e100, -1e100));
    let band = rectangle(px(f64::INFINITY), px(2.0));
    assert!(contains(&band, 1e100, 1.0) && !contains(&band, 0.0, 1.5));
}

#[test]
fn a_translation_out_of_the_plane_is_empty() {
    for offset in [f64::INFINITY, f64::NAN].map(px) {
        let gone = Region::Universe().translate(px(0.0), offset);
        assert!(!contains(&gone, 0.0, 0.0));
        assert!(!contains(&gone.translate(px(0.0), -offset), 0.0, 0.0));
    }
}
