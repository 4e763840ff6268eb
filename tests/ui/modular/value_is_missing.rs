use welltyped::modular::stock::{Arith, Boolean, Eval};
use welltyped::modular::{Tree, language, values};

language!(Calculator = [Arith, Boolean]);
values!(Number = [i64]);

fn main() {
    let tree: Tree<Calculator> = Arith::num(1);
    let _ = tree.fold(&mut Eval::<Number>::new());
}

//~ the value space `Number` does not hold `bool`
//~ add it to the list in `values!`
