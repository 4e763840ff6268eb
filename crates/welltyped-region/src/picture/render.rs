//! From a region to pixels, by running its compiled term.

use super::{Frame, Picture, PictureError};
use crate::{Pixel, Region};
use welltyped::{Backend, hlist};

impl Region<Pixel> {
    /// Simplifies and stages the region, compiles it with `backend`, and tests each pixel's centre.
    pub fn render(
        &self,
        frame: Frame,
        backend: impl Into<Backend>,
    ) -> Result<Picture, PictureError> {
        let visible = self.simplify().within(frame.bounds());
        let program = visible.stage().compile(backend)?;
        let mut pixels = Vec::with_capacity(frame.width() as usize * frame.height() as usize);
        for y in frame.rows().rev() {
            for x in frame.columns() {
                pixels.push(program.call(hlist![f64::from(x), f64::from(y)])?);
            }
        }
        Ok(Picture { frame, pixels })
    }
}
