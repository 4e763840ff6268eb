//! Where staged terms meet Rust. The case files cover the forms themselves.

use crate::run;
use welltyped::prelude::*;

#[derive(Type, Clone, PartialEq, Debug)]
struct Fragment {
    code: Code<HList![i64], i64>,
}

#[test]
fn code_comes_out_with_its_names_in_alphabetical_order() {
    let term = term! { [] => quote { if b { a + 1 } else { 0 } } };
    let code: Code<HList![i64, bool], i64> = run(&term, hlist![]).unwrap();
    let expected = term! { [a: i64, b: bool] => if b { a + 1 } else { 0 } };
    assert_eq!(code.term(), Ok(expected));
}

#[test]
fn an_annotation_names_the_variables_of_code_from_rust() {
    let difference = Code::from(term! { [first: i64, second: i64] => first - second });
    let term = term! { [] =>
        let c: Code<{y: i64, x: i64}, i64> = #difference;
        run(quote { |y: i64, x: i64| ~c })(1, 10)
    };
    assert_eq!(run(&term, hlist![]), Ok(9));

    let term =
        term! { [c: Code<{x: i64, y: i64}, i64>] => run(quote { let x = 5; let y = 2; ~c }) };
    assert_eq!(run(&term, hlist![difference]), Ok(3));
}

