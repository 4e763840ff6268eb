use welltyped::prelude::*;

fn main() {
    let _ = term! { [d: Dyn] => quote { 1 + ~d } };
}
