use welltyped::prelude::*;

fn main() {
    let _ = term! { [n: i64] => match n { Some(m) => m, _ => 0 } };
}
