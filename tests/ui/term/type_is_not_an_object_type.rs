use welltyped::prelude::*;

fn main() {
    let _ = term! { [n: usize] => true };
}
