//! A region as the outline formats see it: shapes, and overlaps of further regions.

use super::{Frame, PictureError};
use crate::RegionNode::*;
use crate::{Pixel, Region};

/// Viewers keep coordinates in single precision or fixed point, and lose whole pixels beyond this.
const MAX_RADIUS: f64 = 1e6;

/// A shape, measured from the bottom left corner of the frame.
pub enum Shape {
    /// The centre and the radius.
    Disc([f64; 2], f64),
    /// The bottom left corner, and the width and height.
    Block([f64; 2], [f64; 2]),
}

/// The union of some shapes and some intersections.
#[derive(Default)]
pub struct Layer {
    pub shapes: Vec<Shape>,
    pub overlaps: Vec<(Region<Pixel>, Region<Pixel>)>,
}

/// What `frame` shows of `region`, in the form that [`Layer::of`] takes.
pub fn visible(region: &Region<Pixel>, frame: Frame) -> Region<Pixel> {
    let bounds = frame.bounds();
    let part = region.simplify().within(bounds);
    part.translate(-bounds.left, -bounds.bottom).simplify()
}

impl Layer {
    /// The outermost layer of a [`visible`] region, or of one side of an overlap in it.
    pub fn of(region: &Region<Pixel>, frame: Frame) -> Result<Self, PictureError> {
        let mut layer = Layer::default();
        layer.add(region, [0.0, 0.0], frame)?;
        Ok(layer)
    }

    fn add(
        &mut self,
        region: &Region<Pixel>,
        at: [f64; 2],
        frame: Frame,
    ) -> Result<(), PictureError> {
        region.open(|node| {
            match node {
                Empty => {}
                Universe => self.block(at, f64::INFINITY, f64::INFINITY, frame),
                Rectangle(width, height) => self.block(at, width.value(), height.value(), frame),
                Circle(radius) => match radius.value() {
                    radius @ ..=MAX_RADIUS => self.shapes.push(Shape::Disc(at, radius)),
                    radius => return Err(PictureError::CircleTooLarge(radius)),
                },
                Union(a, b) => {
                    self.add(a, at, frame)?;
                    self.add(b, at, frame)?;
                }
                Intersection(a, b) => self.overlaps.push((a.clone(), b.clone())),
                Translate(dx, dy, shape) => self.add(shape, [dx.value(), dy.value()], frame)?,
                Convert(..) => unreachable!("`simplify` leaves no conversion"),
            }
            Ok(())
        })
    }

    /// A rectangle is cut to the frame, so it can be of any size.
    fn block(&mut self, centre: [f64; 2], width: f64, height: f64, frame: Frame) {
        let cut = |centre: f64, size: f64, limit: u32| {
            let low = (centre - size / 2.0).clamp(0.0, limit.into());
            (low, (centre + size / 2.0).clamp(low, limit.into()) - low)
        };
        let (x, width) = cut(centre[0], width, frame.width());
        let (y, height) = cut(centre[1], height, frame.height());
        self.shapes.push(Shape::Block([x, y], [width, height]));
    }
}

/// A length to a thousandth of a pixel, so that its text is short.
pub fn short(length: f64) -> f64 {
    (length * 1000.0).round() / 1000.0 + 0.0
}
