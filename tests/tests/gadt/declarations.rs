//! Each way to write a declaration.

use std::fmt::Display;
use welltyped::Rep;
use welltyped::gadt::{Apart, hide};
use welltyped::prelude::*;

gadt! {
    #[derive(Copy, PartialEq, Eq)]
    enum Equal<A, B> {
        Refl -> Equal<A, A>,
    }

    #[derive(Copy)]
    enum Never<T> {}

    #[derive(PartialEq)]
    enum Ty<T> {
        Int -> Ty<i64>,
        List<A>(Ty<A>) -> Ty<Vec<A>>,
    }

    /// No index at all: a value with its type.
    enum Dynamic {
        Of<A>(Ty<A>, A),
    }

    #[derive(PartialEq)]
    enum Tree<T> {
        Leaf { label: String, r#type: Rep<T> },
        Rename<From>{ proof: Same<From, T>, inner: Tree<From> },
        Many(Vec<(u8, Self)>, Option<Box<Self>>, [Self; 2]),
        Shown<Item: Display, Iota>(Tree<Item>, Option<Tree<Iota>>) -> Tree<String>,
        Count { items: Vec<Tree<bool>> } -> Tree<i64>,
    }
}

fn same_type<A, B>(a: &Ty<A>, b: &Ty<B>) -> Option<Same<A, B>> {
    a.open(|a| {
        b.open(|b| match (a, b) {
            (TyNode::Int(a), TyNode::Int(b)) => Some(a.flip().then(b)),
            (TyNode::List(a, x), TyNode::List(b, y)) => {
                let lists = Same::<Vec<_>, Vec<_>>::join(same_type(x, y)?);
                Some(a.flip().then(lists).then(b))
            }
            _ => None,
        })
    })
}

fn downcast<T: Carry>(dynamic: &Dynamic, wanted: &Ty<T>) -> Option<T> {
    dynamic.open(|DynamicNode::Of(ty, value)| Some(same_type(ty, wanted)?.cast(value.clone())))
}

#[test]
fn a_hidden_type_can_be_recovered() {
    let dynamic = Dynamic::Of(Ty::List(Ty::Int()), vec![1, 2]);
    assert_eq!(downcast(&dynamic, &Ty::List(Ty::Int())), Some(vec![1, 2]));
    assert_eq!(downcast(&dynamic, &Ty::Int()), None);
    assert_eq!(downcast(&dynamic, &Ty::List(Ty::List(Ty::Int()))), None);
}

#[test]
fn a_value_whose_type_grew_at_run_time_is_printed_and_dropped() {
    let wrap = |dynamic: Dynamic, _| {
        dynamic.open(|DynamicNode::Of(ty, it)| Dynamic::Of(Ty::List(ty.clone()), vec![it.clone()]))
    };
    let deep = (0..30_000).fold(Dynamic::Of(Ty::Int(), 7), wrap);
    assert_eq!(format!("{deep:?}").matches('[').count(), 30_000);
    assert!(deep.open(|DynamicNode::Of(_, it)| *it == it.clone()));
}

#[test]
fn a_copy_type_is_stored_in_place() {
    fn convert<A: Carry, B: Carry>(equal: Equal<A, B>, value: A) -> B {
        equal.open(|EqualNode::Refl(is)| is.cast(value))
    }
    let proof = Equal::Refl();
    assert_eq!((convert(proof, 1), convert(proof, 2)), (1, 2));
    assert_eq!(size_of_val(&proof), 0);
    let nothing = None::<Never<i64>>.map(|never| never.open(|node| -> u8 { match node {} }));
    assert_eq!(nothing, None);
}

fn leaf<T: Type>(label: &str) -> Tree<T> {
    Tree::Leaf(label.into(), Rep::of())
}

fn labels<T>(tree: &Tree<T>) -> String {
    tree.open(|node| match node {
        TreeNode::Leaf { label, .. } => label.clone(),
        TreeNode::Rename { proof, inner } => labels(&inner.cast(*proof)),
        TreeNode::Many(list, boxed, pair) => {
            let list = list.iter().map(|(_, tree)| tree);
            list.chain(boxed.as_deref())
                .chain(pair)
                .map(labels)
                .collect()
        }
        TreeNode::Shown(_, item, other) => {
            labels(item) + &other.as_ref().map_or(String::new(), labels)
        }
        TreeNode::Count { is: _, items } => items.iter().map(labels).collect(),
    })
}

#[test]
fn children_can_be_inside_containers() {
    let many = |count, last| {
        let counted = Tree::Count(vec![leaf("b"); count]);
        let pair = [Tree::Rename(Same::REFL, leaf("c")), leaf(last)];
        Tree::Many(vec![(1, leaf("a")); count], Some(Box::new(counted)), pair)
    };
    assert_eq!(
        labels(&Tree::Shown(many(2, "d"), Some(leaf::<f64>("e")))),
        "aabbcde"
    );
    assert_eq!(many(2, "d"), many(2, "d"));
    assert_ne!(many(2, "d"), many(2, "e"));
    assert_ne!(many(2, "d"), many(1, "d"));
}

#[test]
fn named_fields_print_with_their_names() {
    let text = format!("{:?}", leaf::<i64>("a"));
    assert_eq!(text, r#"Leaf { label: "a", type: i64 }"#);
}

#[test]
fn hiding_ends_a_recursion_whose_type_grows() {
    fn nest<T>(ty: Ty<T>, depth: usize) -> String {
        match depth {
            0 => format!("{ty:?}"),
            _ => hide(|is| nest(Ty::List(ty).cast(is), depth - 1)),
        }
    }
    assert_eq!(nest(Ty::Int(), 2), "List(List(Int))");
}

struct Open;
struct Shut;
type Pairs<A> = Vec<(A, A)>;

impl Apart<Open> for Shut {}

gadt! {
    enum Door<State> {
        Ajar(u8) -> Door<Open>,
        Locked -> Door<Shut>,
    }

    enum Aliased<T> {
        Both<A>(A) -> Aliased<Pairs<A>>,
        Borrowed<A>(Aliased<A>) -> Aliased<fn(&A) -> &'static str>,
    }
}

#[test]
fn any_rust_type_can_be_an_index() {
    let gap = |door: Door<Open>| {
        door.open(|node| match node {
            DoorNode::Ajar(_, gap) => *gap,
            DoorNode::Locked(is) => is.absurd(),
        })
    };
    assert_eq!(gap(Door::Ajar(3)), 3);
    assert_eq!(format!("{:?}", Door::Locked()), "Locked");

    let pairs: Option<Vec<(i64, i64)>> = Aliased::Both(4_i64).open(|node| match node {
        AliasedNode::Both(is, it) => Some(is.cast(vec![(it.clone(), it.clone())])),
        AliasedNode::Borrowed(..) => None,
    });
    assert_eq!(pairs, Some(vec![(4, 4)]));
    let borrowed = Aliased::Borrowed(Aliased::Both(true));
    assert_eq!(format!("{borrowed:?}"), "Borrowed(Both(true))");
}