#[test]
fn no_binder_captures_code_from_rust() {
    let open = Code::from(term! { [x: i64] => x });
    let closed = Code::from(term! { [] => 100 });
    let term = term! { [] => quote { ~#closed + { let x = 7; x * ~#open } } };
    let code: Code<HList![i64], i64> = run(&term, hlist![]).unwrap();
    assert_eq!(code.term().unwrap().eval(hlist![2]), Ok(114));
}

#[test]
fn code_in_a_field_has_the_environment_of_the_quote() {
    let term = term! { [fragment: Fragment] =>
        let twice: Code<{n: i64}, i64> = quote { ~fragment.code + ~fragment.code + n };
        run(quote { let n = 3; ~twice })
    };
    let code = Code::from(term! { [x: i64] => x * x });
    assert_eq!(run(&term, hlist![Fragment { code }]), Ok(21));
}

#[test]
fn rust_generates_a_generator() {
    fn power<G, E: 'static>(n: u32, x: Term<G, Code<E, i64>>) -> Term<G, Code<E, i64>> {
        match n {
            0 => term!(quote { 1 }),
            _ => term!(quote { ~#x * ~#(power(n - 1, x)) }),
        }
    }
    let term = term! { [] =>
        let z = quote { z };
        let body: Code<{z: i64}, i64> = #(power(3, z));
        run(quote { |z: i64| ~body })(5)
    };
    assert_eq!(run(&term, hlist![]), Ok(125));
}

#[test]
fn rust_inside_a_quote_writes_at_the_quotes_stage() {
    fn square<G>(x: Term<G, i64>) -> Term<G, i64> {
        term!(#x * #x)
    }
    let double = host::function("double").pure(|n: i64| n * 2);
    let (offset, one) = (3, term! { [] => 1 });
    let term = term! { [k: i64] =>
        quote { |x: i64| #double(#(square(x))) + #(square(k)) + #offset + #(square(#one)) }
    };
    let code = run(&term, hlist![4]).unwrap();
    assert_eq!(
        code.to_string(),
        "|x: i64| double(x * x) + 4 * 4 + 3 + 1 * 1"
    );
}

#[test]
fn branches_and_operands_are_widened_until_they_agree() {
    let term = term! { [first: bool] =>
        let (a, b) = (quote { x + 1 }, quote { y + 2 });
        let c = if first { a } else { b };
        let all = vec![quote { 0 }, b, c];
        let maybe = if first { None } else { Some(quote { 1 }) };
        (run(quote { let x = 10; let y = 20; ~c + ~all[1] }), a == b, maybe.is_some())
    };
    assert_eq!(run(&term, hlist![true]), Ok((33, false, false)));
    assert_eq!(run(&term, hlist![false]), Ok((44, false, true)));
}

#[test]
fn a_hidden_binder_is_still_there_for_a_hole() {
    let term = term! { [] =>
        match quote { |a: i64| |b: i64| a - b } {
            quote { |x: i64| |x: i64| ~body } => run(quote { let x = 10; let x = 3; ~body }),
            _ => 0,
        }
    };
    assert_eq!(run(&term, hlist![]), Ok(7));
}

#[test]
fn dynamic_code_comes_from_rust_and_goes_back_with_its_reason() {
    let term = term! { [d: Dyn] => dyn { ~d + 1 } };
    let sum = |d: Dyn<HNil>| run(&term, hlist![d]).unwrap();
    let good = sum(term! { [] => 2 }.into());
    assert_eq!(good.downcast::<i64>().unwrap().term(), Ok(term!(2 + 1)));
    let bad = sum(term! { [] => true }.into()).failure().unwrap();
    assert_eq!(
        bad.message(),
        "a splice needs code of type `i64`, but got `bool`"
    );
}

#[test]
fn a_hole_whose_type_is_not_known_runs_unless_it_is_a_function() {
    let term = term! { [] =>
        match quote { 1 == 2 } { quote { ~a == ~b } => (run(a).to_string(), run(a) == run(b)), _ => ("", true) }
    };
    assert_eq!(run(&term, hlist![]), Ok(("1".into(), false)));
    let term = term! { [] =>
        match quote { (|n: i64| n)(1) } { quote { ~f(~_) } => { run(f); 1 } _ => 0 }
    };
    assert_eq!(run(&term, hlist![]).unwrap_err().kind(), FaultKind::Stage);
}

#[test]
fn a_type_supplies_what_rustc_cannot_infer() {
    let term = term! { [] =>
        const K: i64 = 3;
        fn square(n: i64) -> i64 { n * n }
        fn cube(n: i64) -> i64 { n * n * n }
        let field: Code<{p: (i64, bool)}, i64> = quote { p.0 };
        let twice = |c: Code<{p: (i64, bool)}, i64>| quote { ~c * 2 };
        let kind = |c: Code<i64>| match c { quote { square(K) } => 1, quote { square(~_) } => 2, _ => 0 };
        let pair = dyn { (1, "abc") };
        (
            run(quote { let p = (4, true); ~twice(field) }),
            vec![kind(quote { square(3) }), kind(quote { square(4) }), kind(quote { cube(3) })],
            run_or(dyn { let p: (i64, String) = ~pair; p.1.len() }, -1),
        )
    };
    assert_eq!(run(&term, hlist![]), Ok((8, vec![1, 2, 0], 3)));
}

#[test]
fn the_arguments_of_a_call_decide_its_environment_parameters() {
    let term = term! { [] =>
        fn sum<G>(all: Vec<Code<G, i64>>, start: Option<Code<G, i64>>) -> Code<G, i64> {
            let mut sum = start.unwrap_or(quote { 0 });
            for code in all { sum = quote { ~sum + ~code }; }
            sum
        }
        let first = sum(vec![], Some(quote { 1 }));
        quote { |x: i64, y: i64| ~sum(vec![quote { y }, quote { x }, first, sum(Vec::new(), None)], None) }
    };
    let code = run(&term, hlist![]).unwrap();
    assert_eq!(code.to_string(), "|x: i64, y: i64| 0 + y + x + 1 + 0");
}

#[test]
fn the_rest_of_an_environment_can_be_a_rust_type() {
    fn plus_two<E: 'static>(code: Code<E, i64>) -> Term<HNil, Code<E, i64>> {
        term! { [] =>
            let outer: Code<E, i64> = #code;
            let sum: Code<{x: i64, ..E}, i64> = quote { x + ~outer };
            quote { let x = 2; ~sum }
        }
    }
    let code = run(&plus_two(term! { [x: i64] => x * 10 }.into()), hlist![]).unwrap();
    assert_eq!(code.term().unwrap().eval(hlist![4]), Ok(42));
}
