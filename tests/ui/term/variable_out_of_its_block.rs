use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let a = { let inner = 1; inner }; a + inner };
}
