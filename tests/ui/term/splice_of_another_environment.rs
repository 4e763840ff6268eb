use welltyped::prelude::*;

fn main() {
    let open = term! { [flag: bool] => if flag { 1 } else { 0 } };
    let _ = term! { [n: i64] => n + #open };
}
