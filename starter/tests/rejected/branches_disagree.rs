use starter::{Formula, Function};

fn main() {
    let one = Formula::Number(1.0);
    let test = Formula::Less(one.clone(), one.clone());
    let _: Function<f64> = Formula::If(test.clone(), one, test); //~ bool
}
