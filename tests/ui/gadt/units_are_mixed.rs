use welltyped_region::{circle, cm, px};

fn main() {
    let _ = circle(px(28.0)) | circle(cm(1.0));
}

//~ `Magnitude<Pixel>`
//~ `Magnitude<Centimetre>`
