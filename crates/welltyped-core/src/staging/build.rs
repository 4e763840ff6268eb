//! Combinators for the staging forms.

use super::environments::own_variables;
use super::{Stage, StagedCode, Template, Within};
use crate::kernel::{Hidden, Is, Node, Rep, SomeArm, SomePat, SomeTerm, Term};
use crate::runtime::{
    Code, CodeEnvironment, CodeVariable, Dyn, EnvironmentRest, SomeRep, Type, VariableOrigin,
};
use frunk::HNil;
use std::cell::RefCell;
use std::marker::PhantomData;

pub(super) fn node<G, T>(stage: Stage, args: Vec<SomeTerm<G>>, rep: &Rep<T>) -> Term<G, T> {
    let term = stage
        .apply(args, rep)
        .and_then(|term| term.expect(rep).cloned());
    term.expect("the indices give the form its types")
}

/// The way out of a quote, whose own environment is `E`, to the stage before, in `G`.
///
/// The terms that it gives stand for placeholders, and belong in this quote only. What fills the placeholders is
/// evaluated in the order of these calls.
pub struct Quote<G, E> {
    arguments: RefCell<Vec<SomeTerm<G>>>,
    environment: PhantomData<fn(E) -> E>,
}

impl<G, E> Quote<G, E> {
    fn build<T, C>(
        rep: impl FnOnce(&Rep<T>) -> Rep<C>,
        body: impl FnOnce(&Self) -> Term<E, T>,
    ) -> Term<G, C> {
        let quote = Quote {
            arguments: RefCell::default(),
            environment: PhantomData,
        };
        let body = body(&quote);
        let template = Template::new(body.as_some(), []);
        let code = node(
            Stage::Quote(template),
            quote.arguments.take(),
            &rep(body.rep()),
        );
        // Rust does not tell how long `E` is, but the text shows whether the code is open.
        let variable = CodeVariable::untyped("", VariableOrigin::Bound);
        let environment = CodeEnvironment {
            variables: vec![variable],
            rest: EnvironmentRest::Unknown,
        };
        let open = (body.reach() > 0).then(|| {
            code.as_some()
                .clone()
                .annotated(&code.rep().in_environment(environment))
        });
        open.and_then(|it| it.expect(code.rep()).cloned())
            .unwrap_or(code)
    }

    fn argument(&self, term: SomeTerm<G>) -> usize {
        let mut arguments = self.arguments.borrow_mut();
        arguments.push(term);
        arguments.len() - 1
    }

    /// `~code`, for code that may use the quote's binders up to `H`. Weaken the result to put it
    /// under more.
    pub fn splice<H: Within<E, N>, N, A>(&self, code: Term<G, Code<H, A>>) -> Term<H, A> {
        let rep = code.rep().result().clone();
        let argument = self.argument(code.into());
        node(Stage::Splice { argument, skip: 0 }, own_variables(), &rep)
    }

    /// A value of the stage before, which becomes a constant of the code.
    pub fn persist<H, A>(&self, value: Term<G, A>) -> Term<H, A> {
        let rep = value.rep().clone();
        let argument = self.argument(value.into());
        node(
            Stage::Persist {
                argument,
                item: None,
            },
            Vec::new(),
            &rep,
        )
    }
}

/// A [`Quote`] that can also splice code whose type is not known yet.
pub struct DynQuote<'q, G, E>(&'q Quote<G, E>);

impl<G, E> std::ops::Deref for DynQuote<'_, G, E> {
    type Target = Quote<G, E>;

    fn deref(&self) -> &Quote<G, E> {
        self.0
    }
}

impl<G, E> DynQuote<'_, G, E> {
    /// `~code`. Unless the code turns out to give an `A`, the whole quote is failed code.
    pub fn splice_dyn<A: Type, H: Within<E, N>, N>(&self, code: Term<G, Dyn<H>>) -> Term<H, A> {
        let argument = self.argument(code.into());
        node(
            Stage::Splice { argument, skip: 0 },
            own_variables(),
            &Rep::of(),
        )
    }
}

/// `quote { body }`.
pub fn quote<G, E, T>(body: impl FnOnce(&Quote<G, E>) -> Term<E, T>) -> Term<G, Code<E, T>> {
    Quote::build(Rep::in_code, body)
}

