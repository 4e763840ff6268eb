//! Quotes and code patterns, and the placeholders in them.
//!
//! The text of a quote is built in an environment of its own, which starts with the variables that
//! the quote uses and does not bind. Each of those goes by a key, `name#number`, that no binder hides.

use super::expr::build;
use super::{Expr, Here, TypeOf, Variable, checked};
use crate::kernel::{Binders, Scope, ScopedTerm, SomePat, SomeTerm};
use crate::runtime::{
    Binder, Code, CodeEnvironment, CodeVariable, EnvironmentRest, Notation, SomeRep, Type,
    VariableOrigin,
};
use crate::staging::{Stage, StagedCode, Template};
use frunk::HNil;
use std::cell::RefCell;
use std::hash::{BuildHasher, RandomState};

/// A binder, by its name or key and by how many binders of that name hide it.
pub type Key = (&'static str, usize);

/// A quote or a code pattern that is being built.
pub struct Quote {
    outside: Here,
    inside: Here,
    /// The variables that it uses and does not bind, innermost first.
    slots: Vec<CodeVariable>,
    /// Each with its position in the source.
    arguments: RefCell<Vec<(u32, ScopedTerm)>>,
}

/// A variable that a quote uses and does not bind.
pub fn slot<T: Type>(variable: &Variable<T>, assigned: bool) -> Binder {
    let mut binder = Binder::new(variable.0, SomeRep::of::<T>());
    binder.mutable = assigned;
    binder
}

/// Starts a quote that stands in `outside`. Its `slots` are innermost first.
pub fn quote(outside: &Here, slots: &[Binder]) -> Quote {
    let variable = |slot: &Binder| CodeVariable {
        name: checked(slot.name.split('#').next()).into(),
        rep: slot.rep.clone(),
        origin: VariableOrigin::Free,
    };
    Quote {
        outside: outside.clone(),
        inside: Binders::<HNil, _>::declare(slots.iter().rev().cloned(), |slots| {
            Scope::opaque().enter(slots).into()
        }),
        slots: slots.iter().map(variable).collect(),
        arguments: RefCell::default(),
    }
}

/// A placeholder of the type `rep`, which may use `variables`.
#[track_caller]
fn placeholder(here: &Here, stage: Stage, variables: &[Key], rep: &SomeRep) -> ScopedTerm {
    build(here, |scope| {
        let read = |&(name, hidden): &Key| Some(scope.find(name, hidden)?.term());
        stage.apply(variables.iter().map(read).collect::<Option<_>>()?, rep)
    })
}

#[track_caller]
fn named_placeholder(here: &Here, stage: Stage, name: &str, rep: &SomeRep) -> ScopedTerm {
    let prim = checked(stage.named(name.into(), Notation::Special, &[], rep));
    build(here, |_| SomeTerm::apply(&prim, []))
}

/// Where the variables of spliced code go.
pub struct Wiring<'w> {
    /// The binders of those that have names.
    pub named: &'w [Key],
    /// Whether the others are the quote's whole environment, and not what follows its slots.
    pub whole: bool,
    /// Where the splice stands in the source.
    pub position: u32,
}

impl Quote {
    /// The environment that the quote stands in.
    pub fn outside(&self) -> Here {
        self.outside.clone()
    }

    /// The environment that its text starts in.
    pub fn inside(&self) -> Here {
        self.inside.clone()
    }

    /// Adds an argument, and gives its number and its type.
    fn argument(&self, position: u32, term: ScopedTerm) -> (usize, SomeRep) {
        let rep = (self.outside).open(|scope| checked(scope.adopt(&term)).rep().clone());
        let mut arguments = self.arguments.borrow_mut();
        arguments.push((position, term));
        (arguments.len() - 1, rep)
    }

