//! Binders as Rust closures, and let-insertion.

use welltyped::build::*;
use welltyped::prelude::*;
use welltyped::staging::{Block, generate};
use welltyped::typenum::U0;

#[test]
fn binding_shares_work_at_a_depth_known_only_at_run_time() {
    let doubled = |depth: u64| {
        let x = Term::<HList![i64], i64>::var::<U0>();
        generate(|block| {
            (0..depth).fold(x.clone(), |y, _| {
                block.bind("y", (y.clone() + y + x.clone()) % 1009)
            })
        })
        .unwrap()
    };
    assert_eq!(
        doubled(2).display().names(["x"]).to_string(),
        "let y = (x + x + x) % 1009; let y = (y + y + x) % 1009; y"
    );
    let deep = doubled(10_000);
    assert_eq!(deep.size(), 80_001);
    assert_eq!(
        deep.eval(hlist![5]),
        Ok((0..10_000).fold(5, |y, _| (y + y + 5) % 1009))
    );
}

#[test]
fn an_outer_block_takes_a_binding_from_inside_a_closure() {
    let term = generate::<HList![i64], _>(|outer| {
        outer.lambda(["y"], |inner, (y,): (Term<_, i64>,)| {
            let square = outer.bind("square", Term::<_, i64>::var::<U0>().pow(2));
            inner.bind("sum", square + y)
        })
    });
    assert_eq!(
        term.unwrap().display().names(["x"]).to_string(),
        "let square = x.pow(2); |y: i64| { let sum = square + y; sum }"
    );
}

#[test]
fn a_branch_binds_only_when_it_is_taken() {
    let d = Term::<HList![i64], i64>::var::<U0>;
    let guarded = generate(|block| {
        cond(
            d().greater(0),
            block.inner(|block| block.bind("q", 12 / d())),
            lit(0),
        )
    })
    .unwrap();
    assert_eq!(
        (guarded.eval(hlist![0]), guarded.eval(hlist![4])),
        (Ok(0), Ok(3))
    );
}

#[test]
fn recursion_and_loops() {
    let term = generate::<HNil, _>(|block| {
        let factorial =
            block.recursive("factorial", ["n"], |_, factorial, (n,): (Term<_, i64>,)| {
                cond(
                    n.clone().less(2),
                    lit(1),
                    n.clone() * call(factorial, (n - 1,)),
                )
            });
        let (factorial, sum) = (block.bind("f", factorial), block.bind("sum", cell(lit(0))));
        block.perform(block.for_("i", lit(0)..lit(5), |_, i| {
            sum.clone().set(sum.clone().get() + call(factorial, (i,)))
        }));
        sum.get()
    });
    assert_eq!(term.unwrap().eval(hlist![]), Ok(34));
}

#[test]
fn ten_thousand_inner_blocks() {
    fn nest(block: &Block<HNil>, depth: i64, sum: Term<HNil, i64>) -> Term<HNil, i64> {
        match depth {
            0 => sum,
            _ => block.inner(|block| nest(block, depth - 1, sum + block.bind("x", lit(depth)))),
        }
    }
    assert_eq!(
        generate(|block| nest(block, 10_000, lit(0)))
            .unwrap()
            .eval(hlist![]),
        Ok(50_005_000)
    );
}

#[test]
fn a_variable_outside_its_block_is_an_error() {
    let escaped = generate::<HNil, i64>(|block| {
        let mut kept = None;
        block.perform(block.inner(|inner| kept.insert(inner.bind("x", lit(1))).clone()));
        block.bind("y", lit(2)) + kept.unwrap()
    });
    assert_eq!(
        escaped.unwrap_err().message(),
        "`x` is used outside the block that binds it"
    );
}
