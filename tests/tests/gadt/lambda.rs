//! A typed lambda calculus with an environment index of its own.

use welltyped::prelude::*;

gadt! {
    kind Context = Nil | Cons<_, Context>;
    kind Simple = Number | Arrow<Simple, Simple>;

    enum Index<G: Context, T> {
        Here -> Index<Cons<T, G>, T>,
        There<A>(Index<G, T>) -> Index<Cons<A, G>, T>,
    }

    enum Lam<G: Context, T> {
        Int(i64) -> Lam<G, Number>,
        Add(Lam<G, Number>, Lam<G, Number>) -> Lam<G, Number>,
        Var(Index<G, T>),
        Abs<A, B>(Lam<Cons<A, G>, B>) -> Lam<G, Arrow<A, B>>,
        App<A>(Lam<G, Arrow<A, T>>, Lam<G, A>),
    }

    enum Val<T> {
        Int(i64) -> Val<Number>,
        Closure<G, A, B>(Env<G>, Lam<Cons<A, G>, B>) -> Val<Arrow<A, B>>,
    }

    enum Env<G: Context> {
        Empty -> Env<Nil>,
        Bind<A>(Val<A>, Env<G>) -> Env<Cons<A, G>>,
    }
}

fn lookup<G, T>(index: &Index<G, T>, env: &Env<G>) -> Val<T> {
    index.open(|index| {
        env.open(|env| match (index, env) {
            (IndexNode::Here(want), EnvNode::Bind(have, value, _)) => {
                value.cast(have.then(want.flip()).split().0)
            }
            (IndexNode::There(want, index), EnvNode::Bind(have, _, rest)) => {
                lookup(index, &rest.cast(have.then(want.flip()).split().1))
            }
            (IndexNode::Here(want), EnvNode::Empty(have)) => want.then(have.flip()).absurd(),
            (IndexNode::There(want, _), EnvNode::Empty(have)) => want.then(have.flip()).absurd(),
        })
    })
}

fn number(value: Val<Number>) -> i64 {
    value.open(|node| match node {
        ValNode::Int(_, n) => *n,
        ValNode::Closure(is, ..) => is.absurd(),
    })
}

fn apply<A, B>(function: Val<Arrow<A, B>>, argument: Val<A>) -> Val<B> {
    function.open(|node| match node {
        ValNode::Int(is, _) => is.absurd(),
        ValNode::Closure(is, env, body) => {
            let (param, result) = is.split();
            eval(body, &Env::Bind(argument.cast(param.flip()), env.clone())).cast(result)
        }
    })
}

fn eval<G, T>(term: &Lam<G, T>, env: &Env<G>) -> Val<T> {
    term.open(|node| match node {
        LamNode::Int(is, n) => Val::Int(*n).cast(is),
        LamNode::Add(is, a, b) => Val::Int(number(eval(a, env)) + number(eval(b, env))).cast(is),
        LamNode::Var(index) => lookup(index, env),
        LamNode::Abs(g, is, body) => Val::Closure(env.cast(g.flip()), body.clone()).cast(is),
        LamNode::App(is, f, x) => apply(eval(f, env), eval(x, env)).cast(is),
    })
}

#[test]
fn closures_keep_their_environment() {
    // (|n| (|f| |x| f(f(x)))(|y| y + n))(10)(1)
    fn var0<G: Context, T>() -> Lam<Cons<T, G>, T> {
        Lam::Var(Index::Here())
    }
    fn var1<G: Context, A, T>() -> Lam<Cons<A, Cons<T, G>>, T> {
        Lam::Var(Index::There(Index::Here()))
    }
    let twice = Lam::Abs(Lam::Abs(Lam::App(var1(), Lam::App(var1(), var0()))));
    let add_twice = Lam::Abs(Lam::App(twice, Lam::Abs(Lam::Add(var0(), var1()))));
    let program = Lam::App(Lam::App(add_twice, Lam::Int(10)), Lam::Int(1));
    assert_eq!(number(eval(&program, &Env::Empty())), 21);
}

/// The same calculus over the library's indices, so that it translates to `Term`.
mod translated {
    use welltyped::prelude::*;
    use welltyped::{Node, Prim, Rep, Var};

    gadt! {
        #[derive(PartialEq)]
        enum Lam<G, T> {
            Int(i64) -> Lam<G, i64>,
            Embed(Term<G, T>),
            Binary<A, B>(Prim<(A, B), T>, Lam<G, A>, Lam<G, B>),
            Var(Rep<T>, Var<G, T>),
            Abs<A, B>(Rep<A>, Lam<HList![A, ...G], B>) -> Lam<G, Fun<(A,), B>>,
            App<A>(Lam<G, Fun<(A,), T>>, Lam<G, A>),
        }
    }

    fn translate<G, T>(term: &Lam<G, T>) -> Term<G, T> {
        term.open(|node| match node {
            LamNode::Int(is, n) => is.term(build::lit(*n)),
            LamNode::Embed(term) => term.clone(),
            LamNode::Binary(prim, a, b) => prim.apply((translate(a), translate(b))),
            LamNode::Var(ty, var) => Term::new(ty.clone(), Node::Var(*var)),
            LamNode::Abs(env, is, ty, body) => {
                let function = build::lambda((pat::bind_as("x", ty),), translate(body));
                is.term(function).cast_env(env.into()).clone()
            }
            LamNode::App(is, f, x) => is.term(build::call(translate(f), (translate(x),))),
        })
    }

    #[test]
    fn a_translation_gets_the_back_ends() {
        fn here<G>() -> Lam<HCons<i64, G>, i64> {
            Lam::Var(Rep::of(), Var::HERE)
        }
        let square_of = |prim, two: i64| -> Lam<HList![i64], i64> {
            let square = Lam::Abs(
                Rep::of(),
                Lam::Binary(op::mul::<i64, i64>(), here(), here()),
            );
            Lam::App(
                square,
                Lam::Binary(prim, here(), Lam::Embed(build::lit(two))),
            )
        };
        let term = square_of(op::mul::<i64, i64>(), 2);
        assert_eq!(term, term.clone());
        assert_ne!(term, square_of(op::add::<i64, i64>(), 2));
        assert_ne!(term, square_of(op::mul::<i64, i64>(), 3));
        assert_eq!(translate(&Lam::Int(5)).eval(hlist![]), Ok(5));
        let program = translate(&term).compile(Closures).unwrap();
        assert_eq!(program.call(hlist![6]), Ok(144));
    }
}
