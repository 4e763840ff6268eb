use welltyped::prelude::*;

fn main() {
    let _ = term! { [c: Code<i64>] => match c { quote { ~a } => run(a) } };
}

//~ this match does not cover `_`
