//! The workloads. Each has one free variable, `n`, so that no optimiser can run it ahead of time.

use welltyped::SomeRep;
use welltyped::modular::Tree;
use welltyped::modular::stock::{Arith, Basic, Boolean, Func, State};

type Program = Tree<Basic>;

fn n() -> Program {
    Func::var("n")
}

/// A function of `n` that calls itself as `again`, applied to the input.
fn recur(body: Program) -> Program {
    let function = Func::recursive("again", "n", SomeRep::INT, SomeRep::INT, body);
    Func::call(function, n())
}

fn again(argument: Program) -> Program {
    Func::call(Func::var("again"), argument)
}

/// Mostly calls.
pub fn fibonacci() -> Program {
    let is_small = Boolean::less(n(), Arith::num(2));
    recur(Boolean::if_(is_small, n(), again(n() - 1) + again(n() - 2)))
}

/// Mostly dispatch: the sum, from 1 to `n`, of a formula of 40 terms.
pub fn formula() -> Program {
    let term = |k: i64| {
        let is_early = Boolean::less(n(), Arith::num(k * 20));
        Boolean::if_(is_early, n() * k + 7, (n() - k) * (n() + k) / 3)
    };
    let formula = (2..=40).map(term).fold(term(1), |sum, term| sum + term);
    let is_done = Boolean::equal(n(), Arith::num(0));
    recur(Boolean::if_(is_done, n(), formula + again(n() - 1)))
}

/// Closures and state: a new closure adds to a cell at each leaf of a tree of calls.
pub fn counter() -> Program {
    let total = || Func::var("total");
    let add = State::set(total(), State::get(total()) + Func::var("by") + n());
    let leaf = Func::let_(
        "add",
        Func::lambda("by", SomeRep::INT, add),
        State::seq(Func::call(Func::var("add"), Arith::num(3)), n()),
    );
    let branch = State::seq(again(n() - 1), again(n() - 2));
    let walk = recur(Boolean::if_(
        Boolean::less(n(), Arith::num(2)),
        leaf,
        branch,
    ));
    let read = State::seq(walk, State::get(total()));
    Func::let_("total", State::cell(Arith::num(0)), read)
}
