use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let f = |x: i64| x; f == f };
}
