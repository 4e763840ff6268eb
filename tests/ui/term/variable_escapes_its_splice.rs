use welltyped::prelude::*;

fn main() {
    let mut leaked = None;
    let _ = term! { [] => |x: i64| #({ leaked = Some(x.clone()); x }) };
}
