//! Combinators for code patterns.

use super::build::node;
use super::environments::own_variables;
use super::{Stage, Template, Within};
use crate::kernel::{Is, Pat, PatNode, Pats, Rep, SomePat, Term, View};
use crate::runtime::{Code, Dyn, SomePrim, SomeRep, Type};
use frunk::HNil;

impl SomePat {
    /// The pattern that `view` gives, with a pattern for the tuple of its holes.
    #[doc(hidden)]
    pub fn view(view: &SomePrim, holes: &SomePat) -> Option<Self> {
        view.params().first()?.open(|subject| {
            holes.open::<HNil, _>(|holes| {
                let view = view_of(view, subject, holes.rep())?;
                Some(Pat::new(subject.clone(), PatNode::View(view, holes.clone())).into())
            })
        })
    }

    fn staged(stage: Stage, subject: &SomeRep, holes: Vec<SomePat>) -> Option<Self> {
        let tuple = SomeRep::tuple(holes.iter().map(|hole| hole.rep().clone()));
        let view = stage.prim(
            std::slice::from_ref(subject),
            &SomeRep::option(tuple.clone()),
        )?;
        SomePat::view(&view, &SomePat::variant(&tuple, 0, holes)?)
    }

    /// The code pattern `template`, for a `subject`, with a pattern for each of its holes.
    #[doc(hidden)]
    pub fn code(template: Template, subject: &SomeRep, holes: Vec<SomePat>) -> Option<Self> {
        SomePat::staged(Stage::Pattern(template), subject, holes)
    }

    /// `Failed`.
    #[doc(hidden)]
    pub fn failed() -> Self {
        SomePat::staged(Stage::Failed, &SomeRep::DYN, Vec::new()).expect("a `Dyn` can fail")
    }
}

/// `prim` as a view, if it is that of a code pattern and has these types.
fn view_of<T, A>(prim: &SomePrim, subject: &Rep<T>, holes: &Rep<A>) -> Option<View<T, A>> {
    let prim = prim.expect(&subject.single(), &holes.in_option())?;
    matches!(prim.stage()?, Stage::Pattern(_) | Stage::Failed).then(|| View::new(prim))
}

mod sealed {
    pub trait Hole<E, Marker> {
        type Term;

        fn placeholder(index: usize) -> Self::Term;
    }

    pub trait Holes<E, Markers> {
        type Terms;

        fn placeholders() -> Self::Terms;
    }

    pub struct Literal;
}

/// A tuple of what the holes of a pattern for code in `E` bind.
///
/// | a hole binds | and stands in the pattern as a | it matches |
/// | --- | --- | --- |
/// | `Code<H, A>` | `Term<H, A>` | code that uses none of the pattern's binders beyond `H` |
/// | `Dyn<H>` | `Term<H, A>` | the same |
/// | `i64`, `f64`, `bool`, `String` | `Term<E, _>` | a literal |
#[diagnostic::on_unimplemented(
    message = "the holes of a code pattern cannot bind `{Self}`",
    note = "a hole binds code or a literal's value"
)]
pub trait Holes<E, Markers>: sealed::Holes<E, Markers> {}

#[diagnostic::do_not_recommend]
impl<P: sealed::Holes<E, Markers>, E, Markers> Holes<E, Markers> for P {}

fn hole(index: usize, literal: bool) -> Stage {
    Stage::Hole {
        index: Some(index),
        literal,
    }
}

impl<H: Within<E, N>, A: Type, E, N> sealed::Hole<E, N> for Code<H, A> {
    type Term = Term<H, A>;

    fn placeholder(index: usize) -> Term<H, A> {
        node(hole(index, false), own_variables(), &Rep::of())
    }
}

impl<H: Within<E, N>, A: Type, E, N> sealed::Hole<E, (N, A)> for Dyn<H> {
    type Term = Term<H, A>;

    fn placeholder(index: usize) -> Term<H, A> {
        node(hole(index, false), own_variables(), &Rep::of())
    }
}

