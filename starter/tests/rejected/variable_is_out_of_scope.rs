use starter::{Formula, Function};
use welltyped::Var;

fn main() {
    let _: Function<f64> = Formula::Get(Var::HERE.there()); //~ HNil
}
