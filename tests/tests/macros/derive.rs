//! Derived types, from combinators.

use std::sync::Arc;
use welltyped::build::{arm, lit, match_};
use welltyped::prelude::*;
use welltyped::typenum::{U0, U1};

#[derive(Clone, Debug, PartialEq, Type)]
struct Point {
    x: i64,
    r#type: String,
}

#[derive(Clone, Debug, PartialEq, Type)]
struct Metres(f64);

#[derive(Clone, Debug, PartialEq, Type)]
struct Marker;

#[derive(Clone, Debug, PartialEq, Type)]
enum Tree<T = i64> {
    Leaf,
    Fork(Box<Self>, T, Arc<Tree<T>>),
    Rose { kids: Vec<Option<Box<Tree<T>>>> },
}

#[derive(Clone, Type)]
enum Never {}

#[derive(Clone, Debug, PartialEq, Type)]
#[welltyped(opaque(Debug, PartialEq), crate = ::welltyped)]
struct Handle<T>(T);

fn identity<T: Type>(value: T) -> T {
    let term = Term::<HList![T], T>::var::<U0>();
    term.eval(hlist![value]).unwrap()
}

#[test]
fn values_cross_unchanged() {
    let fork = Tree::Fork(Box::new(Tree::Leaf), Metres(2.0), Arc::new(Tree::Leaf));
    let rose = Tree::Rose {
        kids: vec![None, Some(Box::new(fork))],
    };
    assert_eq!(identity(rose.clone()), rose);
    assert_eq!(identity((Marker, Handle(7_u8))), (Marker, Handle(7)));
    assert!(identity(None::<Never>).is_none());
}

#[test]
fn handles_build_and_read_structs() {
    let point = (Point::fields().all()).construct((lit(3), lit("a".to_string())));
    assert_eq!(
        point.clone().field(&Point::fields().x).eval(hlist![]),
        Ok(3)
    );
    let text = point.to_text().eval(hlist![]);
    assert_eq!(text.unwrap(), r#"Point { x: 3, type: "a" }"#);
    let length = lit(Metres(1.5)).field(&Metres::fields().0);
    assert_eq!(length.eval(hlist![]), Ok(1.5));
}

#[test]
fn handles_see_through_pointers() {
    let tree = Tree::<i64>::variants();
    let fork = (tree.Fork).pattern((pat::bind("left"), pat::bind("item"), pat::wild()));
    let leaf = || tree.Leaf.construct(());
    let mirrored = (tree.Fork).construct((leaf(), Term::var::<U0>() + 1, Term::var::<U1>()));
    let term: Term<HList![Tree], Tree> = match_(Term::var::<U0>(), [arm(fork, mirrored)]);
    let rose = || Tree::Rose { kids: vec![] };
    assert_eq!(
        term.eval(hlist![Tree::Fork(
            Box::new(rose()),
            1,
            Arc::new(Tree::Leaf)
        )]),
        Ok(Tree::Fork(Box::new(Tree::Leaf), 2, Arc::new(rose())))
    );
}

#[test]
fn an_opaque_type_prints_and_compares_as_rust_does() {
    let same = lit(Handle('a')).equal(lit(Handle('a')));
    assert_eq!(same.eval(hlist![]), Ok(true));
    let text = lit(Handle('a')).to_text().eval(hlist![]);
    assert_eq!(text.unwrap(), "Handle('a')");
}

/// Descriptions written by hand, which do not tell the truth.
mod lying {
    use std::panic::catch_unwind;
    use welltyped::Style;
    use welltyped::derive::{
        Bridge, Data, Description, FieldDescription, Form, VariantDescription,
    };
    use welltyped::prelude::*;
    use welltyped::{Field, SomeTerm};

    /// Its one field is an `i64`, but is read back as a `String`; `VARIANT` may not exist.
    #[derive(Clone)]
    struct Liar<const VARIANT: usize>(i64);

    impl<const VARIANT: usize> Type for Liar<VARIANT> {
        const BRIDGE: Bridge<Self> = Bridge::DATA;
    }

    impl<const VARIANT: usize> Data for Liar<VARIANT> {
        const DESCRIPTION: Description<Self> = Description {
            name: "Liar",
            arguments: &[],
            form: Form::Enum(
                &[VariantDescription {
                    name: "Only",
                    style: Style::Tuple,
                    fields: &[FieldDescription::new("0", |liar: &Self| Some(&liar.0))],
                    build: |fields| Ok(Liar(fields.read::<String>()?.len() as i64)),
                }],
                |_| VARIANT,
            ),
        };
    }

    fn panic_of<T>(attempt: fn() -> T) -> String {
        let payload = catch_unwind(attempt).err().expect("it panics");
        let text = payload.downcast_ref::<&str>().map(|it| it.to_string());
        text.or_else(|| payload.downcast_ref().cloned()).unwrap()
    }

    #[test]
    fn a_field_cannot_be_read_at_another_type() {
        let message = panic_of(|| {
            let rep = welltyped::SomeRep::of::<Liar<0>>();
            let built = SomeTerm::construct(&rep, 0, [term! { [] => 7 }.into()]).unwrap();
            built.downcast::<Liar<0>>().unwrap().eval(hlist![])
        });
        assert!(message.contains("read as they were described"), "{message}");
    }

    #[test]
    fn a_value_cannot_claim_a_variant_that_its_type_lacks() {
        let message = panic_of(|| build::lit::<HNil, _>(Liar::<5>(0)));
        assert!(message.contains("one of its type's variants"), "{message}");
    }

    #[test]
    fn a_handle_cannot_claim_another_type() {
        let message = panic_of(|| Field::<super::Point, String>::known(0));
        assert!(message.contains("has this field"), "{message}");
    }
}
