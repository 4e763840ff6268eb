use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let mut n = 0; let tick = || { n += 1; }; tick(); n };
}
