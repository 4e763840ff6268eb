//! `match_term!` and `rules!`: quoted patterns over terms.

use welltyped::prelude::*;
use welltyped::{Mut, Subst};

#[derive(Type, Clone, Copy, PartialEq, Debug)]
struct Metres(f64);

impl std::ops::Mul<f64> for Metres {
    type Output = Metres;

    fn mul(self, factor: f64) -> Metres {
        Metres(self.0 * factor)
    }
}

#[derive(Type, Clone, PartialEq, Debug)]
struct Point {
    x: i64,
    y: i64,
}

#[test]
fn rules_apply_under_binders() {
    let rules = rules! { i64 { ~x * 1 | 1 * ~x => x, ~_ * 0 => 0 } };
    let term = term! { [n: i64] => let mut m = 1 * n; m += n * 0; |k: i64| (k + m) * 1 * 2 };
    assert_eq!(
        term.rewrite_bottom_up(&rules),
        term! { [n: i64] => let mut m = n; m += 0; |k: i64| (k + m) * 2 }
    );
}

#[test]
fn the_first_arm_whose_guard_holds_is_taken() {
    let kind = |term: Term<HList![i64], i64>| {
        match_term!(term {
            ~lit(a) + ~lit(b) if a < b || b == 0 => a + b,
            ~lit(a) + ~_ => { -a }
            ~a - ~a => 100,
            (~_ | ~_) => 200,
            _ if term.size() == 1 => 300,
            _ => 400
        })
    };
    assert_eq!(kind(term!(2 + 3)), 5);
    assert_eq!(kind(term!(3 + 2)), -3);
    assert_eq!(kind(term! { [x: i64] => x * 2 - x * 2 }), 100);
    assert_eq!(kind(term! { [x: i64] => x | 1 }), 200);
    assert_eq!(kind(term! { [x: i64] => x }), 300);
    assert_eq!(kind(term! { [x: i64] => x * 2 - x * 3 }), 400);
    assert_eq!(kind(term! { [x: i64] => x + 1 }), 400);
}

#[test]
fn a_hole_under_a_binder_has_it_in_its_environment() {
    let inline = rules! {
        i64 {
            let y: i64 = ~value; ~body => body.subst(&Subst::slash(value)),
            (|_y: bool| ~body)(~_) => body.strengthen()?,
        }
    };
    let term = term! { [n: i64] => let a = n + 1; (|b: bool| a * a)(true) };
    assert_eq!(
        term.rewrite_bottom_up(&inline),
        term! { [n: i64] => (n + 1) * (n + 1) }
    );
    let kept = term! { [] => let s = "a"; (|b: bool| if b { s.len() } else { 2 })(true) };
    assert_eq!(kept.rewrite_bottom_up(&inline), kept);
}

#[test]
fn binders_are_innermost_first() {
    let term = term! { [k: bool] => |a: i64, b: f64| if k { b } else { a as f64 } };
    let body: Option<Term<HList![f64, i64, bool], f64>> = match_term!(term {
        |x, y| ~body => Some(body),
        _ => None,
    });
    let expected = term! { [b: f64, a: i64, k: bool] => if k { b } else { a as f64 } };
    assert_eq!(body, Some(expected));
}

#[test]
fn a_binder_of_the_pattern_matches_only_itself() {
    let is_first = |term: Term<HNil, Fun<(i64, i64), i64>>| match_term!(term { |a: i64, b: i64| a => true, _ => false });
    assert!(is_first(term!(|x: i64, y: i64| x)));
    assert!(!is_first(term!(|x: i64, y: i64| y)));
}

#[test]
fn statements_loops_matches_and_items() {
    let term =
        term! { [] => let mut s = 0; for i in 1..5 { s += i * 2; } while s > 3 { s = s - 1; } s };
    let (end, step): (i64, Term<HList![i64, Mut<i64>], i64>) = match_term!(term {
        let mut t = 0; for j in ~_..~lit(end) { t += ~(step: i64); } while ~_ { t = ~_; } t => (end, step),
        _ => panic!("no match"),
    });
    assert_eq!(end, 5);
    assert_eq!(step.display().names(["i", "s"]).to_string(), "i * 2");

    let term = term! { [] => fn f(n: i64) -> i64 { match Some(n) { Some(k) if k > 0 => k * f(k - 1), _ => 1 } } f(5) };
    let found = match_term!(term {
        fn g(m: i64) -> i64 { match Some(m) { Some(j) if ~test => ~step, _ => ~_ } } g(~lit(n)) => {
            let names = ["k", "n", "f"];
            format!("{}; {}; {n}", test.display().names(names), step.display().names(names))
        }
        _ => String::new(),
    });
    assert_eq!(found, "k > 0; k * f(k - 1); 5");
}

