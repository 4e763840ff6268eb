//! `#[derive(Fragment)]` on each shape of enum that it accepts.

use welltyped::modular::{Fragment, Syntax, Tree, language};

#[derive(Fragment, PartialEq, Debug)]
enum Shapes<X = ()> {
    Leaf(u8),
    Many(Vec<(String, X)>, Option<X>),
    Nested {
        r#in: Box<[X; 2]>,
        rows: Vec<Vec<Option<X>>>,
    },
}

#[derive(Fragment)]
enum Tagged<'t, T, const N: usize, X = ()>
where
    T: Copy,
{
    Tag(&'t str, [T; N], X),
}

#[derive(Fragment)]
#[welltyped(crate = welltyped)]
enum Names {
    IsZero,
    HTTPGet(String),
    Utf8Text,
    Match,
    Gen,
    Super,
    Map,
}

#[derive(Fragment)]
enum Empty {}

language!(All = [Shapes, Tagged<'static, char, 2>, Names, Empty]);

#[test]
fn children_are_reached_from_left_to_right() {
    let node = Shapes::Nested {
        r#in: Box::new([1, 2]),
        rows: vec![vec![Some(3), None], vec![], vec![Some(4)]],
    };
    assert!(node.children().eq(&[1, 2, 3, 4]));
    let mut total = 0;
    let running_totals = node.map(|n| {
        total += n;
        total
    });
    let rows = vec![vec![Some(6), None], vec![], vec![Some(10)]];
    assert_eq!(
        running_totals,
        Shapes::Nested {
            r#in: Box::new([1, 3]),
            rows
        }
    );
}

#[test]
fn mapping_keeps_data_and_stops_at_an_error() {
    let node = |last| Shapes::Many(vec![("a".into(), "1"), ("b".into(), last)], Some("3"));
    let parsed = Shapes::Many(vec![("a".into(), 1), ("b".into(), 2)], Some(3));
    assert_eq!(node("2").try_map(|text| text.parse()), Ok(parsed));
    let mut seen = Vec::new();
    let failed = node("x").try_map(|text| {
        seen.push(*text);
        text.parse::<u8>()
    });
    assert!(failed.is_err());
    assert_eq!(seen, ["1", "x"]);
}

#[test]
fn constructors_inject_and_get_projects() {
    let tree: Tree<All> = Tagged::tag("t", ['a', 'b'], Shapes::leaf(1));
    assert!(tree.get::<Shapes>().is_none());
    let Some(Tagged::Tag("t", ['a', 'b'], child)) = tree.get::<Tagged<char, 2>>() else {
        panic!("{tree:?}");
    };
    assert_eq!(child.get::<Shapes>(), Some(&Shapes::Leaf(1)));
    assert_eq!(*child, Tree::new(Shapes::Leaf(1)));
}

#[test]
fn trees_print_as_their_variants_and_differ_where_those_do() {
    let many = |name: &str, n| Shapes::many([(name.into(), Shapes::leaf(n))], None);
    let trees: [(Tree<All>, &str); 12] = [
        (Names::is_zero(), "IsZero"),
        (Names::http_get("a"), r#"HTTPGet("a")"#),
        (Names::utf8_text(), "Utf8Text"),
        (Names::match_(), "Match"),
        (Names::gen_(), "Gen"),
        (Names::super_(), "Super"),
        (Names::map(), "Map"),
        (many("a", 1), r#"Many([("a", Leaf(1))], None)"#),
        (many("a", 2), r#"Many([("a", Leaf(2))], None)"#),
        (many("b", 1), r#"Many([("b", Leaf(1))], None)"#),
        (Shapes::many([], None), "Many([], None)"),
        (
            Shapes::nested(Box::new([Names::map(), Names::gen_()]), []),
            "Nested { in: [Map, Gen], rows: [] }",
        ),
    ];
    for (tree, text) in &trees {
        assert_eq!(format!("{tree:?}"), *text);
        for (other, other_text) in &trees {
            assert_eq!(*tree == other.embed(), text == other_text);
        }
    }
}

#[test]
fn a_macro_can_declare_a_fragment() {
    macro_rules! declare {
        ($child:ident, $($field:ty),*) => {
            #[derive(Fragment)]
            enum Made<$child = ()> {
                Node($($field),*),
            }
        };
    }
    declare!(X, String, Vec<X>);
    language!(Rose = [Made]);
    let tree: Tree<Rose> = Made::node("a", [Made::node("b", [])]);
    assert_eq!(format!("{tree:?}"), r#"Node("a", [Node("b", [])])"#);
}
