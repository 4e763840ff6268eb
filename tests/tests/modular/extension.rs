//! A new fragment for the old analyses, and a new analysis for all fragments.

use std::convert::Infallible;
use welltyped::modular::{stock::*, *};

#[derive(Fragment)]
enum Max<X = ()> {
    Max(X, X),
}

impl<L: Language, V: Holds<i64>> Algebra<Max, L> for Eval<V> {
    fn apply(Max::Max(a, b): &Max<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        let (a, b): (i64, i64) = (fold.run(a)?.expect()?, fold.run(b)?.expect()?);
        Ok(a.max(b).into())
    }
}

struct Height;

impl Analysis for Height {
    type Output = usize;
    type Error = Infallible;
}

impl<F: Fragment, L: Language> Algebra<F, L> for Height {
    fn apply(node: &F::Node<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        let mut children = node.children();
        children.try_fold(1, |height, child| Ok(height.max(1 + fold.run(child)?)))
    }
}

language!(WithMax = [Max, ..Basic]);

#[test]
fn a_fragment_and_an_analysis_join_without_edits() {
    let larger = Max::max(Func::var("x") * 2, Arith::num(5));
    let tree: Tree<WithMax> = Func::let_("x", Arith::num(4), larger);
    assert_eq!(tree.eval().and_then(Values::expect), Ok(8_i64));
    assert_eq!(tree.fold(&mut Height), Ok(4));
}
