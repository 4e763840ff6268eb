//! SVG. An intersection is one side drawn through a mask of the other.

use super::layer::{Layer, Shape, short, visible};
use super::{Frame, INK, PictureError};
use crate::{Pixel, Region};
use welltyped::with_stack;

impl Region<Pixel> {
    /// The text of an SVG file that shows `frame`.
    pub fn svg(&self, frame: Frame) -> Result<String, PictureError> {
        let mut writer = Writer {
            frame,
            masks: Vec::new(),
        };
        let mut body = String::new();
        writer.draw(&visible(self, frame), &mut body)?;
        let (width, height, masks) = (frame.width(), frame.height(), writer.masks.concat());
        let [red, green, blue] = INK;
        Ok(format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
{masks}<rect width="{width}" height="{height}" fill="white"/>
<g fill="#{red:02x}{green:02x}{blue:02x}">
{body}</g>
</svg>
"##
        ))
    }
}

struct Writer {
    frame: Frame,
    masks: Vec<String>,
}

impl Writer {
    fn draw(&mut self, region: &Region<Pixel>, out: &mut String) -> Result<(), PictureError> {
        let layer = Layer::of(region, self.frame)?;
        out.extend(layer.shapes.iter().map(|shape| self.element(shape)));
        for (shown, through) in &layer.overlaps {
            let mask = with_stack(|| self.mask(through))?;
            *out += &format!("<g mask=\"url(#m{mask})\">\n");
            with_stack(|| self.draw(shown, out))?;
            *out += "</g>\n";
        }
        Ok(())
    }

    fn mask(&mut self, region: &Region<Pixel>) -> Result<usize, PictureError> {
        let mut body = String::new();
        self.draw(region, &mut body)?;
        let (id, width, height) = (self.masks.len(), self.frame.width(), self.frame.height());
        self.masks.push(format!(
            "<mask id=\"m{id}\" maskUnits=\"userSpaceOnUse\" x=\"0\" y=\"0\" width=\"{width}\" \
             height=\"{height}\" fill=\"white\">\n{body}</mask>\n"
        ));
        Ok(id)
    }

    fn element(&self, shape: &Shape) -> String {
        // SVG's `y` points down.
        let top = f64::from(self.frame.height());
        match *shape {
            Shape::Disc([x, y], radius) => {
                let [x, y, radius] = [x, top - y, radius].map(short);
                format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>\n")
            }
            Shape::Block([x, y], [width, height]) => {
                let [x, y, width, height] = [x, top - y - height, width, height].map(short);
                format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"/>\n")
            }
        }
    }
}
