use welltyped::prelude::*;

fn main() {
    let term = term! { [] => 1 + 2 };
    let _ = match_term!(term { ~a + ~_ => a });
}

//~ this match needs a last arm `_ => …`, since no patterns cover all terms
