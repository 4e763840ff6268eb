//! Equality of witnesses, weakening and substitution.
#![deny(warnings)]
#![forbid(unsafe_code)]

use std::fmt::Display;
use welltyped::gadt::hide;
use welltyped::prelude::*;

gadt! {
    #[derive(Witness)]
    enum Ty<T> {
        Int -> Ty<i64>,
        Named(&'static str) -> Ty<String>,
        Map { key: Ty<i64>, value: Ty<T> } -> Ty<Vec<(i64, T)>>,
        Pair<A, B>(Ty<A>, Ty<B>) -> Ty<(A, B)>,
    }

    #[derive(Witness)]
    enum Types<G> {
        Nil -> Types<HNil>,
        Cons<A>(Ty<A>, Types<G>) -> Types<HList![A, ...G]>,
    }
}

#[test]
fn witnesses_of_one_structure_give_a_proof() {
    let entry = |name| Ty::Pair(Ty::Int(), Ty::Named(name));
    let hidden = hide(|is| {
        let proof = entry("a").cast(is).same(&entry("a"))?;
        Some(proof.cast(is.cast((1, "one".into()))))
    });
    assert_eq!(hidden, Some((1, "one".into())));
    assert!(entry("a").same(&entry("b")).is_none());
    assert!(entry("a").same(&Ty::Pair(Ty::Int(), Ty::Int())).is_none());
    assert!(entry("a").same(&Ty::Int()).is_none());

    let list = |name| Types::Cons(Ty::Map(Ty::Int(), entry(name)), Types::Nil());
    assert!(list("a").same(&list("a")).is_some());
    assert!(list("a").same(&list("b")).is_none());
}

gadt! {
    kind Scope = Empty | With<Scope, _>;

    #[derive(PartialEq)]
    enum Index<G: Scope, T> {
        Outer<A> { index: Index<G, T> } -> Index<With<G, A>, T>,
        Last -> Index<With<G, T>, T>,
    }

    #[derive(PartialEq)]
    enum Tm<G: Scope, T> {
        Value(T),
        #[variable]
        Var(&'static str, Index<G, T>),
        Show<A: Display>(Tm<G, A>) -> Tm<G, String>,
        Unpair<A, B>(Tm<G, (A, B)>, Tm<With<With<G, A>, B>, T>),
        Closed(Tm<Empty, T>),
        Any(Vec<(u8, Self)>),
        Do(Block<G, T>),
    }

    #[derive(PartialEq)]
    enum Block<G: Scope, T> {
        Give(Tm<G, T>),
        Let<A>(Option<Tm<G, A>>, Block<With<G, A>, T>),
    }
}

fn last<G: Scope, T>(name: &'static str) -> Tm<With<G, T>, T> {
    Tm::Var(name, Index::Last())
}

#[test]
fn weakening_moves_free_variables_and_no_others() {
    fn bind<G: Scope>(free: Tm<With<G, bool>, i64>) -> Tm<G, i64> {
        let shown = Tm::Show(last("bound"));
        let rest = Block::Let(Some(shown), Block::Give(free.weaken()));
        Tm::Do(Block::Let(Some(Tm::Value(true)), rest))
    }
    let term: Tm<With<Empty, i64>, i64> = bind(Tm::Var("x", Index::Outer(Index::Last())));
    let moved = Tm::Var("x", Index::Outer(Index::Outer(Index::Last())));
    assert_eq!(term.weaken::<u8>(), bind(moved));
}

#[test]
fn substitution_goes_under_binders_and_captures_nothing() {
    fn unpair<G: Scope>(free: Tm<G, i64>) -> Tm<G, i64> {
        let (first, closed) = (last("first").weaken(), Tm::Closed(Tm::Value(0)));
        let body = vec![(0, free.weaken().weaken()), (1, first), (2, closed)];
        Tm::Unpair(Tm::Value((1_i64, true)), Tm::Any(body))
    }
    let y = last::<Empty, i64>("y");
    let replaced = unpair(last("x")).substitute(&y);
    assert_eq!(
        format!("{replaced:?}"),
        "Unpair(Value((1, true)), Any([\
            (0, Var(\"y\", Outer { index: Outer { index: Last } })), \
            (1, Var(\"first\", Outer { index: Last })), \
            (2, Closed(Value(0)))]))"
    );
    assert_eq!(replaced.weaken().substitute(&Tm::Value('c')), replaced);
    assert_eq!(replaced.substitute(&Tm::Value(5)), unpair(Tm::Value(5)));
}

gadt! {
    kind Nat = Zero | Succ<Nat>;

    enum Fin<N: Nat> { First -> Fin<Succ<N>>, Next(Fin<N>) -> Fin<Succ<N>> }

    /// Well scoped, with no types.
    enum Untyped<N: Nat> {
        #[variable]
        Var(Fin<N>),
        Lam(Untyped<Succ<N>>),
    }
}

#[test]
fn substitution_passes_any_number_of_binders() {
    fn under<N>(depth: usize, variable: Fin<N>) -> Untyped<N> {
        hide(|n| {
            let variable = variable.cast(n);
            let term = match depth {
                0 => Untyped::Var(variable),
                _ => Untyped::Lam(welltyped::with_stack(|| {
                    under(depth - 1, Fin::Next(variable))
                })),
            };
            term.cast(n.flip())
        })
    }
    let open = under::<Succ<Succ<Zero>>>(20_000, Fin::First());
    let text = format!("{:?}", open.substitute(&Untyped::Var(Fin::First())));
    assert_eq!(text.matches("Lam").count(), 20_000);
    assert_eq!(text.matches("Next").count(), 20_000);
}
