use welltyped_region::{Conversion, circle, cm};

fn main() {
    let in_pixels = circle(cm(1.0)).convert(Conversion::CmToPx());
    let _ = in_pixels.convert(Conversion::CmToPx());
}

//~ `Conversion<Pixel, _>`
//~ `Conversion<Centimetre, Pixel>`
