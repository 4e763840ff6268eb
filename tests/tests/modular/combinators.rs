//! Update, transform, sequence and switch, each on its own.

use welltyped::SomeRep;
use welltyped::modular::{stock::*, *};

fn num(n: i64) -> Tree<Basic> {
    Arith::num(n)
}

type Logging = Eval<Value<Basic>, Vec<String>>;

/// Makes a division by the literal zero give zero.
struct Lenient;

impl Override<Basic, Logging> for Lenient {
    type Fragment = Arith;

    fn apply(
        &self,
        node: &Arith<Tree<Basic>>,
        fold: &mut impl Fallback<Basic, Logging>,
    ) -> Outcome<Logging> {
        match node {
            Arith::Div(_, divisor) if *divisor == num(0) => Ok(0.into()),
            _ => fold.fall_back(),
        }
    }
}

/// Logs each operation with what the old algebra made of it.
struct Trace;

impl Override<Basic, Logging> for Trace {
    type Fragment = Arith;

    fn apply(
        &self,
        node: &Arith<Tree<Basic>>,
        fold: &mut impl Fallback<Basic, Logging>,
    ) -> Outcome<Logging> {
        let value = fold.fall_back()?;
        if !matches!(node, Arith::Num(_)) {
            let line = format!("{} = {value:?}", fold.tree());
            fold.extra.push(line);
        }
        Ok(value)
    }
}

#[test]
fn updates_stack_and_reach_below_other_fragments() {
    let tree = Func::let_("x", num(7) / 0, Func::var("x") + num(6) / 2);
    let mut eval = Logging::with(Vec::new());
    let value = tree.fold_with(&update(update(Sum, Lenient), Trace), &mut eval);
    assert_eq!(value.and_then(Values::expect), Ok(3_i64));
    assert_eq!(eval.extra, ["7 / 0 = 0", "6 / 2 = 3", "x + 6 / 2 = 3"]);
    assert_eq!(
        tree.fold(&mut eval).unwrap_err().kind(),
        ErrorKind::DivideByZero
    );
}

#[test]
fn a_switch_asks_again_at_each_node() {
    let tree = (num(1) + 2) * (num(3) + 4) - (num(5) + 6);
    let first_two = switch(
        |eval: &Logging| eval.extra.len() < 2,
        update(Sum, Trace),
        Sum,
    );
    let mut eval = Logging::with(Vec::new());
    tree.fold_with(&first_two, &mut eval).unwrap();
    let outer = ["(1 + 2) * (3 + 4) = 21", "(1 + 2) * (3 + 4) - (5 + 6) = 10"];
    assert_eq!(eval.extra, [["1 + 2 = 3", "3 + 4 = 7"], outer].concat());
}

fn fold_constants(node: Arith<Tree<Basic>>) -> Result<Tree<Basic>, Error> {
    let constant = |tree: &Tree<Basic>| match tree.get::<Arith>() {
        Some(&Arith::Num(n)) => Ok(n),
        _ => Err(()),
    };
    match node.try_map(constant) {
        Ok(constants) => constants.compute().map(num),
        Err(()) => Ok(Tree::new(node)),
    }
}

#[test]
fn a_transform_works_from_the_leaves_and_can_fail() {
    let under_a_binder = |body| Func::lambda("x", SomeRep::INT, Func::var("x") + body);
    let folded = under_a_binder((num(1) + 2) * 3).try_transform(fold_constants);
    assert_eq!(folded, Ok(under_a_binder(num(9))));
    let failed = under_a_binder(num(1) / (num(2) - 2)).try_transform(fold_constants);
    assert_eq!(failed.unwrap_err().kind(), ErrorKind::DivideByZero);
}

fn notes<L: Language>(tree: &Tree<L>, show: fn(&L::Note) -> String) -> Vec<String> {
    let own = tree.note().map_or("none".into(), show);
    let below = tree.layer().children().flat_map(|child| notes(child, show));
    [own].into_iter().chain(below).collect()
}

#[test]
fn a_shared_subtree_has_a_note_for_each_place() {
    let x = Func::var::<Basic>("x");
    let tree = Func::let_(
        "x",
        num(1),
        Func::let_("x", Boolean::less(x.clone(), num(2)), x),
    );
    let typed = tree.sequence(&Sum, &mut Check::new()).unwrap();
    let expected = ["bool", "i64", "bool", "bool", "i64", "i64", "bool"];
    assert_eq!(notes(&typed, SomeRep::to_string), expected);
    assert_eq!(typed.embed::<Basic>(), tree);
}

#[test]
fn a_node_that_did_not_run_has_no_note() {
    let tree = Boolean::if_(Boolean::bool(false), num(1), num(2));
    let typed = tree.sequence(&Sum, &mut Check::new()).unwrap();
    let valued = typed.sequence(&Sum, &mut Eval::<Value<_>>::new()).unwrap();
    assert_eq!(
        notes(&valued, |value| format!("{value:?}")),
        ["2", "false", "none", "2"]
    );
}
