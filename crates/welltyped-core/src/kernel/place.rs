//! What an assignment changes: a `let mut` variable, or a part of one.

use super::*;

/// One step from a value to a part of it.
#[repr(u8)]
#[non_exhaustive]
pub enum PlaceStep<G> {
    /// The field at this position of a tuple or struct.
    Field(usize),
    /// An element of a vector.
    Index(Term<G, i64>),
}

clone_variants!(PlaceStep<G>: Field(position) Index(index));

#[derive(Clone)]
pub(crate) struct StoredPlace {
    pub var: usize,
    root: SomeRep,
    pub rep: SomeRep,
    steps: Vec<PlaceStep<()>>,
}

indexed! {
    /// A `let mut` variable of `G`, or a part of one, that holds an `A`.
    pub struct Place<G, A>(Box<StoredPlace>);
}

impl<G, A> Place<G, A> {
    /// A whole variable.
    pub fn new(var: Var<G, Mut<A>>, rep: Rep<A>) -> Self {
        let (var, root, rep, steps) = (var.0, rep.0.clone(), rep.0, Vec::new());
        Place::assume(Box::new(StoredPlace {
            var,
            root,
            rep,
            steps,
        }))
    }

    /// A field of this place.
    pub fn field<B>(self, field: &Field<A, B>) -> Place<G, B> {
        self.then(PlaceStep::Field(field.0.1), field.rep().clone())
    }

    fn then<B>(mut self, step: PlaceStep<()>, rep: Rep<B>) -> Place<G, B> {
        self.0.steps.push(step);
        self.0.rep = rep.0;
        Place::assume(self.0)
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
}

impl<G, A> Place<G, Vec<A>> {
    /// An element of this place.
    pub fn element(self, index: Term<G, i64>) -> Place<G, A> {
        let item = self.rep().item().clone();
        self.then(PlaceStep::Index(Term::assume(index.0)), item)
    }
}

impl<G> SomePlace<G> {
    /// Names the place's type for the length of `body`.
    pub fn open<R>(self, body: impl for<'a> FnOnce(Place<G, Hidden<'a>>) -> R) -> R {
        body(Place::assume(self.0))
    }
}
