//! Assignment.

use super::expr::build;
use super::{Expr, Here, Slot, TypeOf, Variable};
use crate::kernel::{Prim, Scope, ScopedTerm, SomePlace, SomeTerm};
use crate::runtime::SomePrim;

/// A `let mut` variable, or a part of one, that holds a `T`.
pub struct Target<T>(Route, TypeOf<T>);

struct Route {
    variable: &'static str,
    steps: Vec<Step>,
}

enum Step {
    Field(usize),
    Element(ScopedTerm),
}

impl<T> Target<T> {
    /// As [`Expr::settled`].
    pub fn settled(self) -> Self {
        self
    }

    /// Its type.
    pub fn ty(&self) -> TypeOf<T> {
        self.1
    }

    fn then<A>(mut self, step: Step) -> Target<A> {
        self.0.steps.push(step);
        Target(self.0, super::type_of())
    }
}

impl Route {
    fn place<G>(&self, scope: &Scope<G>) -> Option<SomePlace<G>> {
        let whole = scope.find(self.variable, 0)?.place()?;
        self.steps.iter().try_fold(whole, |place, step| match step {
            Step::Field(index) => place.field(*index),
            Step::Element(index) => place.element(&scope.adopt(index)?),
        })
    }
}

/// A whole variable.
pub fn target<T>(variable: &Variable<T>) -> Target<T> {
    let (ty, variable, steps) = (variable.ty(), variable.0, Vec::new());
    Target(Route { variable, steps }, ty)
}

/// `owner.field`.
pub fn target_field<T, A>(_: &Here, owner: Target<T>, field: Slot<A>) -> Target<A> {
    owner.then(Step::Field(field.0))
}

/// `vector[index]`.
pub fn target_element<A>((vector, index): (Target<Vec<A>>, Expr<i64>)) -> Target<A> {
    vector.then(Step::Element(index.term))
}

/// `target = value`.
#[track_caller]
pub fn assign<T>(here: &Here, (target, value): (Target<T>, Expr<T>)) -> Expr<()> {
    Expr::new(build(here, |scope| {
        let (place, value) = (target.0.place(scope)?, scope.adopt(&value.term)?);
        let replace = SomePrim::builtin("=", &[place.rep().clone(), value.rep().clone()])?;
        SomeTerm::update(place, &replace, &value)
    }))
}

/// `target += operand`, `target.push(operand)`.
#[track_caller]
pub fn update<T, A>(
    here: &Here,
    prim: Prim<(T, A), T>,
    (target, operand): (Target<T>, Expr<A>),
) -> Expr<()> {
    Expr::new(build(here, |scope| {
        SomeTerm::update(target.0.place(scope)?, &prim, &scope.adopt(&operand.term)?)
    }))
}
