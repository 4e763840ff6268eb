use starter::{Formula, Function};

fn main() {
    let one = Formula::Number(1.0);
    let _: Function<f64> = Formula::If(one.clone(), one.clone(), one); //~ bool
}
