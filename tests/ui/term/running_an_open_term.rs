use welltyped::prelude::*;

fn main() {
    let _ = term! { [x: i64] => x + 1 }.eval(hlist![]);
}

//~ these arguments do not fit the term's variables
//~ a term with free variables is open, and cannot run without a value for each
