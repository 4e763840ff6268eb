use welltyped::prelude::*;

fn main() {
    let _ = term! { [c: Code<fn(i64) -> i64>] =>
        match c { quote { |x: i64| ~body } => run(body), _ => 0 }
    };
}
