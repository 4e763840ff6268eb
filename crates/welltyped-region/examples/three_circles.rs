//! Section 8 of Pašalić and Linger: three circles, from a region in centimetres to a picture.
//!
//! Writes `three_circles.png`, `.svg` and `.eps` to the directory that is given, or the current one.

use std::{env, error::Error, fs, path::PathBuf};
use welltyped_region::{Centimetre, Conversion, Frame, Region, circle, cm};

/// Each region two centimetres to the right of the one before.
fn row(regions: &[Region<Centimetre>]) -> Region<Centimetre> {
    match regions {
        [] => Region::Empty(),
        [first, rest @ ..] => first.clone() | row(rest).translate(cm(2.0), cm(0.0)),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let circles = row(&vec![circle(cm(1.0)); 3]).translate(cm(-2.0), cm(0.0));
    let region = circles.convert(Conversion::CmToPx());
    println!("region:\n{region}\n");

    let simplified = region.simplify();
    println!("simplified:\n{simplified}\n");

    let code = simplified.stage().optimise();
    println!("residual code:\n{}\n", code.display().names(["x", "y"]));

    let frame = Frame::around(&region, 4)?;
    let picture = region.render(frame)?;
    println!("pixels covered: {}", picture.covered());

    let directory = PathBuf::from(env::args_os().nth(1).unwrap_or_default());
    let mut png = Vec::new();
    picture.write_png(&mut png)?;
    let (svg, eps) = (region.svg(frame)?.into(), region.postscript(frame)?.into());
    for (extension, bytes) in [("png", png), ("svg", svg), ("eps", eps)] {
        let path = directory.join("three_circles").with_extension(extension);
        fs::write(&path, bytes).map_err(|e| format!("cannot write {}: {e}", path.display()))?;
        println!("wrote {}", path.display());
    }
    Ok(())
}
