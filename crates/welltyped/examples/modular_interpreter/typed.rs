//! Step 4: the checker runs first, and its result at each node tells the evaluator which
//! arithmetic to use, before any operand has a value.

use crate::floats::{Number, Numeric, Overloaded, compute};
use welltyped::SomeRep;
use welltyped::modular::stock::{Arith, Check, Eval};
use welltyped::modular::{
    Error, Fallback, Holds, Language, Noted, Override, Sum, Syntax, Tree, update,
};

/// The language `L`, with its type at each node.
pub type Typed<L> = Noted<L, SomeRep>;

/// Takes over the arithmetic whose type is `f64`, and leaves the rest to the stock algebra.
pub struct ByType;

impl<L: Language<Note = SomeRep>, V: Holds<f64>, C> Override<L, Eval<V, C>> for ByType {
    type Fragment = Arith;

    fn apply(
        &self,
        node: &Arith<Tree<L>>,
        fold: &mut impl Fallback<L, Eval<V, C>>,
    ) -> Result<V, Error> {
        if fold.tree().note() != Some(&SomeRep::FLOAT) {
            return fold.fall_back();
        }
        let floats = node.try_map(|operand| fold.run(operand)?.expect::<f64>())?;
        compute(floats).map_or_else(|| fold.fall_back(), |float| Ok(float.into()))
    }
}

/// Checks a program, and evaluates it as its types direct.
pub fn run(program: &Tree<Numeric>) -> Result<Number<Typed<Numeric>>, Error> {
    program
        .sequence(&update(Sum, Overloaded), &mut Check::new())?
        .fold_with(&update(Sum, ByType), &mut Eval::new())
}
