//! Deep trees, deep values and runaway recursion, on a stack far too small for any of them.

use welltyped::SomeRep;
use welltyped::modular::{stock::*, *};
use welltyped::prelude::{HNil, hlist};

const DEPTH: i64 = 30_000;

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(test).unwrap().join().unwrap();
}

fn nest(innermost: Tree<Basic>, wrap: impl Fn(Tree<Basic>) -> Tree<Basic>) -> Tree<Basic> {
    (0..DEPTH).fold(innermost, |tree, _| wrap(tree))
}

fn var(name: &str) -> Tree<Basic> {
    Func::var(name)
}

#[test]
fn every_pass_takes_a_deep_tree() {
    on_a_small_stack(|| {
        let sum = |first: i64| nest(first.into(), |tree| tree + 1);
        let tree = sum(0);
        assert!(tree.clone() == sum(0) && tree != sum(1));
        assert_eq!(tree.to_string().len(), 1 + DEPTH as usize * " + 1".len());
        assert_eq!(format!("{tree:#?}").matches("Add(").count(), DEPTH as usize);
        assert_eq!(
            tree.to_term::<HNil, i64>(&[]).unwrap().eval(hlist![]),
            Ok(DEPTH)
        );

        let negated: Tree<Basic> = tree.transform(|node: Arith<_>| match node {
            Arith::Add(a, b) => a - b,
            other => Tree::new(other),
        });
        let typed = negated.sequence(&Sum, &mut Check::new()).unwrap();
        assert_eq!(typed.note(), Some(&SomeRep::INT));
        assert_eq!(typed.eval().and_then(Values::expect), Ok(-DEPTH));
    });
}

#[test]
fn binders_nest_deeply() {
    on_a_small_stack(|| {
        let lets = nest(var("x"), |body| Func::let_("x", var("x") + 1, body));
        let tree = Func::let_("x", 0.into(), lets);
        assert_eq!(tree.check(), Ok(SomeRep::INT));
        assert_eq!(tree.eval().and_then(Values::expect), Ok(DEPTH));
        assert_eq!(
            tree.to_term::<HNil, i64>(&[]).unwrap().eval(hlist![]),
            Ok(DEPTH)
        );
    });
}

#[test]
fn deep_values_print_and_drop() {
    on_a_small_stack(|| {
        let cells = nest(0.into(), State::cell);
        assert_eq!(format!("{:?}", cells.eval().unwrap()), "Ref(..)");
        assert!((cells + 1).check().unwrap_err().message().len() < 300);

        let wrap = || Func::lambda("x", SomeRep::INT, var("f"));
        let each_holds_the_last = nest(wrap(), |inner| Func::let_("f", inner, wrap()));
        let all_in_one_scope = nest(wrap(), |body| Func::let_("f", 0.into(), body));
        for tree in [each_holds_the_last, all_in_one_scope] {
            assert_eq!(format!("{:?}", tree.eval().unwrap()), "|x| ..");
        }
    });
}

fn count_down(from: i64) -> Tree<Basic> {
    let below = Func::call(var("f"), var("n") - 1) + 1;
    let body = Boolean::if_(Boolean::equal(var("n"), 0.into()), 0.into(), below);
    let function = Func::recursive("f", "n", SomeRep::INT, SomeRep::INT, body);
    Func::call(function, from.into())
}

#[test]
fn deep_recursion_works_and_runaway_recursion_is_an_error() {
    on_a_small_stack(|| {
        assert_eq!(
            count_down(100_000).eval().and_then(Values::expect),
            Ok(100_000_i64)
        );
        let itself = || Func::lambda("x", SomeRep::INT, Func::call(var("x"), var("x")));
        let error = Func::call(itself(), itself()).eval().unwrap_err();
        assert_eq!(
            format!("{error:?}"),
            "error[depth]: calls nest more than 128000 deep"
        );
    });
}

#[test]
fn the_limits_can_be_lowered() {
    let run = |from, mut eval: Eval<Value<Basic>>| {
        count_down(from)
            .fold(&mut eval)
            .and_then(Values::expect::<i64>)
    };
    assert_eq!(run(9, Eval::new().max_depth(10)), Ok(9));
    assert_eq!(
        run(10, Eval::new().max_depth(10)).unwrap_err().kind(),
        ErrorKind::Depth
    );
    assert_eq!(run(10, Eval::new().max_stack(1 << 20)), Ok(10));
    assert_eq!(
        run(-1, Eval::new().max_stack(1 << 20))
            .unwrap_err()
            .message(),
        "calls hold more than 1048576 bytes of stack"
    );
}
