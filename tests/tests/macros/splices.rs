//! Headers, and Rust inside a term.

use crate::run;
use std::sync::Arc;
use welltyped::prelude::*;

fn power<G>(n: u32, x: Term<G, i64>) -> Term<G, i64> {
    if n == 0 {
        term!(1)
    } else {
        term!(#x * #(power(n - 1, x)))
    }
}

#[test]
fn a_header_reads_as_the_environment_does() {
    let term: Term<HList![i64, bool], i64> =
        term! { [n: i64, flip: bool] => if flip { -n } else { n } };
    assert_eq!(run(&term, hlist![3, true]), Ok(-3));
}

#[test]
fn a_splice_gets_a_binder_as_a_term() {
    let cube = term! { [] => |x: i64| #(power(3, x)) };
    assert_eq!(cube, term! { |y: i64| y * (y * (y * 1)) });
    assert_eq!(
        run(&term! { [x: i64] => #(power(2, x)) }, hlist![7]),
        Ok(49)
    );
}

#[test]
fn a_generator_recurses_under_a_growing_environment() {
    fn fibonacci<G>(n: u32, a: Term<G, i64>, b: Term<G, i64>) -> Term<G, i64> {
        if n == 0 {
            a
        } else {
            term! { let sum = #a + #b; #(fibonacci(n - 1, #b, sum)) }
        }
    }
    let term = term! { [a: i64, b: i64] => #(fibonacci(80, a, b)) };
    assert_eq!(run(&term, hlist![0, 1]), Ok(23_416_728_348_467_685));
    assert!(term.size() < 400);
}

#[test]
fn a_term_inside_a_splice_sees_the_binders_around_it() {
    let base = term! { [k: i64] => k * 100 };
    let term = term! { [k: i64] =>
        let x = 2;
        #(power(2, welltyped::term! { let y = x + #base; #(power(1, term!(y + k + x))) }))
    };
    assert_eq!(run(&term, hlist![1]), Ok(105 * 105));
}

#[test]
fn outer_terms_are_weakened_and_never_captured() {
    fn add_all<G>(outer: &Term<G, i64>) -> Term<HCons<i64, G>, i64> {
        let closed = term! { [] => 1 };
        let whole: Term<HCons<i64, G>, i64> = term! { [x: i64, ..] => x * 10 };
        term! { [y: i64, ..G] => let x = 1000; (|x: i64| #outer + #closed + #whole + x + y)(x) }
    }
    let term = add_all(&term! { [x: i64] => x * 100 });
    assert_eq!(run(&term, hlist![2, 3]), Ok(300 + 1 + 20 + 1000 + 2));
}

#[test]
fn a_loop_in_rust_builds_a_term() {
    fn sum<G>(weights: &[f64], x: &Term<G, f64>) -> Term<G, f64> {
        let mut total = term!(0.0);
        for weight in weights {
            total = term!(#total + #weight * #x);
        }
        total
    }
    assert_eq!(
        run(&term! { [x: f64] => #(sum(&[1.0, 0.5], &x)) }, hlist![4.0]),
        Ok(6.0)
    );
}

#[test]
fn values_become_constants() {
    const LIMIT: i64 = 9;
    let (name, shared, point) = ("ab", Arc::new(vec![1_i64, 2]), (4_i64, 5_i64));
    let term = term! { [] =>
        let point_x = 1;
        (#name + "c", #shared[1], #LIMIT, #(1 + 2), #(point.1) + point_x, #(&[true][..]), #(0.5).sqrt() < 1.0)
    };
    assert_eq!(
        run(&term, hlist![]),
        Ok(("abc".into(), 2, 9, 3, 6, vec![true], true))
    );
}

#[test]
fn fragments_of_another_macro_keep_their_precedence() {
    macro_rules! twice {
        ($name:ident: $ty:ty, $body:expr, $rust:expr) => {
            term! { [$name: $ty] => $body * 2 + #$rust }
        };
    }
    let x = 100;
    assert_eq!(run(&twice!(n: i64, n + 1, x + 1), hlist![3]), Ok(109));
}

#[test]
fn a_fault_points_at_its_operator() {
    let (term, line) = (term! { [d: i64] => 1 + 10 / d }, line!());
    let fault = run(&term, hlist![0]).unwrap_err();
    let (found, column) = fault.location().unwrap().line_and_column();
    assert_eq!(
        (fault.location().unwrap().file(), found),
        (file!(), line as usize)
    );
    let source = include_str!("splices.rs").lines().nth(found - 1).unwrap();
    assert!(source[column - 1..].starts_with("/ d"));
}

#[test]
fn binders_keep_their_names() {
    let term = term! { [] => |width: i64| { let area = width * width; area + 1 } };
    assert!(term.to_string().contains("let area = width * width;"));
}

#[test]
#[should_panic(expected = "rustc has checked this term")]
fn a_hand_written_expansion_cannot_move_a_variable_to_another_environment() {
    use welltyped::expansion::{input, read, term, variable, variables};
    let (base, number) = (variables::<HNil>(), variable::<i64>("x"));
    let read = read(&input(&base, &number).here(), &number);
    let _ = term((&input(&base, &variable::<String>("x")),), (read,));
}
