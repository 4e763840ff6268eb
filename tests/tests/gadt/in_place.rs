//! What is matched and cast where it lies, and what happens to a type that only claims it can be.

use welltyped::gadt::expansion::{Family, Handle, InPlace, Package};
use welltyped::gadt::{Indexed, hide};
use welltyped::prelude::*;

/// An indexed type that is written by hand, and so is renamed by copying.
#[derive(Debug)]
struct Noted<T>(String, Tree<T>);

impl<A, B> Indexed<(Same<A, B>,)> for Noted<A> {
    type Renamed = Noted<B>;

    fn renamed(&self, (is,): (Same<A, B>,)) -> Noted<B> {
        Noted(self.0.clone(), self.1.cast(is))
    }
}

gadt! {
    enum Tree<T> {
        Leaf(i64) -> Tree<i64>,
        One(Tree<T>),
        Many(Vec<Tree<T>>),
        Two([Tree<T>; 2]),
        Code(Term<HNil, T>),
        Notes(Noted<T>, Vec<Noted<T>>, [Noted<T>; 1]),
    }
}

fn allocations(body: impl FnOnce()) -> u64 {
    allocation_counter::measure(body).count_total
}

/// Where the first child lies. A copy would be on the stack, and so move with its depth.
fn child_address<T>(tree: &Tree<T>) -> usize {
    match_gadt!(tree: Tree<T> {
        Tree::One(child) => std::ptr::from_ref(child).addr(),
        Tree::Many(children) => children.as_ptr().addr(),
        Tree::Two(children) => children.as_ptr().addr(),
        Tree::Code(term) => std::ptr::from_ref(term).addr(),
        _ => 0,
    })
}

#[test]
fn children_are_matched_where_they_lie() {
    let leaf = || Tree::Leaf(1);
    for tree in [
        Tree::One(leaf()),
        Tree::Many(vec![leaf(); 3]),
        Tree::Two([leaf(), leaf()]),
        Tree::Code(build::lit(1)),
    ] {
        let here = child_address(&tree);
        let elsewhere = std::thread::scope(|scope| scope.spawn(|| child_address(&tree)).join());
        assert_eq!(elsewhere.unwrap(), here);
        assert_eq!(allocations(|| assert_eq!(child_address(&tree), here)), 0);
    }
}

#[test]
fn a_type_that_is_indexed_by_hand_is_copied() {
    let noted = |text: &str| Noted(text.into(), Tree::Leaf(1));
    let notes = match_gadt!(Tree::Notes(noted("a"), vec![noted("b")], [noted("c")]) {
        Tree::Notes(first, more, [last]) => first.0.clone() + &more[0].0 + &last.0,
        _ => String::new(),
    });
    assert_eq!(notes, "abc");
}

#[test]
fn a_cast_allocates_only_for_what_an_unknown_cannot_hold() {
    let value = (
        String::from("text"),
        vec![Some(1_u8), None],
        hlist![2.5, Left::<_, ()>('x')],
    );
    let copy = value.clone();
    assert_eq!(allocations(|| assert_eq!(Same::REFL.cast(copy), value)), 0);

    fn hidden<T: Carry>(value: T) -> u64 {
        let copy = value.clone();
        allocations(|| hide(|is| assert_eq!(is.flip().cast(is.cast(copy)), value)))
    }
    let signed = [
        hidden(i8::MIN),
        hidden(-2_i16),
        hidden(-3_i32),
        hidden(i64::MIN),
        hidden(-5_isize),
    ];
    let unsigned = [
        hidden(u8::MAX),
        hidden(2_u16),
        hidden(3_u32),
        hidden(u64::MAX),
        hidden(5_usize),
    ];
    let others = [
        hidden(()),
        hidden(true),
        hidden('é'),
        hidden(-1.5_f32),
        hidden(-2.5),
    ];
    assert_eq!([signed, unsigned, others], [[0; 5]; 3]);
    assert_eq!(hidden((1_i64, true)), 1);
}

struct Number;

impl Family for Number {
    type Node<'x> = u32;
}

fn number(n: u32) -> Package<Number, ()> {
    Package::new::<()>(|_, _| n)
}

/// As large as a package, but it points to one that lies elsewhere.
struct Impostor(#[allow(dead_code)] char);

impl Handle<Number, ()> for Impostor {
    fn package(&self) -> &Package<Number, ()> {
        Box::leak(Box::new(number(0)))
    }
}

/// A package, and something else.
#[repr(C)]
struct Padded(Package<Number, ()>, u8);

impl Handle<Number, ()> for Padded {
    fn package(&self) -> &Package<Number, ()> {
        &self.0
    }
}

#[test]
fn only_a_bare_package_is_renamed_in_place() {
    assert!(InPlace::new(Impostor('x'), Same::REFL, Same::REFL).is_none());
    assert!(InPlace::new(Padded(number(1), 2), Same::REFL, Same::REFL).is_none());
}

#[test]
#[should_panic(expected = "a handle is only a package")]
fn each_value_is_checked_and_not_just_the_sample() {
    struct Flag;
    impl Family for Flag {
        type Node<'x> = bool;
    }
    enum Sometimes {
        Is(Package<Flag, ()>),
        IsNot,
    }
    impl Handle<Flag, ()> for Sometimes {
        fn package(&self) -> &Package<Flag, ()> {
            match self {
                Sometimes::Is(package) => package,
                Sometimes::IsNot => Box::leak(Box::new(Package::new::<()>(|_, _| true))),
            }
        }
    }
    let sample = Sometimes::Is(Package::new::<()>(|_, _| true));
    let rename = InPlace::new(sample, Same::REFL, Same::REFL).unwrap();
    rename.value(Sometimes::IsNot);
}

#[test]
fn a_recursion_is_safe_on_a_small_stack_whatever_it_opens() {
    fn count(leaf: &Tree<i64>, left: u32) -> u32 {
        leaf.open(|_| {
            let frame = std::hint::black_box([0_u8; 20_000]);
            left.checked_sub(1).map_or(0, |left| count(leaf, left) + 1) + u32::from(frame[0])
        })
    }
    let small = std::thread::Builder::new().stack_size(64 << 10);
    let thread = small.spawn(|| [count(&Tree::Leaf(1), 1_000), count(&Tree::Leaf(1), 1_000)]);
    assert_eq!(thread.unwrap().join().unwrap(), [1_000; 2]);
}
