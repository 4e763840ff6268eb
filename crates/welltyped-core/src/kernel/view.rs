//! The part of a code pattern that looks at the code.

use super::{Context, Is, Prim, Rep, Row, SomePrim, Value};
use crate::Fault;
use crate::staging::Stage;

indexed! {
    /// Takes a `T` apart into the holes `A`, if it has the right form. It has no effects.
    pub struct View<T, A>(SomePrim);
}

impl<T, A> View<T, A> {
    /// `prim` as a view, if it is that of a code pattern and has these types.
    pub(crate) fn checked(prim: &SomePrim, subject: &Rep<T>, holes: &Rep<A>) -> Option<Self> {
        prim.expect(&subject.single(), &holes.in_option())?;
        matches!(prim.stage()?, Stage::Pattern(_) | Stage::Failed)
            .then(|| View::assume(prim.clone()))
    }

    /// The view as a primitive, which gives `None` where the pattern does not match.
    pub fn prim(&self) -> &Prim<(T,), Option<A>> {
        Prim::assume_ref(&self.0)
    }

    /// The same view under other names for its types.
    pub fn cast<U, B>(&self, _: Is<T, U>, _: Is<A, B>) -> &View<U, B> {
        View::assume_ref(&self.0)
    }

    pub(crate) fn apply(
        &self,
        subject: &Value<T>,
        cx: &mut Context<'_>,
    ) -> Result<Value<Option<A>>, Fault> {
        self.prim()
            .run(Row::assume(std::slice::from_ref(&subject.0)), cx)
    }
}
