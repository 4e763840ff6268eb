use welltyped::HCons;
use welltyped::gadt::Same;
use welltyped::gadt::expansion::{Family, Package};

struct Nothing;

impl Family for Nothing {
    type Node<'x> = ();
}

// In an environment that is its own tail, `name` and `_` would be patterns of one type.
fn is_endless<G>(_: Same<HCons<String, G>, G>) {}

fn main() {
    Package::<Nothing, ()>::new::<(_, ())>(|_, names| is_endless(names.name::<'A'>().0));
}
