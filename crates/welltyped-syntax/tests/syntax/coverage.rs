//! Exhaustiveness, against examples and against trying every value.

use welltyped_syntax::coverage::{Constructor, Pattern, Patterns, TooComplex};
use welltyped_syntax::{Child, ErrorKind, Literal, Options, PatId, PatKind, Span, Tree};

use crate::limits::on_a_small_stack;

/// Knows `Option`, and `enum Shape { Dot, Rect { w, h } }`.
fn lower(tree: &Tree, id: PatId, patterns: &mut Patterns) -> Pattern {
    let option = patterns.family(vec![
        Constructor::unit("None"),
        Constructor::tuple("Some", 1),
    ]);
    let shape = patterns.family(vec![
        Constructor::unit("Shape::Dot"),
        Constructor::record("Shape::Rect", ["w", "h"]),
    ]);
    let bound = |id: PatId| match tree[id].kind {
        PatKind::Literal(Literal::Int(value)) => value,
        _ => panic!("not an integer"),
    };
    let parts = tree
        .children(Child::Pat(id))
        .into_iter()
        .filter_map(|child| match child {
            Child::Pat(part) => Some(lower(tree, part, patterns)),
            _ => None,
        });
    let parts = parts.collect();
    match &tree[id].kind {
        PatKind::Wildcard => patterns.any(),
        PatKind::Name { .. } => patterns.constructor(option, 0, parts),
        PatKind::TupleStruct { .. } => patterns.constructor(option, 1, parts),
        PatKind::Path(_) => patterns.constructor(shape, 0, parts),
        PatKind::Struct { .. } => patterns.constructor(shape, 1, parts),
        PatKind::Literal(Literal::Bool(value)) => patterns.bool(*value),
        PatKind::Literal(Literal::Int(value)) => patterns.int(*value),
        PatKind::Literal(_) | PatKind::Quote { .. } => patterns.opaque(),
        PatKind::Range { start, end, .. } => {
            patterns.range(start.map_or(i64::MIN, bound)..=end.map_or(i64::MAX, bound))
        }
        PatKind::Tuple(_) => patterns.tuple(parts),
        PatKind::Or(_) => patterns.or(parts),
    }
}

/// `arms` are patterns, perhaps with guards, separated by `;`.
fn missing(arms: &str) -> Result<Option<String>, TooComplex> {
    let parsed = Options::TEXT
        .parse_arms(&format!("{} => 0", arms.replace(';', " => 0,")))
        .unwrap();
    let mut patterns = Patterns::new();
    let arms = parsed.root.iter().map(|arm| {
        (
            lower(&parsed.tree, arm.pattern, &mut patterns),
            arm.guard.is_some(),
        )
    });
    let arms: Vec<_> = arms.collect();
    patterns.missing(arms)
}