#[test]
fn the_hosts_functions_operators_and_types() {
    let shout = host::function("shout").pure(|text: &str| text.to_uppercase());
    let other = host::function("shout").pure(|text: &str| format!("{text}!"));
    let rules = rules! {
        String { #shout(#shout(~text)) => shout.apply((text,)) }
        Metres { ~(length: Metres) * 1.0 => length }
        i64 { Point { x: ~x, y: ~_ }.x => x }
    };
    let term = term! { [s: String, m: Metres] =>
        (#shout(#shout(s)), #shout(#other(s)), m * 1.0, Point { x: 1, y: 2 }.x, Point { x: 1, y: 2 }.y)
    };
    let expected = term! { [s: String, m: Metres] =>
        (#shout(s), #shout(#other(s)), m, 1, Point { x: 1, y: 2 }.y)
    };
    assert_eq!(term.rewrite_bottom_up(&rules), expected);
}

#[test]
fn a_constant_matches_its_constructors() {
    let pair = (3_i64, Some(true));
    let found = match_term!(term! { [] => #pair } {
        (~a, Some(~lit(b))) => Some((a, b)),
        _ => None,
    });
    assert_eq!(found, Some((term!(3), true)));
}

#[test]
fn a_typed_hole_matches_only_its_type_and_a_wildcard_any() {
    let kind = |term: Term<HNil, bool>| match_term!(term { ~(_a: f64) < ~_ => 1, ~_ < ~_ => 2, ~_ == ~_ => 3, _ => 0 });
    assert_eq!(kind(term!(1.0 < 2.0)), 1);
    assert_eq!(kind(term!("a" < "b")), 2);
    assert_eq!(kind(term!(1 < 2)), 2);
    assert_eq!(kind(term!((1, true) == (1, false))), 3);
    assert_eq!(kind(term!(1 > 2)), 0);
}

#[test]
fn rules_for_any_type() {
    let rules = rules! {
        _ {
            if ~lit(test) { ~yes } else { ~no } => if test { yes } else { no },
            -(-~x) => x,
        }
    };
    let term = term! { [n: i64, x: f64] => (if true { -(-n) } else { 0 }, if false { "a" } else { "b" }, -(-x)) };
    assert_eq!(
        term.rewrite_bottom_up(&rules),
        term! { [n: i64, x: f64] => (n, "b", x) }
    );
}

#[test]
fn rules_can_own_what_they_use() {
    fn without(unit: i64) -> Rules<'static> {
        rules! { move i64 { ~x + #unit => x } }
    }
    let term = term! { [n: i64] => n + 7 + 8 };
    assert_eq!(
        term.rewrite_bottom_up(&without(7)),
        term! { [n: i64] => n + 8 }
    );
}

#[test]
fn staging_forms_are_patterns_too() {
    let rules = rules! { i64 { run(lift(~value)) => value } };
    let term = term! { [n: i64] => run(lift(n + 1)) };
    assert_eq!(term.rewrite_bottom_up(&rules), term! { [n: i64] => n + 1 });
}

#[test]
fn a_body_can_leave_the_loop_around_the_match() {
    let mut term = term! { [] => 1 + 2 + 3 + 4 };
    let mut addends = Vec::new();
    loop {
        term = match_term!(&term {
            ~rest + ~lit(last) => {
                addends.push(last);
                rest
            }
            _ => break,
        });
    }
    assert_eq!((term, addends), (term!(1), vec![4, 3, 2]));
}

#[test]
fn commas_and_bars_inside_a_pattern_or_a_body_do_not_end_it() {
    fn pick<A, B>(a: A, _: B) -> A {
        a
    }
    let term = term! { [] => (|a: i64, b: bool| Left::<i64, bool>(a))(1, true || false) };
    let found = match_term!(term {
        (|x: i64, y: bool| Left::<i64, bool>(x))(~lit(n), ~_ || ~_) if [1].iter().any(|it| *it >= n) =>
            pick::<i64, ()>([2, 3].into_iter().fold(n, |a, b| a + b), ()),
        _ => 0,
    });
    assert_eq!(found, 6);
}