    #[track_caller]
    fn splice(
        &self,
        here: &Here,
        code: ScopedTerm,
        to: Wiring<'_>,
        rep: Option<SomeRep>,
    ) -> ScopedTerm {
        let (argument, code) = self.argument(to.position, code);
        let skip = if to.whole { 0 } else { self.slots.len() };
        let rep = checked(rep.or_else(|| code.parts().first().cloned()));
        placeholder(here, Stage::Splice { argument, skip }, to.named, &rep)
    }

    fn template(&self, text: &ScopedTerm) -> Template {
        let names = self.slots.iter().map(|it| it.name.clone());
        (self.inside).open(|scope| Template::new(&checked(scope.adopt(text)), names))
    }
}

/// `~code` in a `quote`.
#[track_caller]
pub fn splice_code<E, T>(
    quote: &Quote,
    here: &Here,
    _: TypeOf<E>,
    (code,): (Expr<Code<E, T>>,),
    to: Wiring<'_>,
) -> Expr<T> {
    Expr::new(quote.splice(here, code.term, to, None))
}

/// `~code` in a `dyn` quote, where a `T` is needed.
#[track_caller]
pub fn splice_dyn<E, C: StagedCode<E>, T: Type>(
    quote: &Quote,
    here: &Here,
    _: (TypeOf<E>, TypeOf<T>),
    (code,): (Expr<C>,),
    to: Wiring<'_>,
) -> Expr<T> {
    Expr::new(quote.splice(here, code.term, to, Some(SomeRep::of::<T>())))
}

/// A number that tells a `fn` item from any other.
pub fn item_number() -> u64 {
    RandomState::new().hash_one(())
}

/// A variable of the stage before.
#[track_caller]
pub fn persist<T>(
    quote: &Quote,
    here: &Here,
    (name, item, position): (&str, Option<u64>, u32),
    value: Expr<T>,
) -> Expr<T> {
    let (argument, rep) = quote.argument(position, value.term);
    let stage = Stage::Persist { argument, item };
    Expr::new(named_placeholder(here, stage, name, &rep))
}

/// Finishes `quote { text }`, or `dyn { text }`.
#[track_caller]
pub fn quoted<T>(quote: &Quote, is_dyn: bool, _: TypeOf<T>, (text,): (Expr<T>,)) -> ScopedTerm {
    let template = quote.template(&text.term);
    let mut rep = match is_dyn {
        true => SomeRep::DYN,
        false => SomeRep::code(template.rep()),
    };
    if !quote.slots.is_empty() {
        rep = rep.in_environment(CodeEnvironment {
            variables: quote.slots.clone(),
            rest: EnvironmentRest::Unknown,
        });
    }
    build(&quote.outside, |scope| {
        let adopt = |(position, term)| Some((position, scope.adopt(&term)?));
        let arguments = quote.arguments.take().into_iter().map(adopt);
        SomeTerm::quote(template, arguments.collect::<Option<_>>()?, &rep)
    })
}

/// Finishes a code pattern for a `C`.
pub fn code_pattern<C: Type, T>(
    quote: &Quote,
    _: (TypeOf<C>, TypeOf<T>),
    (text,): (Expr<T>,),
    holes: &[SomePat],
) -> SomePat {
    let template = quote.template(&text.term);
    checked(SomePat::code(template, &SomeRep::of::<C>(), holes.to_vec()))
}

/// A hole under the pattern's `binders`, innermost first. `~_` has no `index`.
pub fn hole<T: Type>(
    here: &Here,
    _: TypeOf<T>,
    (index, literal): (Option<usize>, bool),
    binders: &[Key],
) -> Expr<T> {
    let stage = Stage::Hole { index, literal };
    Expr::new(placeholder(here, stage, binders, &SomeRep::of::<T>()))
}

/// In a pattern, the name of a `fn` item of the stage before.
pub fn named_item<F: Type>(here: &Here, item: &Variable<F>) -> Expr<F> {
    Expr::new(named_placeholder(
        here,
        Stage::Named,
        item.0,
        &SomeRep::of::<F>(),
    ))
}