#[test]
fn examples_read_as_patterns() {
    for (arms, expected) in [
        ("Some(true); None", Some("Some(false)")),
        ("Some(true | false); None", None),
        ("Some(_) if a; None", Some("Some(_)")),
        ("_ if a", Some("_")),
        ("(true, _); (_, true)", Some("(false, false)")),
        ("(true,)", Some("(false,)")),
        ("()", None),
        ("Shape::Dot", Some("Shape::Rect { .. }")),
        (
            "Shape::Dot; Shape::Rect { w: 0, .. }",
            Some("Shape::Rect { w: 1, .. }"),
        ),
        (
            "Shape::Dot; Shape::Rect { w: 0, h: _ }; Shape::Rect { w: _, h: 0 }",
            Some("Shape::Rect { w: 1, h: 1 }"),
        ),
        ("0; 1; 2", Some("-1")),
        ("..=-1; 0; 1..", None),
        ("..=9; 11..", Some("10")),
        ("-9223372036854775807..", Some("-9223372036854775808")),
        (
            "(..=5, true); (0.., false); (6.., true)",
            Some("(-1, false)"),
        ),
        ("\"a\"; \"b\"", Some("_")),
        ("(1.0, _); (_, true)", Some("(_, false)")),
        ("quote { ~a }", Some("_")),
        ("true; 1; (_, None)", None),
    ] {
        assert_eq!(missing(arms).unwrap().as_deref(), expected, "{arms}");
    }
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

#[test]
fn agrees_with_trying_every_value() {
    // For each column: its values, and patterns with a bit for each value that they match.
    let integers: (&[&str], &[(&str, u8)]) = (
        &["-1", "0", "1", "2"],
        &[
            ("_", 15),
            ("..=-1", 1),
            ("..=0", 3),
            ("..=1", 7),
            ("0", 2),
            ("0..=1", 6),
            ("0..", 14),
            ("1..", 12),
            ("0 | 2..", 10),
        ],
    );
    let options: (&[&str], &[(&str, u8)]) = (
        &["None", "Some(false)", "Some(true)"],
        &[
            ("_", 7),
            ("None", 1),
            ("Some(_)", 6),
            ("Some(true)", 4),
            ("None | Some(false)", 3),
        ],
    );
    let columns = [integers, options, integers];
    let (mut random, mut exhaustive) = (Random(1), 0);
    for _ in 0..1000 {
        let rows: Vec<_> = (0..=random.below(48))
            .map(|_| columns.map(|(_, all)| all[random.below(all.len())]))
            .collect();
        let arms: Vec<_> = rows
            .iter()
            .map(|row| format!("({})", row.map(|(text, _)| text).join(", ")))
            .collect();
        let matched = |value: [usize; 3]| {
            rows.iter()
                .any(|row| (0..3).all(|at| row[at].1 >> value[at] & 1 == 1))
        };
        let example = missing(&arms.join(";")).unwrap();
        exhaustive += usize::from(example.is_none());
        let mut instances = 0;
        for value in (0..48).map(|n| [n % 4, n / 4 % 3, n / 12]) {
            let Some(example) = &example else {
                assert!(matched(value), "{arms:?}");
                continue;
            };
            let parts = example[1..example.len() - 1].split(", ");
            if parts.enumerate().all(|(at, part)| {
                part == "_"
                    || part == columns[at].0[value[at]]
                    || part == "Some(_)" && value[at] > 0
            }) {
                instances += 1;
                assert!(!matched(value), "{arms:?} match {example}");
            }
        }
        assert!(example.is_none() || instances > 0, "{example:?}");
    }
    assert!((100..900).contains(&exhaustive), "{exhaustive}");
}

#[test]
fn many_arms_stay_within_the_budget() {
    let count = 20_000;
    let mut patterns = Patterns::new();
    let family = patterns.family(
        (0..count)
            .map(|index| Constructor::unit(format!("V{index}")))
            .collect(),
    );
    let variants: Vec<_> = (0..count)
        .map(|index| (patterns.constructor(family, index, vec![]), false))
        .collect();
    assert_eq!(patterns.missing(variants.clone()), Ok(None));
    assert_eq!(
        patterns.missing(variants[..count - 1].to_vec()),
        Ok(Some("V19999".into()))
    );

    let literals = (0..count as i64).map(|n| n..=n);
    let thresholds = (0..count as i64).map(|n| n + 1..=i64::MAX);
    let ranges = literals.chain(thresholds).chain([i64::MIN..=-1]);
    let arms: Vec<_> = ranges.map(|range| (patterns.range(range), false)).collect();
    assert_eq!(patterns.missing(arms), Ok(None));
}

#[test]
fn deep_and_wide_patterns_need_no_stack() {
    on_a_small_stack(|| {
        let mut patterns = Patterns::new();
        let yes = patterns.bool(true);
        let deep = (0..30_000).fold(yes, |inner, _| patterns.tuple(vec![inner]));
        let expected = format!("{}false{}", "(".repeat(30_000), ",)".repeat(30_000));
        assert_eq!(patterns.missing([(deep, false)]), Ok(Some(expected)));
        let wide = patterns.tuple(vec![yes; 30_000]);
        assert_eq!(
            patterns.missing([(wide, false)]),
            Ok(Some(format!("(false{})", ", _".repeat(29_999))))
        );
    });
}

#[test]
fn an_exponential_match_is_given_up() {
    // Twelve pigeons in eleven holes: one is in none, or two share one.
    let (pigeons, holes) = (12, 11);
    let row = |cell: &dyn Fn(usize, usize) -> &'static str| {
        let cells: Vec<_> = (0..pigeons * holes)
            .map(|at| cell(at / holes, at % holes))
            .collect();
        format!("({})", cells.join(","))
    };
    let mut arms = Vec::new();
    for a in 0..pigeons {
        arms.push(row(&|pigeon, _| if pigeon == a { "false" } else { "_" }));
        for (b, shared) in (0..a * holes).map(|n| (n / holes, n % holes)) {
            arms.push(row(&|pigeon, hole| {
                if hole == shared && [a, b].contains(&pigeon) {
                    "true"
                } else {
                    "_"
                }
            }));
        }
    }
    let arms = arms.join(";");
    assert_eq!(
        missing(&arms).unwrap_err().at(Span::default()).kind,
        ErrorKind::Limit
    );
    assert_eq!(missing(&format!("{arms}; _")), Ok(None));
}
