//! The expansion depends on no name in the user's scope, and what it calls is safe to call.

mod hostile {
    #![allow(dead_code, non_camel_case_types)]

    use ::welltyped as renamed;

    mod core {}
    mod std {}
    mod welltyped {}
    struct Same;
    struct Unknown;
    struct Package;
    struct Result;
    struct Clone;
    struct Vec;
    struct FnOnce;
    struct PartialEq;
    struct bool;
    struct char;

    renamed::gadt! {
        pub kind Kind = A | R<Kind, _>;

        #[derive(PartialEq, Eq)]
        pub enum Node<T: Kind> {
            Leaf(u8) -> Node<A>,
            r#Ref<F: Kind>(Node<F>, ::std::vec::Vec<Node<T>>) -> Node<R<T, F>>,
        }
    }
}

#[test]
fn shadowed_names_do_not_matter() {
    use hostile::Node;
    let node = Node::Ref(Node::Leaf(1), vec![Node::Leaf(2)]);
    assert_eq!(format!("{node:?}"), "Ref(Leaf(1), [Leaf(2)])");
}

macro_rules! literals {
    ($name:ident: $($variant:ident $ty:ty),*) => {
        welltyped::gadt! {
            enum $name<T> {
                $($variant($ty) -> $name<$ty>,)*
                Again($name<T>),
            }
        }
    };
}

literals!(Literal: Byte u8, Text String);

#[test]
fn a_macro_can_write_the_declaration() {
    let literals = (Literal::Again(Literal::Byte(1)), Literal::Text("a".into()));
    assert_eq!(format!("{literals:?}"), r#"(Again(Byte(1)), Text("a"))"#);
}

#[test]
#[should_panic(expected = "names are taken in increasing order")]
fn one_name_cannot_be_given_to_two_types() {
    use welltyped::gadt::Same;
    use welltyped::gadt::expansion::{Family, Package};

    struct Nothing;
    impl Family for Nothing {
        type Node<'x> = ();
    }
    Package::<Nothing, ()>::new::<(i64, (String, ()))>(|_, names| {
        let (int, names) = names.name::<'A'>();
        let (text, _) = names.name::<'A'>();
        let _: Same<i64, String> = int.then(text.flip());
    });
}

/// The macro that `match_gadt!` would call is declared whether or not it is used.
#[forbid(unused_imports, unused_macros)]
mod never_matched {
    welltyped::gadt! {
        pub enum Exported<T> { Is(T) }
        enum Private { Is(std::marker::PhantomPinned) }
    }

    #[test]
    fn a_handle_has_every_auto_trait() {
        use std::panic::{RefUnwindSafe, UnwindSafe};
        fn check(_: impl Send + Sync + Unpin + UnwindSafe + RefUnwindSafe) {}
        check(Private::Is(std::marker::PhantomPinned));
        assert_eq!(format!("{:?}", Exported::Is(1)), "Is(1)");
    }
}
