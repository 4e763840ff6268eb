//! Long and deep input, on a small stack.

use welltyped_syntax::{Child, ErrorKind, MAX_NESTING, MAX_SOURCE_BYTES, parse};

pub fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn long_chains_are_not_nesting() {
    on_a_small_stack(|| {
        for source in [
            format!("x{}", " + 1".repeat(100_000)),
            format!("x{}", ".f()[0] ".repeat(20_000)),
            format!("{}x", "let x = x + 1;".repeat(20_000)),
            format!("{}{{ 0 }}", "if x == 1 { 1 } else ".repeat(20_000)),
        ] {
            let parsed = parse(&source).unwrap();
            assert!(parsed.tree.descendants(Child::Expr(parsed.root)).count() > 40_000);
            assert_eq!(parsed.tree.free_names(parsed.root)[0].name, "x");
        }
    });
}

#[test]
fn long_tokens_need_no_stack() {
    on_a_small_stack(|| {
        let many = |text: &str| text.repeat(200_000);
        let source = format!(
            "{}{}{}(\"{}\", {}, 0.{})",
            many("/*"),
            many("*/"),
            many(" "),
            many("\\n"),
            many("é"),
            many("1")
        );
        assert_eq!(parse(&source).unwrap().tree.exprs().len(), 5);
    });
}

#[test]
fn every_kind_of_nesting_stops_at_the_limit() {
    on_a_small_stack(|| {
        for (before, open, core, close, after) in [
            ("", "(", "x", ")", ""),
            ("", "{", "x", "}", ""),
            ("", "f(", "x", ")", ""),
            ("", "quote {", "x", "}", ""),
            ("", "!", "x", "", ""),
            ("", "x = ", "x", "", ""),
            ("", "if ", "x", " {}", ""),
            ("", "match x { _ => ", "x", "}", ""),
            ("", "|| x + ", "x", "", ""),
            ("let ", "Some(", "x", ")", " = y;"),
            ("let ", "x @ ", "x", "", " = y;"),
            ("let x: ", "Vec<", "T", ">", " = y;"),
            ("let x: ", "fn() -> ", "T", "", " = y;"),
        ] {
            let nest = |depth| {
                format!(
                    "{before}{}{core}{}{after}",
                    open.repeat(depth),
                    close.repeat(depth)
                )
            };
            assert_eq!(parse(&nest(MAX_NESTING)).err(), None, "{open}");
            assert_eq!(
                parse(&nest(MAX_NESTING + 1)).unwrap_err().kind,
                ErrorKind::Limit,
                "{open}"
            );
        }
        assert_eq!(
            parse(&"|| {} + ".repeat(MAX_NESTING + 1)).unwrap_err().kind,
            ErrorKind::Limit
        );
    });
}

#[test]
fn the_source_has_a_size_limit() {
    let mut source = format!("//{}", "x".repeat(MAX_SOURCE_BYTES - 2));
    assert!(parse(&source).is_ok());
    source.push('x');
    assert_eq!(parse(&source).unwrap_err().kind, ErrorKind::Limit);
}
