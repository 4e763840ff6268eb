//! Assignment.

use super::expr::build;
use super::{Expr, Here, Slot, TypeOf, Variable};
use crate::kernel::{Frame, Sealed};
use crate::{Prim, SomePlace, SomePrim, SomeTerm};

/// A `let mut` variable, or a part of one, that holds a `T`.
pub struct Target<T>(Route, TypeOf<T>);

struct Route {
    variable: &'static str,
    steps: Vec<Step>,
}

enum Step {
    Field(usize),
    Element(Sealed),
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
    fn place<G>(&self, frame: &Frame<G>) -> Option<SomePlace<G>> {
        let whole = frame.find(self.variable)?.place()?;
        self.steps.iter().try_fold(whole, |place, step| match step {
            Step::Field(index) => place.field(*index),
            Step::Element(index) => place.element(&frame.unseal(index)?),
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
    Expr::new(build(here, |frame| {
        let (place, value) = (target.0.place(frame)?, frame.unseal(&value.term)?);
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
    Expr::new(build(here, |frame| {
        SomeTerm::update(target.0.place(frame)?, &prim, &frame.unseal(&operand.term)?)
    }))
}
