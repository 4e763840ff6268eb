//! The simply typed lambda calculus by `gadt!`: an evaluator, a type checker, and substitution.

use welltyped::{gadt::hide, prelude::*};

gadt! {
    #[derive(Witness)]
    enum Ty<T> { Int -> Ty<i64>, Arrow<A, B>(Ty<A>, Ty<B>) -> Ty<fn(A) -> B> }
    enum Ix<G, T> { Z -> Ix<HCons<T, G>, T>, S<A>(Ix<G, T>) -> Ix<HCons<A, G>, T> }
    enum Tm<G, T> {
        Lit(i64) -> Tm<G, i64>,
        Add(Tm<G, i64>, Tm<G, i64>) -> Tm<G, i64>,
        #[variable] Var(Ix<G, T>),
        Lam<A, B>(Ty<A>, Tm<HCons<A, G>, B>) -> Tm<G, fn(A) -> B>,
        App<A>(Tm<G, fn(A) -> T>, Tm<G, A>),
    }
    enum Val<T> {
        Int(i64) -> Val<i64>,
        Closure<G, A, B>(Env<G>, Tm<HCons<A, G>, B>) -> Val<fn(A) -> B>,
    }
    enum Env<G> { Nil -> Env<HNil>, Cons<A>(Val<A>, Env<G>) -> Env<HCons<A, G>> }
    enum Ctx<G> { Nil -> Ctx<HNil>, Cons<A>(Ty<A>, Ctx<G>) -> Ctx<HCons<A, G>> }
    enum Typed<G> { Is<A>(Ty<A>, Tm<G, A>) }
    /// A tree that may be ill-typed or ill-scoped. Only its annotations are known to be types.
    enum Raw { Lit(i64), Add(Raw, Raw), Var(usize), Lam<A>(Ty<A>, Raw), App(Raw, Raw) }
}

fn eval<G, T>(tm: &Tm<G, T>, env: &Env<G>) -> Val<T> {
    let int = |value| match_gadt!(value: Val<i64> { Val::Int(n) => *n });
    match_gadt!(tm: Tm<G, T>, env: Env<G> => Val<T> {
        Tm::Lit(n) => Val::Int(*n),
        Tm::Add(a, b) => Val::Int(int(eval(a, env)) + int(eval(b, env))),
        Tm::Var(Ix::Z), Env::Cons(value, _) => value.clone(),
        Tm::Var(Ix::S(ix)), Env::Cons(_, outer) => eval(&Tm::Var(ix.clone()), outer),
        Tm::Lam(_, body) => Val::Closure(env.clone(), body.clone()),
        Tm::App(f, x) => match_gadt!(eval(f, env): Val<fn(_) -> _> {
            Val::Closure(outer, body) => eval(body, &Env::Cons(eval(x, env), outer.clone())),
        }),
    })
}

fn check<G, T>(raw: &Raw, ctx: &Ctx<G>, want: &Ty<T>) -> Option<Tm<G, T>> {
    infer(raw, ctx)?.open(|TypedNode::Is(ty, tm)| Some(tm.cast(Same::REFL, ty.same(want)?)))
}

fn infer<G>(raw: &Raw, ctx: &Ctx<G>) -> Option<Typed<G>> {
    let int = |raw: &Raw| check(raw, ctx, &Ty::Int());
    match_gadt!(raw, ctx: Ctx<G> => Option<Typed<G>> {
        Raw::Lit(n) => Some(Typed::Is(Ty::Int(), Tm::Lit(*n))),
        Raw::Add(a, b) => Some(Typed::Is(Ty::Int(), Tm::Add(int(a)?, int(b)?))),
        Raw::Var(_), Ctx::Nil => None,
        Raw::Var(0), Ctx::Cons(ty, _) => Some(Typed::Is(ty.clone(), Tm::Var(Ix::Z()))),
        Raw::Var(n), Ctx::Cons(_, outer) => infer(&Raw::Var(n - 1), outer)?
            .open(|TypedNode::Is(ty, tm)| Some(Typed::Is(ty.clone(), tm.weaken()))),
        // The context grows with each binder. Hiding it keeps the instances of `infer` finite.
        Raw::Lam(a, body) => hide(|g| {
            let body = infer(body, &Ctx::Cons(a.clone(), ctx.clone()).cast(g))?.cast(g.flip());
            body.open(|TypedNode::Is(b, body)| {
                Some(Typed::Is(Ty::Arrow(a.clone(), b.clone()), Tm::Lam(a.clone(), body.clone())))
            })
        }),
        Raw::App(f, x) => match_gadt!(infer(f, ctx)? {
            Typed::Is(Ty::Arrow(a, b), f) =>
                Some(Typed::Is(b.clone(), Tm::App(f.clone(), check(x, ctx, a)?))),
            _ => None,
        }),
    })
}

fn main() {
    // (|f| |x| f(f(x)))(|x| x + y)(2), with 20 for the free variable y.
    let (int, var, app) = (Ty::Int, Raw::Var, Raw::App);
    let body = Raw::Lam(int(), app(var(1), app(var(1), var(0))));
    let twice = Raw::Lam(Ty::Arrow(int(), int()), body);
    let add_y = Raw::Lam(int(), Raw::Add(var(0), var(1)));
    let ctx = Ctx::Cons(int(), Ctx::Nil());
    let open = check(&app(app(twice, add_y), Raw::Lit(2)), &ctx, &int()).unwrap();
    let closed = open.substitute(&Tm::Lit(20));
    println!("{closed:?}");
    assert_eq!(format!("{:?}", eval(&closed, &Env::Nil())), "Int(42)");
    assert!(infer(&app(var(0), var(0)), &ctx).is_none());
}
