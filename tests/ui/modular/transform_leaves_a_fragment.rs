use welltyped::modular::stock::{Arith, Boolean};
use welltyped::modular::{Fragment, Tree, language};

#[derive(Fragment)]
enum Steps<X = ()> {
    Inc(X),
}

language!(Sugared = [Steps, Arith, Boolean]);
language!(Plain = [Arith]);

fn remove(tree: &Tree<Sugared>) -> Tree<Plain> {
    tree.transform(|Steps::Inc(n): Steps<Tree<Plain>>| n + 1)
}

fn main() {}

//~ the language `Plain` does not have the fragment `Boolean`
