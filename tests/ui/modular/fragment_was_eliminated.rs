use welltyped::modular::stock::Arith;
use welltyped::modular::{Fragment, Tree, language};

#[derive(Fragment)]
enum Steps<X = ()> {
    Inc(X),
}

language!(Plain = [Arith]);
language!(Sugared = [Steps, ..Plain]);

fn main() {
    let sugared: Tree<Sugared> = Steps::inc(Arith::num(1));
    let plain: Tree<Plain> = sugared.transform(|Steps::Inc(n)| n + 1);
    let _ = Steps::inc(plain);
}

//~ the language `Plain` does not have the fragment `Steps`
