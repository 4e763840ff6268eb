//! Frames, and the three kinds of file.

use crate::generate::*;
use proptest::prelude::*;
use std::io::Cursor;
use welltyped_region::*;

/// A disc cut by a band, at the top right of its frame.
fn cut_disc() -> (Region<Pixel>, Frame) {
    let disc = circle(px(3.0)) & rectangle(px(f64::INFINITY), px(2.0));
    (
        disc.translate(px(6.0), px(5.0)),
        Frame::new(0..=10, 0..=7).unwrap(),
    )
}

#[test]
fn the_three_circles_cover_7357_pixels() {
    let region = three_circles();
    let frame = Frame::around(&region, 0).unwrap();
    assert_eq!((frame.columns(), frame.rows()), (-84..=84, -28..=28));
    assert_eq!(region.render(frame).unwrap().covered(), 7357);
}

#[test]
fn a_png_decodes_to_the_region_the_right_way_up() {
    let (region, frame) = cut_disc();
    let mut file = Vec::new();
    region.render(frame).unwrap().write_png(&mut file).unwrap();
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut rgb = vec![0; 11 * 8 * 3];
    decoder.read_info().unwrap().next_frame(&mut rgb).unwrap();
    let mark = |pixel: &[u8]| if pixel == [255; 3] { '.' } else { '#' };
    let rows: Vec<String> = rgb
        .chunks(33)
        .map(|row| row.chunks(3).map(mark).collect())
        .collect();
    assert_eq!(
        rows[..5],
        [
            "...........",
            "....#####..",
            "...#######.",
            "....#####..",
            "..........."
        ]
    );
}

#[test]
fn outlines_place_their_shapes_in_the_frame() {
    let (region, frame) = cut_disc();
    let svg = region.svg(frame).unwrap();
    assert!(
        svg.contains(
            "fill=\"white\">\n<rect x=\"0\" y=\"1.5\" width=\"11\" height=\"2\"/>\n</mask>"
        )
    );
    assert!(svg.contains("<g mask=\"url(#m0)\">\n<circle cx=\"6.5\" cy=\"2.5\" r=\"3\"/>\n</g>"));
    let eps = region.postscript(frame).unwrap();
    assert!(eps.contains("%%BoundingBox: 0 0 11 8\n"));
    assert!(eps.contains("/part0 {\ngsave newpath\n0 4.5 11 2 block\nfill grestore\n} def"));
    assert!(eps.contains("6.5 5.5 3 disc\nclip part0 grestore"));
}

#[test]
fn impossible_pictures_say_why() {
    let why = |frame: Result<Frame, PictureError>| frame.unwrap_err().to_string();
    let around = |region| why(Frame::around(&region, 1));
    assert!(why(Frame::new(std::ops::RangeInclusive::new(1, 0), 0..=0)).contains("no pixels"));
    let all = i32::MIN..=i32::MAX;
    assert!(why(Frame::new(all.clone(), all)).contains("4294967296 by 4294967296"));
    assert!(around(circle(px(1e5))).contains("200003 by 200003"));
    assert!(around(Region::Universe()).contains("no end"));
    assert!(around(circle(px(f64::INFINITY))).contains("no end"));
    assert!(around(circle(px(1.0)).translate(px(1e12), px(0.0))).contains("too far"));

    let (horizon, frame) = (circle(px(1e9)).translate(px(0.0), px(-1e9)), cut_disc().1);
    assert!(
        horizon
            .svg(frame)
            .unwrap_err()
            .to_string()
            .contains("radius 1e9")
    );
}

#[test]
fn a_frame_can_lie_at_the_end_of_the_range() {
    let frame = Frame::new(i32::MAX - 1..=i32::MAX, i32::MIN..=i32::MIN).unwrap();
    let dot = circle(px(0.0)).translate(px(i32::MAX.into()), px(i32::MIN.into()));
    let picture = dot.render(frame).unwrap();
    let row = [0, i32::MAX - 1, i32::MAX].map(|x| picture.get(x, i32::MIN));
    assert_eq!(row, [None, Some(false), Some(true)]);
}

#[test]
fn tiles_meet_without_seams() {
    let at = |x, y, shape: Region<Pixel>| shape.translate(px(x), px(y));
    let region = at(-150.0, 70.0, circle(px(120.0)))
        | at(
            100.0,
            -40.0,
            rectangle(px(300.0), px(3.0)) & circle(px(90.0)),
        )
        | at(250.0, 130.0, circle(px(0.0)));
    let frame = Frame::new(-263..=250, -127..=130).unwrap();
    let (picture, covers) = (region.render(frame).unwrap(), region.closure());
    for (x, y) in frame
        .columns()
        .flat_map(|x| frame.rows().map(move |y| (x, y)))
    {
        let expected = covers(px(x.into()), px(y.into()));
        assert_eq!(picture.get(x, y), Some(expected), "at {x}, {y}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_region_can_be_pictured(region in regions(with_special(EXTREME))) {
        let frame = Frame::new(-3..=8, -8..=3).unwrap();
        let (picture, simple) = (region.render(frame).unwrap(), region.simplify());
        for (x, y) in frame.columns().flat_map(|x| frame.rows().map(move |y| (x, y))) {
            prop_assert_eq!(picture.get(x, y), Some(simple.contains(px(x.into()), px(y.into()))));
        }
        for text in [region.svg(frame), region.postscript(frame)] {
            match text {
                Ok(text) => prop_assert!(!text.contains("NaN") && !text.contains("inf")),
                Err(error) => prop_assert!(matches!(error, PictureError::CircleTooLarge(_))),
            }
        }
    }
}
