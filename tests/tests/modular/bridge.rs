//! The bridge, with inputs, host functions, new binders and algebras that are wrong.

use welltyped::modular::{stock::*, *};
use welltyped::prelude::{Fun, HList, HNil, hlist, host};
use welltyped::{Scope, SomePrim, SomeRep, SomeTerm};

#[test]
fn inputs_go_by_their_names() {
    let tree: Tree<Basic> =
        Boolean::if_(Func::var("up"), Func::var("a") - Func::var("b"), 0.into());
    let term = tree.to_term::<HList![i64, bool, i64], i64>(&["b", "up", "a"]);
    assert_eq!(term.unwrap().eval(hlist![1, true, 10]), Ok(9));
}

#[test]
fn the_rust_types_are_checked() {
    let tree: Tree<Basic> = Func::var("x") + 1;
    let message = |error: Option<Error>| error.unwrap().to_string();
    assert_eq!(
        message(tree.to_term::<HList![i64], bool>(&["x"]).err()),
        "expected `bool`, found `i64`"
    );
    assert_eq!(
        message(tree.to_term::<HList![f64], i64>(&["x"]).err()),
        "expected `i64`, found `f64`"
    );
    assert_eq!(
        message(tree.to_term::<HList![i64], i64>(&["x", "y"]).err()),
        "expected as many names as inputs, which is 1, but found 2"
    );
}

#[test]
fn a_function_comes_back_to_rust() {
    let term = crate::basic::factorial::<Basic>().to_term::<HNil, Fun<(i64,), i64>>(&[]);
    assert_eq!(term.unwrap().eval(hlist![]).unwrap().call((5,)), Ok(120));
}

#[derive(Fragment)]
enum Extras<X = ()> {
    For {
        name: Name,
        end: X,
        body: X,
    },
    Host(X),
    /// Remembers its child's term, and `Smuggled` uses that wherever it stands.
    Remember(X),
    Smuggled,
}

language!(Extended = [Extras, ..Basic]);

struct Context {
    function: SomePrim,
    remembered: Option<Checked>,
}

impl<L: Language> Algebra<Extras, L> for Bridge<Context> {
    fn apply(node: &Extras<Tree<L>>, fold: &mut impl Fold<L, Self>) -> Outcome<Self> {
        match node {
            Extras::For { name, end, body } => {
                let range = [fold.lit(0_i64), fold.run(end)?];
                Bridge::bind(
                    fold,
                    name,
                    &SomeRep::INT,
                    &range,
                    body,
                    |pat, [start, end], body| SomeTerm::for_range(pat, start, end, false, body),
                )
            }
            Extras::Host(argument) => {
                let argument = fold.run(argument)?;
                fold.apply(&fold.extra.function, &[argument])
            }
            Extras::Remember(child) => {
                let child = fold.run(child)?;
                Ok(fold.extra.remembered.insert(child).clone())
            }
            Extras::Smuggled => Ok(fold.extra.remembered.clone().unwrap()),
        }
    }
}

fn run(tree: &Tree<Extended>) -> Result<i64, Error> {
    let context = Context {
        function: host::function("square").pure(|n: i64| n * n).into(),
        remembered: None,
    };
    let checked = tree.fold(&mut Bridge::with(&Scope::EMPTY, context))?;
    Ok(checked.to_term::<HNil, i64>()?.eval(hlist![]).unwrap())
}

#[test]
fn a_new_fragment_binds_a_variable_and_calls_the_host() {
    let sum = || Func::var("sum");
    let add = State::set(sum(), State::get(sum()) + Extras::host(Func::var("i")));
    let body = State::seq(Extras::for_("i", 4.into(), add), State::get(sum()));
    assert_eq!(run(&Func::let_("sum", State::cell(0.into()), body)), Ok(14));

    let wrong = |tree| run(&tree).unwrap_err().to_string();
    assert_eq!(
        wrong(Extras::host(State::unit())),
        "`square` cannot take `((),)`"
    );
    assert_eq!(
        wrong(Extras::for_("i", 4.into(), 1.into())),
        "the binder of `i` cannot take `(i64, i64, i64)`"
    );
}

#[test]
fn a_term_cannot_leave_its_scope() {
    let inside = Func::let_("x", 1.into(), Extras::remember(Func::var("x")));
    let elsewhere = Func::let_("y", State::unit(), Extras::smuggled());
    for outside in [Extras::smuggled(), elsewhere] {
        assert_eq!(
            run(&(inside.clone() + outside)).unwrap_err().kind(),
            ErrorKind::Scope
        );
    }
}
