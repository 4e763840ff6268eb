//! Combinators: a function for each form that is not an operator or a method of [`Term`].
//!
//! ```
//! # use welltyped_core as welltyped;
//! use welltyped::{Term, build::*, hlist, pat, typenum::U0};
//!
//! // let x = 6; x * 7
//! let term = let_(pat::bind("x"), lit(6), Term::var::<U0>() * 7);
//! assert_eq!(term.eval(hlist![]), Ok(42));
//! ```

use crate::kernel::{
    Args, Arm, Extends, Field, Functions, Hidden, Is, Lambda, Mut, Node, Over, Pat, Pats, Place,
    Prim, Rep, SomeTerm, Term, Tuple, Value, Var, Variant, hide,
};
use crate::language::{op, pat};
use crate::runtime::{Either, Fun, Ref, SomePrim, Type};
use frunk::HCons;

/// A constant. A string literal is `lit(String::from(…))`.
pub fn lit<G, T: Type>(value: T) -> Term<G, T> {
    Term::new(Rep::of(), Node::Lit(Value::new(value)))
}

pub(crate) fn read_var<G, T>(var: Var<G, Mut<T>>, rep: &Rep<T>) -> Term<G, T> {
    Term::new(rep.clone(), Node::Read(var))
}

/// `if test { yes } else { no }`.
pub fn cond<G, T>(test: Term<G, bool>, yes: Term<G, T>, no: Term<G, T>) -> Term<G, T> {
    Term::new(yes.rep().clone(), Node::If(test, yes, no))
}

/// `let pat = value; body`. It faults if the pattern does not match.
pub fn let_<G, H, A, T>(pat: Pat<A, G, H>, value: Term<G, A>, body: Term<H, T>) -> Term<G, T> {
    hide::<A, _>(|a| {
        hide::<H, _>(|h| {
            let pat = pat.cast(a, Is::REFL, h).clone();
            let node = Node::Let(pat, value.cast(a).clone(), body.cast_env(h).clone());
            Term::new(body.rep().clone(), node)
        })
    })
}

/// `let name = value; body`, for a generator that recurses under its own binders.
///
/// `body` is handed the variable, and a proof to [weaken](Term::weaken_by) outer terms by. Its
/// environment is hidden, so the generator has one instance however deep the binders go.
pub fn let_with<G, A, T>(
    name: &str,
    value: Term<G, A>,
    body: impl for<'h> FnOnce(Term<Hidden<'h>, A>, Extends<G, Hidden<'h>>) -> Term<Hidden<'h>, T>,
) -> Term<G, T> {
    hide::<HCons<A, G>, _>(|inner| {
        let variable = Node::Var(Var::HERE.cast(inner, Is::REFL));
        let variable = Term::new(value.rep().clone(), variable);
        let body = body(variable, Extends::ONE.cast(Is::REFL, inner));
        let pat = pat::bind_as(name, value.rep());
        let_(pat, value, body.cast_env(inner.flip()).clone())
    })
}

/// `first; then`.
pub fn seq<G, A, T>(first: Term<G, A>, then: Term<G, T>) -> Term<G, T> {
    let_(pat::wild_as(first.rep()), first, then)
}

/// `pat => body`. [`Arm::new`] also takes a guard.
pub fn arm<G, H, A, T>(pat: Pat<A, G, H>, body: Term<H, T>) -> Arm<G, A, T> {
    Arm::new(pat, None, body)
}

/// `match subject { arms }`. It faults if no arm applies.
pub fn match_<G, A, T: Type>(
    subject: Term<G, A>,
    arms: impl IntoIterator<Item = Arm<G, A, T>>,
) -> Term<G, T> {
    match_at(Rep::of(), subject, arms)
}

pub(crate) fn match_at<G, A, T>(
    rep: Rep<T>,
    subject: Term<G, A>,
    arms: impl IntoIterator<Item = Arm<G, A, T>>,
) -> Term<G, T> {
    hide::<A, _>(|a| {
        let arms = arms.into_iter().map(|arm| arm.cast(a, Is::REFL)).collect();
        Term::new(rep, Node::Match(subject.cast(a).clone(), arms))
    })
}

/// `|params| body`, where `params` is a tuple of patterns. The last has index 0 in `body`.
pub fn lambda<G, H, P, R>(
    params: impl Into<Pats<P, G, H>>,
    body: Term<H, R>,
) -> Term<G, Fun<P, R>> {
    Lambda::new(params, body).into()
}

impl<G, F> From<Lambda<G, F>> for Term<G, F> {
    fn from(lambda: Lambda<G, F>) -> Self {
        Term::new(lambda.rep().clone(), Node::Lambda(lambda))
    }
}

/// `function(args)`, where `args` is a tuple of terms.
pub fn call<G, P, R>(function: Term<G, Fun<P, R>>, args: impl Into<Args<G, P>>) -> Term<G, R> {
    hide::<Fun<P, R>, _>(|f| {
        hide::<P, _>(|p| {
            let is = f.flip().then(p.fun(Is::REFL));
            let node = Node::Call(is, function.cast(f).clone(), args.into().cast(p).clone());
            Term::new(function.rep().result().clone(), node)
        })
    })
}

/// `fn` items, then `body`. Start from [`Definitions::default`](crate::Definitions).
pub fn rec<G, H, T>(functions: impl Into<Functions<G, H>>, body: Term<H, T>) -> Term<G, T> {
    hide::<H, _>(|h| {
        let node = Node::Rec(functions.into().cast(h), body.cast_env(h).clone());
        Term::new(body.rep().clone(), node)
    })
}

