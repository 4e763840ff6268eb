//! What each mistake is called, and where it is shown.

use welltyped_syntax::{ErrorKind, parse};

/// Each line is a program with the error's span between `⟦` and `⟧`, then `⟹` and words from the
/// message or help.
#[track_caller]
fn check(table: &str, incomplete: bool) {
    for line in table.trim().lines() {
        let (marked, words) = line.split_once('⟹').unwrap();
        let marked = marked.trim().replace('⏎', "\n");
        let source = marked.replace(['⟦', '⟧'], "");
        let Err(error) = parse(&source) else {
            panic!("{source} was accepted")
        };
        let text = format!("{error}; {}", error.help.as_deref().unwrap_or_default());
        assert!(text.contains(words.trim()), "{source}: {text}");
        let span = marked.find('⟦').unwrap()..marked.find('⟧').unwrap() - '⟦'.len_utf8();
        assert_eq!(
            (error.span.range(), error.kind, error.incomplete),
            (span, ErrorKind::Syntax, incomplete),
            "{source}"
        );
    }
}

#[test]
fn input_that_ends_early_says_so() {
    check(
        r##"
        f(1, ⟦(⟧2 + ⟹ `(` is never closed
        fn f() ⟦{⟧ 1 ⟹ `{` is never closed
        1 +⟦⟧ // more ⟹ expected an expression, found the end of the input
        let x = 1⟦⟧ ⟹ expected `;`
        ⟦"⟧abc\" ⟹ string is never closed
        ⟦r#"⟧abc" ⟹ raw string is never closed
        ⟦/*⟧ /* */ ⟹ comments nest
    "##,
        true,
    );
}

#[test]
fn brackets_point_at_the_opener() {
    check(
        "
        let x = ⟦(⟧1 + 2; x ⟹ `(` is never closed
        { f⟦(⟧1 } ⟹ still open at a `}`
        1 + 2⟦)⟧ ⟹ closes nothing
    ",
        false,
    );
    assert_eq!(parse("(1]").unwrap_err().label.unwrap().span.range(), 2..3);
}

#[test]
fn missing_parts_of_rust_are_named() {
    check(
        r#"
        fn f() { ⟦return⟧ 1; } ⟹ no `return`; a function's value
        while a { ⟦break⟧ } ⟹ no `break`
        while a { ⟦continue⟧; } ⟹ no `continue`
        ⟦loop⟧ {} ⟹ write `while
        ⟦struct⟧ P { x: i64 } ⟹ declare the type in Rust
        ⟦enum⟧ E {} ⟹ no `enum`
        ⟦trait⟧ T {} ⟹ no `trait`
        ⟦impl⟧ P {} ⟹ no `impl`
        ⟦type⟧ A = i64; ⟹ no `type`
        ⟦use⟧ std::f64; ⟹ no `use`
        f(⟦&⟧x) ⟹ no references
        ⟦*⟧x = 1 ⟹ no references
        fn f(s: ⟦&⟧str) {} ⟹ `String` for `&str`
        let Some(⟦ref⟧ x) = y; ⟹ no `ref`
        f()⟦?⟧ ⟹ no `?`
        ⟦'⟧a' ⟹ no character literals
        ⟦'⟧outer: while a {} ⟹ loop labels
        ⟦1u8⟧ ⟹ no `u8`
        ⟦1.0f32⟧ ⟹ no `f32`
        ⟦b"⟧x" ⟹ no byte
        ⟦println⟧!("x") ⟹ no `println!` macro
        ⟦[⟧1, 2] ⟹ `vec![…]`
        (0⟦..⟧3).sum() ⟹ no range values
        let x⟦;⟧ ⟹ without a value
        let Some(x) = y ⟦else⟧ { z }; ⟹ no `let … else`
        if let A = b ⟦&&⟧ c {} ⟹ no `let` chains
        fn f<T⟦:⟧ Copy>() {} ⟹ no trait bounds
        1 + ⟦#⟧0 ⟹ only inside `term!`
        ⟦#⟧[inline] fn f() {} ⟹ no attributes
    "#,
        false,
    );
}

#[test]
fn slips_get_advice() {
    check(
        r#"
        a < b + 1 ⟦<=⟧ c ⟹ cannot be chained
        a as i64 ⟦<⟧ b ⟹ put the cast in parentheses
        let a = ⟦1⟧⏎let b = 2; ⟹ add `;`
        if a { 1 } else { 2 } ⟦*⟧ 3 ⟹ put it in parentheses
        if p == ⟦P⟧ { x: 1 } {} ⟹ struct literal is not allowed
        match a { 1 => b ⟦2⟧ => c } ⟹ `,` after the arm
        let ⟦type⟧ = 1; ⟹ `r#type`
        if a ⟦and⟧ b {} ⟹ write `&&`
        2 *⟦*⟧ 3 ⟹ `pow`
        fn f(x⟦)⟧ {} ⟹ the parameter's type
        let (.., a, ⟦..⟧) = v; ⟹ only once
        let ⟦0.0⟧..=1.0 = v; ⟹ are integers
        quote { ⟦~⟧_ } ⟹ only in a code pattern
        let quote { ⟦~⟧(1 + 2) } = c; ⟹ starts a hole
    "#,
        false,
    );
}

#[test]
fn malformed_literals() {
    check(
        r#"
        ⟦9223372036854775808⟧ ⟹ does not fit
        1 - ⟦9223372036854775808⟧ ⟹ does not fit
        ⟦-9223372036854775809⟧ ⟹ does not fit
        ⟦1e999⟧ ⟹ too large
        ⟦0b12⟧ ⟹ not a digit in base 2
        ⟦0x⟧ ⟹ no digits
        ⟦1e⟧ ⟹ exponent has no digits
        ⟦1.5i64⟧ ⟹ cannot be an `i64`
        ⟦2x⟧ ⟹ to multiply
        a.⟦01⟧ ⟹ not a tuple position
        "é⟦\q⟧" ⟹ unknown escape
        "⟦\x8⟧0" ⟹ 00 to 7f
        "⟦\u{d800}⟧" ⟹ names no character
    "#,
        false,
    );
}

#[test]
fn look_alikes_are_named() {
    check(
        "
        ⟦“⟧a” ⟹ a curly quote
        1⟦\u{a0}⟧+ 2 ⟹ a non-breaking space (U+00A0)
        1 ⟦−⟧ 2 ⟹ write `-`
        f⟦（⟧1) ⟹ write `(`
        a⟦\u{200b}⟧ ⟹ zero-width
        1 ⟦€⟧ ⟹ U+20AC
    ",
        false,
    );
}
