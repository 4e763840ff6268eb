use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let f = |x| x(x); 1 };
}