impl<P, T> Prim<P, T> {
    /// The primitive applied to `args`, a tuple of terms.
    pub fn apply<G>(&self, args: impl Into<Args<G, P>>) -> Term<G, T> {
        hide::<P, _>(|p| {
            let node = Node::Prim(self.cast(p, Is::REFL).clone(), args.into().cast(p).clone());
            Term::new(self.result_rep().clone(), node)
        })
    }
}

/// `place = value`.
pub fn assign<G, A>(place: Place<G, A>, value: Term<G, A>) -> Term<G, ()> {
    let replace = super::primitives::find("=", &place.rep().pair(place.rep()), place.rep());
    update(place, &replace, value)
}

/// `place = prim(place, operand)`, in place: `+=` with [`op::add`], `push` with [`op::push`].
pub fn update<G, A, B>(
    place: Place<G, A>,
    prim: &Prim<(A, B), A>,
    operand: Term<G, B>,
) -> Term<G, ()> {
    hide::<A, _>(|a| {
        hide::<B, _>(|b| {
            let (prim, operand) = (prim.cast(a.pair(b), a).clone(), operand.cast(b).clone());
            let node = Node::Assign(Is::REFL, place.cast(a), prim, operand);
            Term::new(Rep::of(), node)
        })
    })
}

/// `while test { body }`.
pub fn while_<G>(test: Term<G, bool>, body: Term<G, ()>) -> Term<G, ()> {
    Term::new(Rep::of(), Node::While(Is::REFL, test, body))
}

/// `for pat in over { body }`. `start..end`, `start..=end` and a vector all convert to [`Over`].
pub fn for_<G, H, A>(
    pat: Pat<A, G, H>,
    over: impl Into<Over<G, A>>,
    body: Term<H, ()>,
) -> Term<G, ()> {
    hide::<A, _>(|a| {
        hide::<H, _>(|h| {
            let over = match over.into() {
                Over::Range(is, start, end) => Over::Range(is.then(a), start, end),
                Over::RangeInclusive(is, start, end) => {
                    Over::RangeInclusive(is.then(a), start, end)
                }
                Over::Elements(vector) => Over::Elements(vector.cast(a.vec()).clone()),
            };
            let (pat, body) = (pat.cast(a, Is::REFL, h).clone(), body.cast_env(h).clone());
            Term::new(Rep::of(), Node::For(Is::REFL, pat, over, body))
        })
    })
}

impl<G> From<std::ops::Range<Term<G, i64>>> for Over<G, i64> {
    fn from(range: std::ops::Range<Term<G, i64>>) -> Self {
        Over::Range(Is::REFL, range.start, range.end)
    }
}

impl<G> From<std::ops::RangeInclusive<Term<G, i64>>> for Over<G, i64> {
    fn from(range: std::ops::RangeInclusive<Term<G, i64>>) -> Self {
        let (start, end) = range.into_inner();
        Over::RangeInclusive(Is::REFL, start, end)
    }
}

impl<G, A> From<Term<G, Vec<A>>> for Over<G, A> {
    fn from(vector: Term<G, Vec<A>>) -> Self {
        Over::Elements(vector)
    }
}

impl<P: Type, T: Type> Variant<P, T> {
    /// For callers that know from the Rust types that the variant exists.
    #[doc(hidden)]
    pub fn known(index: usize) -> Self {
        Variant::checked(&Rep::of(), index, &Rep::of()).expect("the type has this variant")
    }
}

impl<T: Type, A: Type> Field<T, A> {
    /// For callers that know from the Rust types that the field exists.
    #[doc(hidden)]
    pub fn known(index: usize) -> Self {
        Field::checked(&Rep::of(), index, &Rep::of()).expect("the type has this field")
    }
}

impl<P, T> Variant<P, T> {
    /// The term that builds the variant from `fields`, a tuple of terms.
    pub fn construct<G>(&self, fields: impl Into<Args<G, P>>) -> Term<G, T> {
        self.constructor().apply(fields)
    }
}

/// `(a, b, …)`, from a tuple of terms.
pub fn tuple<G, P: Tuple + Type>(parts: impl Into<Args<G, P>>) -> Term<G, P> {
    Variant::known(0).construct(parts)
}

/// `None`.
pub fn none<G, T: Type>() -> Term<G, Option<T>> {
    Variant::known(0).construct(())
}

/// `Some(item)`.
pub fn some<G, T: Type>(item: Term<G, T>) -> Term<G, Option<T>> {
    Variant::known(1).construct((item,))
}

/// `Left(item)`.
pub fn left<G, A: Type, B: Type>(item: Term<G, A>) -> Term<G, Either<A, B>> {
    Variant::known(0).construct((item,))
}

/// `Right(item)`.
pub fn right<G, A: Type, B: Type>(item: Term<G, B>) -> Term<G, Either<A, B>> {
    Variant::known(1).construct((item,))
}

/// `vec![a, b, …]`.
pub fn vec_of<G, T: Type>(items: impl IntoIterator<Item = Term<G, T>>) -> Term<G, Vec<T>> {
    let items: Vec<SomeTerm<G>> = items.into_iter().map(SomeTerm::from).collect();
    let vector = SomeTerm::apply(&SomePrim::vec_of(&Rep::<T>::of(), items.len()), items);
    vector
        .and_then(|vector| vector.expect(&Rep::of()).cloned())
        .expect("the items are all of one type")
}

/// `vec![item; len]`.
pub fn vec_filled<G, T: Type>(item: Term<G, T>, len: Term<G, i64>) -> Term<G, Vec<T>> {
    op::fill().apply((item, len))
}

/// `Ref::new(content)`.
pub fn cell<G, T: Type>(content: Term<G, T>) -> Term<G, Ref<T>> {
    op::cell().apply((content,))
}