macro_rules! literals {
    ($($literal:ty),*) => {$(
        impl<E> sealed::Hole<E, sealed::Literal> for $literal {
            type Term = Term<E, $literal>;

            fn placeholder(index: usize) -> Self::Term {
                node(hole(index, true), Vec::new(), &Rep::of())
            }
        }
    )*};
}

literals!(i64, f64, bool, String);

macro_rules! tuples {
    ($(($($hole:ident $marker:ident $index:literal),*))*) => {$(
        #[allow(clippy::unused_unit)]
        impl<E, $($hole: sealed::Hole<E, $marker>, $marker),*> sealed::Holes<E, ($($marker,)*)> for ($($hole,)*) {
            type Terms = ($($hole::Term,)*);

            fn placeholders() -> Self::Terms {
                ($($hole::placeholder($index),)*)
            }
        }
    )*};
}

tuples! {
    ()
    (A MA 0)
    (A MA 0, B MB 1)
    (A MA 0, B MB 1, C MC 2)
    (A MA 0, B MB 1, C MC 2, D MD 3)
    (A MA 0, B MB 1, C MC 2, D MD 3, F MF 4)
    (A MA 0, B MB 1, C MC 2, D MD 3, F MF 4, H MH 5)
    (A MA 0, B MB 1, C MC 2, D MD 3, F MF 4, H MH 5, I MI 6)
    (A MA 0, B MB 1, C MC 2, D MD 3, F MF 4, H MH 5, I MI 6, J MJ 7)
}

fn typed<C, G, H, P, E, T, Markers>(
    subject: impl FnOnce(&Rep<T>) -> Rep<C>,
    holes: Pats<P, G, H>,
    form: impl FnOnce(P::Terms) -> Term<E, T>,
) -> Pat<C, G, H>
where
    P: Holes<E, Markers>,
{
    let form = form(P::placeholders());
    let (subject, tuple) = (subject(form.rep()), holes.rep());
    let stage = Stage::Pattern(Template::new(form.as_some(), []));
    let prim = stage.prim(std::slice::from_ref(&subject), &tuple.in_option());
    let view = prim.and_then(|prim| view_of(&prim, &subject, &tuple));
    let (view, variant) = view
        .zip(tuple.tuple_variant())
        .expect("the holes make a tuple");
    viewed(subject, &view, &variant.pattern(holes))
}

fn viewed<C, P, G, H>(subject: Rep<C>, view: &View<C, P>, holes: &Pat<P, G, H>) -> Pat<C, G, H> {
    crate::kernel::hide::<P, _>(|p| {
        let node = PatNode::View(
            view.cast(Is::REFL, p).clone(),
            holes.cast(p, Is::REFL, Is::REFL).clone(),
        );
        Pat::new(subject, node)
    })
}

/// The pattern `quote { form }`. `holes` is a tuple with a pattern for each of its [`Holes`].
///
/// A hole that `form` uses twice must match equal code, and one that it leaves out never matches.
pub fn quoted<G, H, P: Holes<E, Markers>, E, T, Markers>(
    holes: impl Into<Pats<P, G, H>>,
    form: impl FnOnce(P::Terms) -> Term<E, T>,
) -> Pat<Code<E, T>, G, H> {
    typed(Rep::in_code, holes.into(), form)
}

/// The pattern `dyn { form }`. See [`quoted`].
pub fn quoted_dyn<G, H, P: Holes<E, Markers>, E, T, Markers>(
    holes: impl Into<Pats<P, G, H>>,
    form: impl FnOnce(P::Terms) -> Term<E, T>,
) -> Pat<Dyn<E>, G, H> {
    typed(|_| Rep::DYN, holes.into(), form)
}

/// The pattern `Failed`.
pub fn failed<G, E>() -> Pat<Dyn<E>, G, G> {
    let prim = Stage::Failed.prim(&[SomeRep::DYN], &SomeRep::of::<Option<()>>());
    let view = prim.and_then(|prim| view_of(&prim, &Rep::DYN, &Rep::of()));
    viewed(
        Rep::DYN,
        &view.expect("a `Dyn` can fail"),
        &crate::language::pat::tuple::<_, _, ()>(()),
    )
}
