use welltyped::prelude::*;

fn main() {
    let _ = host::function("length").pure(|text: &str| text.len());
}
