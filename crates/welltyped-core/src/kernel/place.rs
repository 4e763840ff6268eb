//! What an assignment changes: a `let mut` variable, or a part of one.

use super::{Context, Field, Hidden, Is, Mut, Rep, SomeRep, Term, Value, Var};
use crate::Fault;

/// One step from a value to a part of it.
#[repr(u8)]
#[non_exhaustive]
pub enum PlaceStep<G> {
    /// The field at this position of a tuple or struct.
    Field(usize),
    /// An element of a vector.
    Index(Term<G, i64>),
}

impl<G> Clone for PlaceStep<G> {
    fn clone(&self) -> Self {
        match self {
            PlaceStep::Field(index) => PlaceStep::Field(*index),
            PlaceStep::Index(index) => PlaceStep::Index(index.clone()),
        }
    }
}

#[derive(Clone)]
pub(super) struct StoredPlace {
    pub var: usize,
    root: SomeRep,
    rep: SomeRep,
    steps: Vec<PlaceStep<()>>,
}

indexed! {
    /// A `let mut` variable of `G`, or a part of one, that holds an `A`.
    pub struct Place<G, A>(Box<StoredPlace>);
}

impl<G, A> Place<G, A> {
    /// A whole variable.
    pub fn new(var: Var<G, Mut<A>>, rep: Rep<A>) -> Self {
        let (root, steps) = (rep.0.clone(), Vec::new());
        Place::assume(Box::new(StoredPlace {
            var: var.0,
            root,
            rep: rep.0,
            steps,
        }))
    }

    /// A field of this place.
    pub fn field<B>(self, field: &Field<A, B>) -> Place<G, B> {
        self.then(PlaceStep::Field(field.index()), field.rep().clone())
    }

    fn then<B>(mut self, step: PlaceStep<()>, rep: Rep<B>) -> Place<G, B> {
        self.0.steps.push(step);
        self.0.rep = rep.0;
        Place::assume(self.0)
    }

    /// The type that the place holds.
    pub fn rep(&self) -> &Rep<A> {
        Rep::assume_ref(&self.0.rep)
    }

    /// Hands `body` the variable that the place is part of, and its type.
    pub fn with_root<R>(
        &self,
        body: impl for<'r> FnOnce(Var<G, Mut<Hidden<'r>>>, &Rep<Hidden<'r>>) -> R,
    ) -> R {
        body(Var::assume(self.0.var), Rep::assume_ref(&self.0.root))
    }

    /// The way from the variable to the place.
    #[inline]
    pub fn steps(&self) -> &[PlaceStep<G>] {
        // SAFETY: `PlaceStep` is `repr(u8)`, and its fields have the same layout at all indices.
        unsafe { std::slice::from_raw_parts(self.0.steps.as_ptr().cast(), self.0.steps.len()) }
    }

    /// The same way, from another variable and with other indices.
    pub fn try_map<H, E>(
        &self,
        root: impl for<'r> FnOnce(Var<G, Mut<Hidden<'r>>>) -> Result<Var<H, Mut<Hidden<'r>>>, E>,
        mut index: impl FnMut(&Term<G, i64>) -> Result<Term<H, i64>, E>,
    ) -> Result<Place<H, A>, E> {
        let mut place = self.0.clone();
        place.var = root(Var::assume(place.var))?.0;
        for step in &mut place.steps {
            if let PlaceStep::Index(term) = step {
                term.0 = index(Term::assume_ref(&term.0))?.0;
            }
        }
        Ok(Place::assume(place))
    }

    /// The same place under another name for its type.
    pub fn cast<B>(self, _: Is<A, B>) -> Place<G, B> {
        Place::assume(self.0)
    }
}

impl<G, A> Place<G, Vec<A>> {
    /// An element of this place.
    pub fn element(self, index: Term<G, i64>) -> Place<G, A> {
        let item = self.rep().item().clone();
        self.then(PlaceStep::Index(Term::assume(index.0)), item)
    }
}

indexed! {
    /// A [`Place`] whose type is known only at run time.
    pub struct SomePlace<G>(Box<StoredPlace>);
}

impl<G, A> From<Place<G, A>> for SomePlace<G> {
    fn from(place: Place<G, A>) -> Self {
        SomePlace::assume(place.0)
    }
}

impl<G> SomePlace<G> {
    /// The type that the place holds.
    pub fn rep(&self) -> &SomeRep {
        &self.0.rep
    }

    /// Names the place's type for the length of `body`.
    pub fn open<R>(self, body: impl for<'a> FnOnce(Place<G, Hidden<'a>>) -> R) -> R {
        body(Place::assume(self.0))
    }
}

/// Follows `steps` from `value`, taking each index from `indices`, and runs `change` at the end.
///
/// # Safety
/// The steps must lead from the value's type to `A`.
pub(super) unsafe fn change_part<G, A>(
    value: &mut Value<()>,
    steps: &[PlaceStep<G>],
    indices: &[i64],
    cx: &mut Context<'_>,
    change: &mut dyn FnMut(&mut Value<A>, &mut Context<'_>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    // SAFETY: each step fits the type that the steps before it lead to.
    cx.with_stack(|cx| unsafe {
        match steps {
            [] => change(Value::assume_mut(&mut value.0), cx),
            [PlaceStep::Field(index), rest @ ..] => change_part(
                Value::assume_mut(value.0.field_mut(*index)),
                rest,
                indices,
                cx,
                change,
            ),
            [PlaceStep::Index(_), rest @ ..] => Value::<Vec<()>>::assume_mut(&mut value.0)
                .change_item(indices[0], cx, |item, cx| {
                    change_part(item, rest, &indices[1..], cx, change)
                }),
        }
    })
}
