//! Assignment.

use super::expr::build;
use super::{Expr, Here, Slot, TypeOf, Variable};
use crate::kernel::{Prim, Scope, ScopedTerm, SomePat, SomePlace, SomeTerm};
use crate::runtime::SomePrim;

/// A `let mut` variable, or a part of one, that holds a `T`.
pub struct Target<T>(Route, TypeOf<T>);

struct Route {
    variable: &'static str,
    /// The value that the variable is still to be bound to, if the target is a copy.
    copied: Option<ScopedTerm>,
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
    /// `place = prim(place, operand)`. A copy is made after the operand is computed.
    #[track_caller]
    fn update(&self, here: &Here, prim: Option<&SomePrim>, operand: ScopedTerm) -> ScopedTerm {
        let (mut block, mut here, mut operand) = (super::block(), here.clone(), operand);
        if let Some(copied) = &self.copied {
            (here, operand) = block.hold(&here, "value", &operand);
            let pattern = copied.open(|_, it| SomePat::bind(self.variable, it.rep(), true));
            here = block.let_(&here, Expr::<()>::new(copied.clone()), pattern);
        }
        block.close(build(&here, |scope| {
            let (place, operand) = (self.place(scope)?, scope.adopt(&operand)?);
            let replace = || SomePrim::builtin("=", &[place.rep().clone(), operand.rep().clone()]);
            let prim = prim.cloned().or_else(replace)?;
            SomeTerm::update(place, &prim, &operand)
        }))
    }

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
    Target(
        Route {
            variable,
            copied: None,
            steps,
        },
        ty,
    )
}

/// A copy of `value`, as in `v.clone().push(1)`.
pub fn target_copy<T>((value,): (Expr<T>,)) -> Target<T> {
    let route = Route {
        variable: "copy",
        copied: Some(value.term),
        steps: Vec::new(),
    };
    Target(route, super::type_of())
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
    Expr::new(target.0.update(here, None, value.term))
}

/// `target += operand`, `target.push(operand)`.
#[track_caller]
pub fn update<T, A>(
    here: &Here,
    prim: Prim<(T, A), T>,
    (target, operand): (Target<T>, Expr<A>),
) -> Expr<()> {
    Expr::new(target.0.update(here, Some(&prim), operand.term))
}
