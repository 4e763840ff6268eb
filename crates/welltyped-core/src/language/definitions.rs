//! Building a group of functions that can call each other, one at a time.

use crate::kernel::{Binders, Functions, Lambda, Pats, SomeLambda};
use crate::language::pat;
use frunk::HCons;

/// [`Functions`] being built: written in `H`, and so far extending `G` to `SoFar`.
/// It converts to `Functions<G, H>` once `SoFar` is `H`.
pub struct Definitions<G, SoFar, H>(Binders<G, SoFar>, Vec<SomeLambda<H>>);

impl<G, SoFar, H> Clone for Definitions<G, SoFar, H> {
    fn clone(&self) -> Self {
        Definitions(self.0.clone(), self.1.clone())
    }
}

impl<G, H> Default for Definitions<G, G, H> {
    fn default() -> Self {
        Definitions(Pats::from(()).binders(), Vec::new())
    }
}

impl<G, SoFar, H> Definitions<G, SoFar, H> {
    /// Adds a function.
    pub fn and<F>(
        mut self,
        name: &str,
        lambda: Lambda<H, F>,
    ) -> Definitions<G, HCons<F, SoFar>, H> {
        let binders = self.0.then(&pat::bind_as(name, lambda.rep()).binders());
        self.1.push(lambda.into());
        Definitions(binders, self.1)
    }
}

impl<G, H> From<Definitions<G, H, H>> for Functions<G, H> {
    fn from(Definitions(binders, lambdas): Definitions<G, H, H>) -> Self {
        Functions::checked(&binders, lambdas).expect("each binder has its function's type")
    }
}
