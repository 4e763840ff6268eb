use welltyped::prelude::*;

fn main() {
    let _ = term! { [] => let width = 1; widht + 1 };
}

//~ cannot find `widht` in this term
//~ help: did you mean `width`?
