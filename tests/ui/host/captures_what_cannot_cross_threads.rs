use welltyped::prelude::*;

fn main() {
    let shared = std::rc::Rc::new(1_i64);
    let _ = host::function("shared").pure(move || *shared);
}
