use welltyped::prelude::*;

fn main() {
    let _ = term! { [] =>
        let codes = vec![quote { x + 1 }];
        let renamed: Vec<Code<{y: i64}, i64>> = codes;
    };
}
