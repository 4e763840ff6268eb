use welltyped::modular::{Algebra, Analysis, Fold, Fragment, Language, Outcome, Tree, language};

#[derive(Fragment)]
enum Digits {
    Digit(u8),
}

#[derive(Fragment)]
enum Steps<X = ()> {
    Inc(X),
}

struct Cost;

impl Analysis for Cost {
    type Output = u32;
    type Error = ();
}

impl<L: Language> Algebra<Digits, L> for Cost {
    fn apply(_: &Digits, _: &mut impl Fold<L, Self>) -> Outcome<Self> {
        Ok(1)
    }
}

language!(Plain = [Digits]);
language!(Sugared = [Digits, Steps]);

fn covered(tree: &Tree<Plain>) -> Outcome<Cost> {
    tree.fold(&mut Cost)
}

fn uncovered(tree: &Tree<Sugared>) -> Outcome<Cost> {
    tree.fold(&mut Cost)
}

fn main() {}

//~ `Cost` has no algebra for the fragment `Steps`
//~ implement `Algebra<Steps, L>` for `Cost`, or remove the fragment first with `transform`
