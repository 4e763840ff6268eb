//! The shape of the tree for each form.

use welltyped_syntax::{Child, ExprKind, Options, PatKind, parse, parse_type};

use crate::shape::shape;

/// Each line is a program, `⟹`, and its shape. A block around a lone result is left out.
#[track_caller]
fn check(table: &str) {
    for line in table.trim().lines() {
        let (source, expected) = line.split_once('⟹').unwrap();
        let parsed = Options::MACRO
            .parse(source)
            .unwrap_or_else(|error| panic!("{source}: {error}"));
        let whole = shape(&parsed.tree, Child::Expr(parsed.root));
        let found = whole
            .strip_prefix("({r} ")
            .map_or(&*whole, |inner| &inner[..inner.len() - 1]);
        assert_eq!(found, expected.trim(), "{source}");
    }
}

#[test]
fn precedence_and_associativity() {
    check("
        a || b && c == d | e ^ f & g << h + i * j ⟹ (|| a (&& b (== c (| d (^ e (& f (<< g (+ h (* i j)))))))))
        a * b + c >> d & e ^ f | g < h && i || j ⟹ (|| (&& (< (| (^ (& (>> (+ (* a b) c) d) e) f) g) h) i) j)
        a - b - c / d % e ⟹ (- (- a b) (% (/ c d) e))
        a = b += c <<= d || e ⟹ (= a (+= b (<<= c (|| d e))))
        -a as f64 * b as i64 as f64 ⟹ (* (as (- a) f64) (as (as b i64) f64))
        a as i64 <= b ⟹ (<= (as a i64) b)
        !-a.b(c)[d].e ⟹ (! (- (.e (index (.b() a c) d))))
        (a < b) == (c > d) ⟹ (== (< a b) (> c d))
        a < b && c < d ⟹ (&& (< a b) (< c d))
        (a.f)(x) ⟹ (call (.f a) x)
        a<-1 ⟹ (< a -1)
        a + |x| x + b ⟹ (+ a (closure x (+ x b)))
        ~f(x) * ~r.get() ⟹ (* (~ (call f x)) (~ (.get() r)))
    ");
}

#[test]
fn literals_and_names() {
    check(
        r####"
        (1_000, 0xff, 0o17, 0b1_01, 7_i64, 0x1f64, 007) ⟹ (tuple 1000 255 15 5 7 8036 7)
        (1., 2.5e-1, 1E+3, 1e_2, 2f64, 1_0.5_f64, -0.0) ⟹ (tuple 1.0 0.25 1000.0 100.0 2.0 10.5 -0.0)
        (-9223372036854775808, - -1, -(1), 1-1) ⟹ (tuple -9223372036854775808 (- -1) (- 1) (- 1 1))
        (-2.pow(2), 1.0.max(2.), 1.exp()) ⟹ (tuple (- (.pow() 2 2)) (.max() 1.0 2.0) (.exp() 1))
        a.0.1.abs() + a . 10.2 ⟹ (+ (.abs() (.1 (.0 a))) (.2 (.10 a)))
        "\n\t\\\"\'\x41\u{1_F600}// /*" ⟹ "\n\t\\\"'A😀// /*"
        (r"\", r#""a""#, r##"b"#"##, "") ⟹ (tuple "\\" "\"a\"" "b\"#" "")
        r#match + r + größe + 名前 + _x + quote + gen ⟹ (+ (+ (+ (+ (+ (+ match r) größe) 名前) _x) quote) gen)
        /* a /* b */ c */ 1 /**/ // d ⟹ 1
    "####,
    );
}

#[test]
fn block_like_statements_end_at_their_brace() {
    check("
        if a { b } -1 ⟹ ({sr} (if a ({r} b)) -1)
        { a } (b) ⟹ ({sr} ({r} a) b)
        while a {} || b ⟹ ({sr} (while a {}) (closure b))
        ({ a } - 1) ⟹ (- ({r} a) 1)
        match a {}.b() + 1 ⟹ (+ (.b() (match a)) 1)
        let x = if a { b } else { c } + 1; ⟹ ({l} x (+ (if a ({r} b) ({r} c)) 1))
        {};; a; ⟹ ({;;} {} a)
        quote { a } == dyn { b } ⟹ (== (Typed ({r} a)) (Dyn ({r} b)))
        match a { b => {} (c, d) => e, _ => { f }.g(), } ⟹ (match a b {} (tuple c d) e _ (.g() ({r} f)))
        f(); fn f<G, H,>(mut a: A,) -> B {} const C: D = e; ⟹ ({ii;} mut:a A B {} D e (call f))
        ⟹ {}
    ");
}

#[test]
fn control_flow() {
    check(
        "
        if a == B { c } ⟹ (if (== a B) ({r} c))
        if f(P { x }) {} ⟹ (if (call f (P[x] x)) {})
        if a {} else if let B | C = d {} else { e } ⟹ (if a {} (if (| B C) d {} ({r} e)))
        while let Some(x) = a == b {} ⟹ (while (Some x) (== a b) {})
        for i in 1..=10 {} ⟹ (for..= i 1 10 {})
        for _ in a + 1..n {} ⟹ (for.. _ (+ a 1) n {})
        for i in (0..f(n)) {} ⟹ (for.. i 0 (call f n) {})
        for i in (a)..(b) {} ⟹ (for.. i a b {})
        for (a, mut b) in (v) {} ⟹ (for (tuple a mut:b) v {})
        match a { | b if c => d } ⟹ (match a b c d)
    ",
    );
}

#[test]
fn data_and_closures() {
    check(
        "
        ((), (a), (a,), (a, b,),) ⟹ (tuple tuple a (tuple a) (tuple a b))
        (vec![], vec![a, b,], vec![a; n], vec!(a)) ⟹ (tuple vec (vec a b) (repeat a n) (vec a))
        v[i].0 *= 2 ⟹ (*= (.0 (index v i)) 2)
        Left::<i64, bool>(None::<Vec<_>>) ⟹ (call (Left i64 bool) (None (Vec _)))
        Vec::<i64>::new().f::<A>(i64::MAX) ⟹ (.f() (call (Vec::new i64)) A i64::MAX)
        S::P { x: 1, y, 0: z, ..b } ⟹ (S::P[x,y,0] 1 y z b)
        move |a, (b, mut c): T,| -> U { d } ⟹ (closure a (tuple b mut:c) T U ({r} d))
        |a||b| ||c ⟹ (closure a (closure b (closure c)))
        let v: Vec<Vec<A>>= a; let w: B<C>= b; ⟹ ({ll} v (Vec (Vec A)) a w (B C) b)
        subst(c, x = d) ⟹ (call subst c (= x d))
        #0 .0 + #12 (|x: #1 | x) ⟹ (+ (.0 #0) (call #12 (closure x #1 x)))
    ",
    );
}

#[test]
fn patterns() {
    check(
        r#"
        let (-1, -2.5, "s", true, (a), (b,), ()) = v; ⟹ ({l} (tuple -1 -2.5 "s" true a (tuple b) tuple) v)
        let (1..5, -5..=-1, 1.., ..=N, ..3) = v; ⟹ ({l} (tuple (a..b 1 5) (a..=b -5 -1) (a.. 1) (..=b N) (..b 3)) v)
        let n @ i64::MIN..=0 = v; ⟹ ({l} (n (a..=b i64::MIN 0)) v)
        let (a, .., S::T(..), (..), S::U) = v; ⟹ ({l} (tuple..1 a S::T..0 tuple..0 S::U) v)
        let P { x: 0 | 1, mut y, .. } = v; ⟹ ({l} (P[x,y,..] (| 0 1) mut:y) v)
    "#,
    );
}

#[test]
fn code_patterns_have_holes() {
    check("
        match quote { 1 } { quote { ~a + ~_ } => ~b } ⟹ (match (Typed ({r} 1)) (Typed ({r} (+ ?a ?_))) (~ b))
        let dyn { ~(a: T) < ~lit(n) } = c; ⟹ ({l} (Dyn ({r} (< (?a T) ?lit:n))) c)
        let quote { ~f(~lit).0 } = c; ⟹ ({l} (Typed ({r} (.0 (call ?f ?lit)))) c)
        let quote { quote { ~a + ~~b } } = c; ⟹ ({l} (Typed ({r} (Typed ({r} (+ ?a (~ ?b)))))) c)
        quote { ~lit(n) } ⟹ (Typed ({r} (~ (call lit n))))
    ");
}

#[test]
fn types() {
    for (source, expected) in [
        (
            "fn(A, x: B) -> impl Fn() -> (C,)",
            "(fn/2 A B (fn/0 (tuple C)))",
        ),
        ("(fn((A)), ())", "(tuple (fn/1 A) tuple)"),
        (
            "Code<{x: i64, ..G}, Dyn<{..}>>",
            "(Code ([x,..] i64 G) (Dyn [..]))",
        ),
        ("Dyn<{}>", "(Dyn [])"),
    ] {
        let parsed = parse_type(source).unwrap();
        assert_eq!(shape(&parsed.tree, Child::Type(parsed.root)), expected);
    }
    assert!(parse_type("i64 bool").is_err());
}

#[test]
fn open_terms_and_lone_arms() {
    let header = |source| {
        let scope = Options::MACRO.parse_open(source).unwrap().root.scope?;
        Some((
            scope.variables.len(),
            scope.rest.map(|rest| rest.ty.is_some()),
        ))
    };
    assert_eq!(header("x"), None);
    assert_eq!(header("[] => 1"), Some((0, None)));
    assert_eq!(header("[x: i64, y: bool,] => x"), Some((2, None)));
    assert_eq!(header("[x: i64, ..G] => x"), Some((1, Some(true))));
    assert_eq!(header("[x: i64, ..] => x"), Some((1, Some(false))));
    assert!(
        Options::MACRO
            .parse_open("[x: i64] x")
            .unwrap_err()
            .message
            .contains("`=>`")
    );

    let arms = Options::MACRO
        .parse_arms("quote { ~x * 1 } => x, _ if #0 => { y } _ => z")
        .unwrap();
    assert_eq!(
        arms.root
            .iter()
            .map(|arm| arm.guard.is_some())
            .collect::<Vec<_>>(),
        [false, true, false]
    );
}

#[test]
fn spans_cover_parenthesised_operands() {
    let source = " (a + b) * (c) ";
    let parsed = parse(source).unwrap();
    let texts: Vec<_> = parsed
        .tree
        .exprs()
        .map(|(_, expr)| &source[expr.span.range()])
        .collect();
    assert_eq!(
        texts,
        ["a", "b", "a + b", "c", "(a + b) * (c)", "(a + b) * (c)"]
    );
    let operators = parsed.tree.exprs().filter_map(|(_, expr)| match expr.kind {
        ExprKind::Binary { op_span, .. } => Some(&source[op_span.range()]),
        _ => None,
    });
    assert_eq!(operators.collect::<String>(), "+*");
}

#[test]
fn a_rest_pattern_spreads_over_the_fields() {
    let spread = |source, arity| {
        let parsed = parse(source).unwrap();
        let PatKind::Tuple(elements) = &parsed.tree.pats().last().unwrap().1.kind else {
            panic!()
        };
        elements
            .spread(arity)
            .map(|fields| fields.iter().map(Option::is_some).collect::<Vec<_>>())
    };
    assert_eq!(
        spread("let (a, .., b) = v;", 4),
        Some(vec![true, false, false, true])
    );
    assert_eq!(spread("let (a, .., b) = v;", 1), None);
    assert_eq!(spread("let (a, b) = v;", 2), Some(vec![true, true]));
    assert_eq!(spread("let (a, b) = v;", 3), None);
}
