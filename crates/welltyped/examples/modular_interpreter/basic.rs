//! Step 1: programs over the stock fragments. Each serves in any language that has what it uses.

use welltyped::SomeRep;
use welltyped::modular::stock::{Arith, Boolean, Func, State};
use welltyped::modular::{Has, Tree};

/// `fn factorial(n) { if n == 0 { 1 } else { n * factorial(n - 1) } }`
pub fn factorial<L: Has<Arith> + Has<Boolean> + Has<Func>>() -> Tree<L> {
    let body = factorial_of_n(Func::var("factorial"));
    Func::recursive("factorial", "n", SomeRep::INT, SomeRep::INT, body)
}

/// The factorial of `n` as the thesis has it: the function finds itself in the store.
pub fn factorial_through_a_cell<L>(n: i64) -> Tree<L>
where
    L: Has<Arith> + Has<Boolean> + Has<Func> + Has<State>,
{
    let stored = || State::get(Func::var("store"));
    let placeholder = Func::lambda("n", SomeRep::INT, Arith::num(0));
    let factorial = Func::lambda("n", SomeRep::INT, factorial_of_n(stored()));
    let store_and_call = State::seq(
        State::set(Func::var("store"), factorial),
        Func::call(stored(), Arith::num(n)),
    );
    Func::let_("store", State::cell(placeholder), store_and_call)
}

fn factorial_of_n<L: Has<Arith> + Has<Boolean> + Has<Func>>(again: Tree<L>) -> Tree<L> {
    let n = || Func::var("n");
    let is_zero = Boolean::equal(n(), Arith::num(0));
    Boolean::if_(is_zero, Arith::num(1), n() * Func::call(again, n() - 1))
}
