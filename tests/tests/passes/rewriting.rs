//! Folds and rewrite rules.

use crate::terms::*;
use welltyped::build::*;
use welltyped::prelude::*;
use welltyped::typenum::*;
use welltyped::{Location, Node, Source, Stop};
use welltyped_tests::generate::{Options, for_each_case};

fn times_one() -> Rules<'static> {
    let mul = op::mul::<i64, i64>();
    Rules::new().on::<i64>(move |term| {
        let (x, y) = term.operands(&mul)?;
        (y.constant()? == 1).then_some(x)
    })
}

/// `a * (b + c)` to `a * b + a * c`.
fn distribute() -> Rules<'static> {
    Rules::new().on::<i64>(|term| {
        let (a, sum) = term.operands(&op::mul::<i64, i64>())?;
        let (b, c) = sum.operands(&op::add::<i64, i64>())?;
        Some(&a * b + a * c)
    })
}

#[test]
fn rules_reach_under_binders() {
    let under = |body| let_(pat::bind::<_, i64>("y"), x() * 1, body);
    let (y, outer) = (Term::<_, i64>::var::<U0>, Term::<_, i64>::var::<U1>);
    assert_eq!(
        under(y() * 1 + outer() * 1 * 1).rewrite_bottom_up(&times_one()),
        let_(pat::bind("y"), x(), y() + outer())
    );
}

#[test]
fn each_strategy_goes_as_far_as_it_says() {
    let term = x() * (lit(1) + 2 + 3);
    let whole = x() * 1 + x() * 2 + x() * 3;
    assert_eq!(
        term.rewrite_bottom_up(&distribute()),
        x() * (lit(1) + 2) + x() * 3
    );
    assert_eq!(term.rewrite_top_down(&distribute(), 10).term, whole);
    assert_eq!(
        (x() * 1 * 1).rewrite_top_down(&times_one(), 10).term,
        x() * 1
    );

    let rewritten = term.rewrite(&distribute().or(times_one()), 10);
    assert_eq!(rewritten.term, x() + x() * 2 + x() * 3);
    assert_eq!((rewritten.steps, rewritten.stop), (3, Stop::Finished));
}

#[test]
fn the_budget_is_the_reason_only_if_a_rule_still_applies() {
    let term = x() * 1 * 1;
    assert_eq!(term.rewrite(&times_one(), 2).stop, Stop::Finished);
    let cut_short = term.rewrite(&times_one(), 1);
    assert_eq!((cut_short.term, cut_short.stop), (x() * 1, Stop::Budget));
}

#[test]
fn rules_that_never_end_are_stopped() {
    on_small_stack(|| {
        let commute = Rules::new().on::<i64>(|term| {
            let (a, b) = term.operands(&op::add::<i64, i64>())?;
            Some(b + a)
        });
        let grow = Rules::new().on::<i64>(|term| Some(term + 0));
        for rewritten in [
            (x() + 1).rewrite(&commute, 5_000),
            (x() + 1).rewrite(&grow, 5_000),
            (x() + 1).rewrite_top_down(&grow, 5_000),
        ] {
            assert_eq!((rewritten.steps, rewritten.stop), (5_000, Stop::Budget));
            assert_eq!(rewritten.term.eval(hlist![1]), Ok(2));
        }
    });
}

#[test]
fn a_rule_can_take_the_users_own_primitives_apart() {
    let shout = host::function("shout").pure(|text: &str| text.to_uppercase());
    let idempotent = Rules::new().on::<String>(|term| {
        let (inner,) = term.operands(&shout)?;
        inner.operands(&shout).map(|_| inner)
    });
    let once = shout.apply((x().to_text(),));
    let thrice = shout.apply((shout.apply((once.clone(),)),));
    assert_eq!(thrice.rewrite(&idempotent, 10).term, once);
}

#[test]
fn a_new_node_faults_where_the_old_one_did() {
    let location = Location::new(&Source::new("rule", "  x * 2"), 2..7);
    let double = Rules::new().on::<i64>(|term| {
        let (x, _) = term.operands(&op::mul::<i64, i64>())?;
        Some(&x + &x)
    });
    let rewritten = (x() * 2).at(location).rewrite_bottom_up(&double);
    let fault = rewritten.eval(hlist![i64::MAX]).unwrap_err();
    assert!(
        fault
            .to_string()
            .ends_with("`+` does not fit in an `i64`, at rule:1:3")
    );
}

#[test]
fn what_no_rule_touches_is_not_copied() {
    let term = chain(x(), 10);
    assert_eq!(term.rewrite(&times_one(), 10).term.id(), term.id());
}

#[test]
fn shared_terms_are_rewritten_by_their_distinct_nodes() {
    for (term, expected) in doubled(x() * 1).into_iter().zip(doubled(x())) {
        assert_eq!(term.rewrite_bottom_up(&times_one()), expected);
        assert_eq!(term.rewrite_top_down(&times_one(), 10_000).term, expected);
        assert_eq!(term.rewrite(&times_one(), 10_000).term, expected);
        assert_eq!(
            term.fold(|_, sizes: &[u64]| 1 + sizes.iter().sum::<u64>()),
            term.size()
        );
    }
}

#[test]
fn deep_terms_are_folded_and_rewritten() {
    on_small_stack(|| {
        let deep = chain(x() * 1, 30_000);
        let height = deep.fold(|_, below: &[usize]| below.iter().max().map_or(0, |it| it + 1));
        assert_eq!(height, 30_001);
        assert_eq!(deep.rewrite(&times_one(), 1).term, chain(x(), 30_000));
    });
}

#[test]
fn a_sound_rule_keeps_the_meaning_of_generated_terms() {
    let swap_branches = Rules::new().on_any(|term| {
        term.open(|node| match node {
            Node::If(test, yes, no) => Some(cond(!test, no.clone(), yes.clone())),
            _ => None,
        })
    });
    let mut changed = 0;
    for_each_case(&Options::all(), 0..150, |case| {
        case.term.open(|term| {
            let up = term.rewrite_bottom_up(&swap_branches);
            assert_eq!(up, term.rewrite_top_down(&swap_branches, usize::MAX).term);
            assert_eq!(case.run_instead(up.as_some()), case.expected);
            changed += usize::from(up != *term);
        });
    });
    assert!(changed > 50, "{changed}");
}

/// The sound twins of the rules in `ui/passes` that leak a variable and forget to weaken.
#[test]
fn a_rule_moves_a_term_across_a_binder_by_saying_so() {
    let drop_unused_let = Rules::new().on_any(|term| {
        term.open(|node| match node {
            Node::Let(pat, _, body) => body.strengthen_by(pat.extension()),
            _ => None,
        })
    });
    let bind_first = Rules::new().on::<i64>(|term| {
        let (a, b) = term.operands(&op::mul::<i64, i64>())?;
        Some(let_(pat::bind("unused"), a, b.weaken()))
    });
    let bound = (2 * x()).rewrite_bottom_up(&bind_first);
    assert_eq!(bound, term! { [x: i64] => let unused = 2; x });
    assert_eq!(bound.rewrite_bottom_up(&drop_unused_let), x());
    let used = term! { [x: i64] => let y = 2; x * y };
    assert_eq!(used.rewrite_bottom_up(&drop_unused_let), used);
}
