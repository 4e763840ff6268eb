//! Lists of terms: the arguments of a call, and the arms of a match.

use super::{Hidden, Is, Pat, RawTerm, Rep, Shape, SomePat, SomeTerm, Term, Tuple};

indexed! {
    /// Terms whose types make up the tuple `P`. A tuple of terms converts to it.
    pub struct Args<G, P>(Box<[RawTerm]>);
}

impl<G, P> Args<G, P> {
    /// The list of `terms`, if their types are the parts of `rep`.
    pub fn checked(rep: &Rep<P>, terms: impl IntoIterator<Item = SomeTerm<G>>) -> Option<Self> {
        let Shape::Tuple(parts) = rep.shape() else {
            return None;
        };
        let args = Self::assume(terms.into_iter().map(|term| term.0).collect());
        args.terms()
            .iter()
            .map(SomeTerm::rep)
            .eq(parts)
            .then_some(args)
    }

    /// The terms, each at whatever type it has.
    pub fn terms(&self) -> &[SomeTerm<G>] {
        SomeTerm::assume_slice(&self.0)
    }

    /// The terms as a tuple, each at its own type.
    pub fn split(&self) -> P::Terms<G>
    where
        P: Tuple,
    {
        P::split(self)
    }

    /// The same list under another name for its types.
    pub fn cast<Q>(&self, _: Is<P, Q>) -> &Args<G, Q> {
        Args::assume_ref(&self.0)
    }

    /// Replaces each term, from left to right, by one of the same type.
    pub fn try_map<H, E>(
        &self,
        mut map: impl for<'a> FnMut(&Term<G, Hidden<'a>>) -> Result<Term<H, Hidden<'a>>, E>,
    ) -> Result<Args<H, P>, E> {
        let terms = self.0.iter().map(|term| Ok(map(Term::assume_ref(term))?.0));
        terms.collect::<Result<_, E>>().map(Args::assume)
    }
}

#[derive(Clone)]
pub(super) struct RawArm {
    pub pat: SomePat,
    pub guard: Option<RawTerm>,
    pub body: RawTerm,
}

indexed! {
    /// One arm of a match on an `A`, giving a `T`.
    pub struct Arm<G, A, T>(RawArm);
}

impl<G, A, T> Arm<G, A, T> {
    /// `pat if guard => body`. The guard sees only the first way in which the pattern matches.
    pub fn new<H>(pat: Pat<A, G, H>, guard: Option<Term<H, bool>>, body: Term<H, T>) -> Self {
        Arm::assume(RawArm {
            pat: pat.0,
            guard: guard.map(|guard| guard.0),
            body: body.0,
        })
    }

    /// Hands `body` the pattern, the guard and the body.
    #[inline(always)]
    pub fn open<R>(
        &self,
        body: impl for<'h> FnOnce(
            &Pat<A, G, Hidden<'h>>,
            Option<&Term<Hidden<'h>, bool>>,
            &Term<Hidden<'h>, T>,
        ) -> R,
    ) -> R {
        let guard = self.0.guard.as_ref().map(Term::assume_ref);
        body(
            Pat::assume_ref(&self.0.pat),
            guard,
            Term::assume_ref(&self.0.body),
        )
    }

    /// The same arm under other names for its types.
    pub fn cast<B, U>(self, _: Is<A, B>, _: Is<T, U>) -> Arm<G, B, U> {
        Arm::assume(self.0)
    }
}

indexed! {
    /// An [`Arm`] whose types are known only at run time.
    pub struct SomeArm<G>(RawArm);
}

impl<G, A, T> From<Arm<G, A, T>> for SomeArm<G> {
    fn from(arm: Arm<G, A, T>) -> Self {
        SomeArm::assume(arm.0)
    }
}

impl<G> SomeArm<G> {
    /// The arm at the given types, if it has them.
    pub fn expect<A, T>(self, subject: &Rep<A>, result: &Rep<T>) -> Option<Arm<G, A, T>> {
        let fits = *self.0.pat.rep() == subject.0
            && *SomeTerm::<G>::assume_ref(&self.0.body).rep() == result.0;
        fits.then(|| Arm::assume(self.0))
    }
}
