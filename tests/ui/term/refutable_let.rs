use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let Some(x) = Some(1); x };
}
