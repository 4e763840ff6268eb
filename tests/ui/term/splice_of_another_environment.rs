use welltyped::prelude::*;

fn main() {
    let open = term! { [flag: bool] => if flag { 1 } else { 0 } };
    let _ = term! { [n: i64] => n + #open };
}

//~ this term has other variables than the `term!` around it
//~ a term of another environment
//~ a splice takes a closed term, or one with the variables of the header or of its `..G`
