//! Encapsulated PostScript.
//!
//! PostScript can clip only to a path, and a path can be a union of shapes but not an intersection.
//! So a region is drawn together with what is to be done inside it: fill, or call a procedure. For
//! `a & b`, drawing `b` becomes a procedure, which is what is to be done inside `a`.

use super::layer::{Layer, Shape, short, visible};
use super::{Frame, INK, PictureError};
use crate::{Pixel, Region};
use welltyped::with_stack;

impl Region<Pixel> {
    /// The text of an Encapsulated PostScript file that shows `frame`, at one point to a pixel.
    pub fn postscript(&self, frame: Frame) -> Result<String, PictureError> {
        let mut writer = Writer {
            frame,
            procedures: Vec::new(),
        };
        let mut body = String::new();
        writer.draw(&visible(self, frame), "fill", &mut body)?;
        let (width, height, procedures) =
            (frame.width(), frame.height(), writer.procedures.concat());
        let [red, green, blue] = INK.map(|level| short(f64::from(level) / 255.0));
        Ok(format!(
            "%!PS-Adobe-3.0 EPSF-3.0
%%BoundingBox: 0 0 {width} {height}
%%LanguageLevel: 2
%%EndComments
4 dict begin
/disc {{ 3 copy 3 -1 roll add exch moveto 0 360 arc closepath }} def
/block {{ 4 2 roll moveto 1 index 0 rlineto 0 exch rlineto neg 0 rlineto closepath }} def
{procedures}1 setgray 0 0 {width} {height} rectfill
{red} {green} {blue} setrgbcolor
{body}end
showpage
%%EOF
"
        ))
    }
}

struct Writer {
    frame: Frame,
    procedures: Vec<String>,
}

impl Writer {
    /// `inside` is run on a path of the region's shapes.
    fn draw(
        &mut self,
        region: &Region<Pixel>,
        inside: &str,
        out: &mut String,
    ) -> Result<(), PictureError> {
        let layer = Layer::of(region, self.frame)?;
        if !layer.shapes.is_empty() {
            *out += "gsave newpath\n";
            out.extend(layer.shapes.iter().map(path));
            *out += &format!("{inside} grestore\n");
        }
        for (outer, inner) in &layer.overlaps {
            let mut body = String::new();
            with_stack(|| self.draw(inner, inside, &mut body))?;
            let name = format!("part{}", self.procedures.len());
            self.procedures.push(format!("/{name} {{\n{body}}} def\n"));
            with_stack(|| self.draw(outer, &format!("clip {name}"), out))?;
        }
        Ok(())
    }
}

/// Both shapes run anticlockwise, so that a path of several is their union.
fn path(shape: &Shape) -> String {
    match *shape {
        Shape::Disc([x, y], radius) => {
            let [x, y, radius] = [x, y, radius].map(short);
            format!("{x} {y} {radius} disc\n")
        }
        Shape::Block([x, y], [width, height]) => {
            let [x, y, width, height] = [x, y, width, height].map(short);
            format!("{x} {y} {width} {height} block\n")
        }
    }
}
