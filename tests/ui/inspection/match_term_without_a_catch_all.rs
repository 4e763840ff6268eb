use welltyped::prelude::*;

fn main() {
    let term = term! { [] => 1 + 2 };
    let _ = match_term!(term { ~a + ~_ => a });
}
