//! A region as plain Rust closures, one for each node.

use crate::RegionNode::*;
use crate::interpret::{in_circle, in_rectangle, is_offset};
use crate::{ConversionNode, Magnitude, PIXELS_PER_CENTIMETRE as SCALE, Region};
use welltyped::with_stack;

type Test = Box<dyn Fn(f64, f64) -> bool + Send + Sync>;

/// How many closures may call each other between two checks of the stack.
const UNCHECKED_DEPTH: usize = 256;

impl<U> Region<U> {
    /// The region's characteristic function.
    pub fn closure(&self) -> impl Fn(Magnitude<U>, Magnitude<U>) -> bool + Send + Sync + use<U> {
        let test = test(self, 1);
        move |x, y| test(x.value(), y.value())
    }
}

fn test<U>(region: &Region<U>, depth: usize) -> Test {
    let below = depth + 1;
    let closure = region.open(|node| -> Test {
        match node {
            Universe => Box::new(|_, _| true),
            Empty => Box::new(|_, _| false),
            Circle(radius) => {
                let radius = radius.value();
                Box::new(move |x, y| in_circle(radius, x, y))
            }
            Rectangle(width, height) => {
                let (width, height) = (width.value(), height.value());
                Box::new(move |x, y| in_rectangle(width, height, x, y))
            }
            Union(a, b) => {
                let (a, b) = (test(a, below), test(b, below));
                Box::new(move |x, y| a(x, y) || b(x, y))
            }
            Intersection(a, b) => {
                let (a, b) = (test(a, below), test(b, below));
                Box::new(move |x, y| a(x, y) && b(x, y))
            }
            Translate(dx, dy, _) if !is_offset(*dx, *dy) => Box::new(|_, _| false),
            Translate(dx, dy, region) => {
                let (dx, dy, inner) = (dx.value(), dy.value(), test(region, below));
                Box::new(move |x, y| inner(x - dx, y - dy))
            }
            Convert(conversion, region) => {
                let inner = test(region, below);
                match conversion.open(|node| matches!(node, ConversionNode::CmToPx(..))) {
                    true => Box::new(move |x, y| inner(x / SCALE, y / SCALE)),
                    false => Box::new(move |x, y| inner(x * SCALE, y * SCALE)),
                }
            }
        }
    });
    if !depth.is_multiple_of(UNCHECKED_DEPTH) {
        return closure;
    }
    let checked = StackCheck(closure);
    Box::new(move |x, y| checked.call(x, y))
}

struct StackCheck(Test);

impl StackCheck {
    fn call(&self, x: f64, y: f64) -> bool {
        with_stack(|| self.0(x, y))
    }
}

impl Drop for StackCheck {
    fn drop(&mut self) {
        with_stack(|| self.0 = Box::new(|_, _| false));
    }
}