/// `dyn { body }`.
pub fn dyn_<G, E, T>(body: impl FnOnce(&DynQuote<'_, G, E>) -> Term<E, T>) -> Term<G, Dyn<E>> {
    Quote::build(|_| Rep::DYN, |quote| body(&DynQuote(quote)))
}

/// `lift(value)`: code that gives the value.
pub fn lift<G, E, T>(value: Term<G, T>) -> Term<G, Code<E, T>> {
    let rep = value.rep().in_code();
    node(Stage::Lift, vec![value.into()], &rep)
}

/// `run(code)`. It compiles the code with the back end of the run, the first time that it meets it.
pub fn run<G, T>(code: Term<G, Code<HNil, T>>) -> Term<G, T> {
    let rep = code.rep().result().clone();
    node(Stage::Run, vec![code.into()], &rep)
}

/// `run_or(code, fallback)`: runs the code if it gives a `T`, and else evaluates `fallback`.
pub fn run_or<G, T>(code: Term<G, Dyn<HNil>>, fallback: Term<G, T>) -> Term<G, T> {
    let term = SomeTerm::run_or(code.as_some(), fallback.as_some(), fallback.rep());
    term.and_then(|term| term.expect(fallback.rep()).cloned())
        .expect("the code is a `Dyn`")
}

/// The code, with its type known only at run time.
pub fn to_dyn<G, E, T>(code: Term<G, Code<E, T>>) -> Term<G, Dyn<E>> {
    let term = code
        .as_some()
        .to_dyn()
        .and_then(|term| term.expect(&Rep::DYN).cloned());
    term.expect("any code converts")
}

/// `value(code)`: the code, evaluated as far as it can be.
pub fn value<G, E, C: StagedCode<E>>(code: Term<G, C>) -> Term<G, C> {
    let rep = code.rep().clone();
    node(Stage::Value, vec![code.into()], &rep)
}

/// `type_of(code)`.
pub fn type_of<G, E, C: StagedCode<E>>(code: Term<G, C>) -> Term<G, String> {
    node(Stage::TypeOf, vec![code.into()], &Rep::of())
}

impl<G> SomeTerm<G> {
    /// `dyn { ~self }`, if this is code.
    #[doc(hidden)]
    pub fn to_dyn(&self) -> Option<Self> {
        let splice = Stage::Splice {
            argument: 0,
            skip: 0,
        }
        .apply::<HNil>(Vec::new(), &SomeRep::unknown(0))?;
        let quote = Stage::Quote(Template::new(&splice, []));
        quote
            .apply(vec![self.clone()], &SomeRep::DYN)
            .filter(|_| self.rep().is_code())
    }

    /// `match code { dyn { ~(code: T) } => run(code), _ => fallback }`, if `code` is code and
    /// `rep` is `T`.
    #[doc(hidden)]
    pub fn run_or(code: &Self, fallback: &Self, rep: &SomeRep) -> Option<Self> {
        let typed = SomeRep::code(rep.clone());
        let hole = Stage::Hole {
            index: Some(0),
            literal: false,
        }
        .apply::<HNil>(Vec::new(), rep)?;
        let fits = SomePat::code(
            Template::new(&hole, []),
            code.rep(),
            vec![SomePat::bind("code", &typed, false)],
        )?;
        let runs = fits.open(|pat| {
            SomeArm::new(
                pat,
                None,
                &Stage::Run.apply(vec![pat.binders().get(0)?.term()], rep)?,
            )
        })?;
        let otherwise = SomePat::wild(code.rep())
            .open(|pat| SomeArm::new(pat, None, &fallback.weaken_by(pat.extension())))?;
        SomeTerm::match_(rep, code, [runs, otherwise])
    }
}

/// A staging form at the top of a [`Term<G, T>`]. Get one from [`Term::open_staged`].
///
/// `'e` and `'a` name the environment and the type of the code.
#[non_exhaustive]
pub enum Staged<'e, 'a, G, T> {
    /// `quote { … }`: its text, whose placeholders are the [`Stage`]s `Splice` and `Persist`, and the terms
    /// that fill them.
    Quote(
        Is<T, Code<Hidden<'e>, Hidden<'a>>>,
        Term<Hidden<'e>, Hidden<'a>>,
        Vec<SomeTerm<G>>,
    ),
    /// `dyn { … }`, likewise.
    Dyn(
        Is<T, Dyn<Hidden<'e>>>,
        Term<Hidden<'e>, Hidden<'a>>,
        Vec<SomeTerm<G>>,
    ),
    /// `lift(value)`.
    Lift(Is<T, Code<Hidden<'e>, Hidden<'a>>>, Term<G, Hidden<'a>>),
    /// `run(code)`.
    Run(Term<G, Code<HNil, T>>),
}

impl<G, T> Term<G, T> {
    /// Hands `body` the parts of a quote, a `lift` or a `run`, at their types.
    /// [`SomePrim::stage`](crate::SomePrim::stage) tells the other forms.
    pub fn open_staged<R>(
        &self,
        body: impl for<'e, 'a> FnOnce(Staged<'e, 'a, G, T>) -> R,
    ) -> Option<R> {
        self.open(|node| {
            let Node::Prim(prim, args) = node else {
                return None;
            };
            let (rep, args) = (self.rep(), args.terms());
            match prim.stage()? {
                Stage::Quote(template) => template.open(|text| {
                    let (text, args) = (text.clone(), args.to_vec());
                    Some(body(match rep.equals(&text.rep().in_code()) {
                        Some(is) => Staged::Quote(is, text, args),
                        None => Staged::Dyn(rep.equals(&Rep::DYN)?, text, args),
                    }))
                }),
                Stage::Lift => rep.as_code(|is, result| {
                    Some(body(Staged::Lift(is, args[0].expect(result)?.clone())))
                })?,
                Stage::Run => Some(body(Staged::Run(args[0].expect(&rep.in_code())?.clone()))),
                _ => None,
            }
        })
    }
}
